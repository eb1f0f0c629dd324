import { createServer, type IncomingMessage, type RequestListener } from "node:http";
import { createServer as createBareServer } from "node:net";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { describe, expect, onTestFinished } from "vitest";
import { ON_TARGETS, Program, STRESSED, testWays, type Way } from "./builds.js";
import { Peer, portOf } from "./http-support.js";

const program = Program.named("http_client.ul");
const WAYS = [...ON_TARGETS, STRESSED];
const KILOBYTE = "x".repeat(1024);

/** Takes a URL and the other fields of an `Order`, and gives an `Answer` or a `Failure`. */
type Fetch = (url: string, order?: object) => Promise<Record<string, string>>;

/** A test with a client of its own. Afterwards that must have closed all its sockets. */
function testClient(ways: Way[], name: string, body: (fetch: Fetch) => Promise<void>): void {
  testWays(ways, name, async (way) => {
    const running = await program.start(way);
    const fetch: Fetch = async (url, order) => JSON.parse(await running.ask(JSON.stringify({ url, ...order })));
    await fetch("");
    const before = running.descriptors();
    await body(fetch);
    expect(running.descriptors()).toBe(before);
    expect(await running.finish()).toMatchObject({ status: 0, stderr: "" });
  });
}

const served = async (listener: RequestListener) => `http://127.0.0.1:${await portOf(createServer(listener))}`;

/** A server that does this once it has the head of a request. */
async function scripted(act: (peer: Peer) => unknown): Promise<string> {
  const server = createBareServer({ allowHalfOpen: true }, (socket) => {
    const peer = new Peer(socket);
    peer.upTo("\r\n\r\n").then(
      () => act(peer),
      () => {},
    );
  });
  return `http://127.0.0.1:${await portOf(server)}/`;
}

/** A server that sends this text and closes. */
const canned = (response: string) => scripted(({ socket }) => socket.end(response, "latin1"));

/** Redirects as the parameters `status` and `to` say, and otherwise describes the request. */
async function mirror(): Promise<string> {
  const describe = async (request: IncomingMessage) => {
    const { method, url, headers } = request;
    return JSON.stringify({ method, url, headers, body: await text(request) });
  };
  return served(async (request, response) => {
    const description = await describe(request).catch(() => "");
    const query = new URL(request.url, "http://localhost").searchParams;
    if (query.has("to")) response.writeHead(Number(query.get("status") ?? 302), { Location: query.get("to") });
    response.end(description);
  });
}

const seen = async (answer: ReturnType<Fetch>) => JSON.parse((await answer).body);

describe("requests", () => {
  testClient(WAYS, "have the fields that HTTP needs", async (fetch) => {
    const origin = await mirror();
    const host = origin.replace("http://127.0.0.1", "localhost");
    const usual = { host, "user-agent": "ulp", connection: "close" };
    expect(await seen(fetch(`HTTP://${host}?a b=é#c`))).toEqual({
      method: "GET",
      url: "/?a%20b=%C3%A9",
      headers: usual,
      body: "",
    });
    const headers = [
      ["A", "1"],
      ["a", "2"],
      ["Content-Length", "9"],
      ["Transfer-Encoding", "chunked"],
    ];
    const posted = await seen(fetch(`http://me:p%40ss@${host}/`, { method: "POST", body: "abc", headers }));
    expect(posted.headers).toEqual({
      ...usual,
      a: "1, 2",
      "content-length": "3",
      authorization: `Basic ${btoa("me:p@ss")}`,
    });
    expect((await seen(fetch(origin, { method: "PUT" }))).headers["content-length"]).toBe("0");
  });

  testClient(WAYS, "may stream their bodies, chunked or counted", async (fetch) => {
    const origin = await mirror();
    const order = { method: "PUT", streams: true, body: KILOBYTE, count: 40 };
    const body = KILOBYTE.repeat(40);
    expect(await seen(fetch(origin, order))).toMatchObject({ body, headers: { "transfer-encoding": "chunked" } });
    const counted = (length: number) => fetch(origin, { ...order, headers: [["Content-Length", `${length}`]] });
    expect(await seen(counted(body.length))).toMatchObject({ body, headers: { "content-length": "40960" } });
    for (const length of [body.length - 1, body.length + 1])
      expect((await counted(length)).message).toMatch(/Content-Length/);
  });

  testClient(WAYS, "end at once if their stream fails", async (fetch) => {
    const url = await scripted(() => {});
    expect((await fetch(url, { streams: true, ending: "fail" })).message).toBe("on purpose");
    expect((await fetch(url, { streams: true, ending: "disconnect" })).failure).toBe("Disconnected");
  });

  testClient(ON_TARGETS, "are never sent if they could be misread", async (fetch) => {
    let connections = 0;
    const port = await portOf(createBareServer(() => connections++));
    const host = `127.0.0.1:${port}`;
    const urls = [
      host,
      `ftp://${host}`,
      `http://:${port}`,
      `http://${host}/\r\nA: b`,
      `http://${host}x`,
      `http://127.0.0.1:${port + 65536}`,
    ];
    for (const url of urls) expect((await fetch(url)).message, url).toMatch(/is not a URL/);
    for (const method of ["", "GET /", "GET\r\n"])
      expect((await fetch(`http://${host}`, { method })).failure).toBe("400");
    for (const field of [
      ["A", "b\r\nC: d"],
      ["A", "b\n"],
      ["A", "\0"],
      ["A:", "b"],
      ["", "b"],
    ]) {
      expect((await fetch(`http://${host}`, { headers: [field] })).message).toMatch(/header field/);
    }
    expect((await fetch(`https://${host}`)).failure).toBe("Unsupported");
    expect(connections).toBe(0);
  });
});

describe("responses", () => {
  testClient(WAYS, "are read however they are framed", async (fetch) => {
    for (const response of [
      "HTTP/1.1 200 OK\r\nContent-Length: 3\r\n\r\nabcdef",
      "HTTP/1.1 200\r\nTransfer-Encoding: chunked\r\n\r\n1;x=y\r\na\r\n2\r\nbc\r\n0\r\nA: b\r\n\r\n",
      "HTTP/1.0 200 \n\nabc",
      "HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 103 Early Hints\r\nA: b\r\n\r\nHTTP/1.1 200 OK\r\n\r\nabc",
    ]) {
      expect(await fetch(await canned(response)), response).toMatchObject({ status: 200, body: "abc" });
    }
    const folded = await fetch(await canned("HTTP/1.1 404 Not Found\r\nA: b\r\n\t c\r\nB:\r\n d\r\n \r\n\r\n"));
    expect(folded).toMatchObject({
      status: 404,
      headers: [
        ["A", "b c"],
        ["B", "d"],
      ],
    });
  });

  testClient(ON_TARGETS, "that have no body are complete with their head", async (fetch) => {
    for (const [method, status] of [
      ["HEAD", 200],
      ["GET", 204],
      ["GET", 304],
    ]) {
      const url = await scripted((peer) => peer.send(`HTTP/1.1 ${status} \r\nContent-Length: 5\r\n\r\n`));
      expect(await fetch(url, { method })).toMatchObject({ status, body: "" });
    }
  });

  testClient(ON_TARGETS, "that are malformed, ambiguous or cut short are a failure", async (fetch) => {
    const rests = [
      ...[
        "",
        "A b\r\n\r\n",
        `A: ${KILOBYTE.repeat(300)}\r\n\r\n`,
        "Content-Length: 5\r\n\r\nabcd",
        "Content-Length: -1\r\n\r\n",
      ],
      ...[
        "Content-Length: 1\r\nContent-Length: 2\r\n\r\nab",
        "Content-Length: 5\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
      ],
      ...["1\r\na\r\n", "1\r\nab\r\n0\r\n\r\n", "0\r\n"].map((chunks) => `Transfer-Encoding: chunked\r\n\r\n${chunks}`),
    ];
    const lines = [
      "",
      "hello",
      "HTTP/1.1",
      "HTTP/1.1 20",
      "HTTP/1.1 2000",
      "HTTP/1.1 099",
      "HTTP/1.1 200x",
      "HTTP/2.0 200",
    ];
    for (const response of [
      ...rests.map((rest) => `HTTP/1.1 200 OK\r\n${rest}`),
      ...lines.map((line) => `${line}\r\n\r\n`),
      `${"HTTP/1.1 100 Continue\r\n\r\n".repeat(100)}HTTP/1.1 200 OK\r\n\r\n`,
    ]) {
      expect((await fetch(await canned(response))).failure, response.slice(0, 99)).toBe("502");
    }
  });

  testClient(ON_TARGETS, "are bounded by max_body, unless they are a success that goes to a writer", async (fetch) => {
    const origin = await served((request, response) => {
      const [, status, count] = request.url.split("/").map(Number);
      Readable.from(Array(count).fill(KILOBYTE)).pipe(response.writeHead(status));
    });
    expect((await fetch(`${origin}/200/2`, { max_body: 2048 })).body.length).toBe(2048);
    expect((await fetch(`${origin}/200/2`, { max_body: 2047 })).failure).toBe("502");
    expect(await fetch(`${origin}/200/300`, { max_body: 1, into: true })).toMatchObject({
      body: "",
      written: 300 * 1024,
    });
    expect(await fetch(`${origin}/404/1`, { into: true })).toMatchObject({ body: KILOBYTE, written: 0 });
  });
});

describe("redirects", () => {
  testClient(WAYS, "keep or drop the method and the body, as browsers do", async (fetch) => {
    const origin = await mirror();
    for (const [status, post, put] of [
      [301, "GET", "PUT"],
      [302, "GET", "PUT"],
      [303, "GET", "GET"],
      [307, "POST", "PUT"],
      [308, "POST", "PUT"],
    ]) {
      for (const [method, expected] of [
        ["POST", post],
        ["PUT", put],
      ]) {
        const order = { method, body: "abc", streams: method === "PUT", headers: [["Content-Type", "a/b"]] };
        const answer = await fetch(`${origin}/a/b?status=${status}&to=../c`, order);
        const { method: found, body, headers } = JSON.parse(answer.body);
        const kept = expected === "GET" ? ["", undefined] : ["abc", "a/b"];
        expect([answer.url, found, body, headers["content-type"]]).toEqual([`${origin}/c`, expected, ...kept]);
      }
    }
  });

  testClient(ON_TARGETS, "take no secret to another origin", async (fetch) => {
    const [origin, other] = [await mirror(), await mirror()];
    const headers = [
      ["Authorization", "a"],
      ["Cookie", "b"],
      ["Other", "c"],
    ];
    const arriving = async (url: string, order: object) => {
      const { authorization, cookie, other } = (await seen(fetch(url, order))).headers;
      return [authorization, cookie, other];
    };
    expect(await arriving(`${origin}?to=${origin}`, { headers })).toEqual(["a", "b", "c"]);
    for (const to of [other, origin.replace("127.0.0.1", "localhost"), `${other}?to=${origin}`]) {
      expect(await arriving(`${origin}?to=${to}`, { headers })).toEqual([undefined, undefined, "c"]);
    }
    expect((await arriving(`${origin.replace("//", "//me:secret@")}?to=${other}`, {}))[0]).toBeUndefined();
  });

  testClient(ON_TARGETS, "are counted, and lead only to HTTP", async (fetch) => {
    const origin = await mirror();
    const twice = `${origin}?to=/?to=/`;
    expect(await fetch(twice, { redirects: 2 })).toMatchObject({ status: 200, url: `${origin}/` });
    expect((await fetch(twice, { redirects: 1 })).message).toMatch(/more than 1 redirects/);
    expect(await fetch(twice, { redirects: 0 })).toMatchObject({ status: 302, url: `${origin}/?to=/?to=/` });
    expect((await fetch(`${origin}?to=${origin.replace("http", "ftp")}`)).message).toMatch(/not an http URL/);
    expect((await fetch(await canned("HTTP/1.1 302 Found\r\n\r\n"))).status).toBe(302);
  });
});

describe("awkward servers", () => {
  // More than the sockets of both sides can hold.
  const LARGE = { method: "POST", body: KILOBYTE, count: 24 * 1024 };

  testClient(ON_TARGETS, "the time limit covers all of a request", async (fetch) => {
    const trickle = (peer: Peer) => {
      const timer = setInterval(() => peer.send("a"), 2);
      onTestFinished(() => clearInterval(timer));
      peer.send("HTTP/1.1 200 OK\r\n\r\n");
    };
    const time_limit_ms = 40;
    for (const [url, order] of [
      [await scripted(() => {}), {}],
      [await scripted(trickle), {}],
      [await scripted(({ socket }) => socket.pause()), LARGE],
      [await canned("HTTP/1.1 302 Found\r\nLocation: /\r\n\r\n"), { redirects: 1e9 }],
    ] as const) {
      expect((await fetch(url, { ...order, time_limit_ms })).failure).toBe("TimedOut");
    }
  });

  testClient(ON_TARGETS, "one that echoes while it reads blocks nothing", async (fetch) => {
    const origin = await served((request, response) => request.pipe(response));
    for (const streams of [false, true]) {
      expect(await fetch(origin, { ...LARGE, streams, into: true })).toMatchObject({ written: LARGE.count * 1024 });
    }
  });

  testClient(ON_TARGETS, "an answer that comes before the body has gone is heard", async (fetch) => {
    const refusal = "HTTP/1.1 413 Content Too Large\r\nContent-Length: 2\r\n\r\nno";
    const leaving = await scripted(({ socket }) => socket.pause().write(refusal, () => socket.destroy()));
    for (const url of [leaving, await canned(refusal)]) {
      for (const streams of [false, true])
        expect(await fetch(url, { ...LARGE, streams })).toMatchObject({ status: 413, body: "no" });
    }
    expect((await fetch(await scripted(({ socket }) => socket.pause().destroy()), LARGE)).failure).toBe("Disconnected");
  });
});

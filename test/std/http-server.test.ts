import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { Agent, type IncomingMessage, request } from "node:http";
import { connect } from "node:net";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Readable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, onTestFinished } from "vitest";
import { scratch } from "../support/files.js";
import { requireTools } from "../support/tools.js";
import { ARM, ON_TARGETS, PLAIN, Program, Running, STRESSED, testWays, withoutMeantPanics } from "./builds.js";
import {
  chunked,
  expectRefusal,
  get,
  head,
  pattern,
  post,
  program,
  serve,
  testServer,
  until,
} from "./http-server-support.js";
import { described, Peer } from "./http-support.js";

const WAYS = [...ON_TARGETS, STRESSED];
const MEGABYTE = 1 << 20;
const earlyPanic = Program.named("http_early_panic.ul");

describe("messages", () => {
  testServer(WAYS, "a request reaches the handler in its parts", "", async ({ open, ask, port }) => {
    const peer = open(`\r\n${head("PUT /a%20b?c", "x-A: \t1 2 ", "X-a:", "Content-Length: 3")}\0\r\n${get("/peer")}`);
    const fields = ["Host", "localhost", "x-A", "1 2", "X-a", "", "Content-Length", "3"];
    expect((await peer.reply()).body).toBe(described("PUT", "/a%20b?c", "\0\r\n", ...fields));
    expect((await peer.reply()).body).toBe(`127.0.0.1:${peer.socket.localPort}`);
    expect((await ask(get("/parts/%41+?a=1+2&b&a=%26%zz"))).body).toBe(
      '/parts/A+ [("a", "1 2"), ("b", ""), ("a", "%26%zz")]',
    );
    expect((await ask(get(`http://127.0.0.1:${port}?q`))).body).toBe(
      described("GET", "/?q", "", "Host", `127.0.0.1:${port}`),
    );
    expect((await ask(head("OPTIONS *"))).body).toBe(described("OPTIONS", "*", "", "Host", "localhost"));
  });

  testServer(WAYS, "the server dates and frames a response", "", async ({ open }) => {
    const start = Date.now() - 1000;
    const peer = open(get("/text?size=5&status=418&h.Content-Length=9&h.Transfer-Encoding=chunked&h.A=b"));
    const { headers, ...rest } = await peer.reply();
    expect(rest).toEqual({ status: 418, body: "01234" });
    const date = new Date(headers.date);
    const type = "text/plain; charset=utf-8";
    expect(headers).toEqual({ a: "b", date: date.toUTCString(), "content-type": type, "content-length": "5" });
    expect(start <= date.getTime() && date.getTime() <= Date.now()).toBe(true);
  });

  testServer(WAYS, "HEAD, 204, 205 and 304 have no body", "", async ({ open }) => {
    const peer = open();
    for (const [line, framing] of [
      ["HEAD /text?size=5", "5"],
      ["HEAD /text?h.Content-Length=77", "77"],
      ["HEAD /stream?size=5", "chunked"],
      ["HEAD /fail", "22"],
      ["GET /text?size=5&status=204", undefined],
      ["GET /text?size=5&status=205", "0"],
      ["GET /stream?size=5&status=304", undefined],
    ]) {
      const { headers } = await peer.send(head(line)).reply("HEAD");
      expect(headers["content-length"] ?? headers["transfer-encoding"], line).toBe(framing);
    }
    expect((await peer.send(get("/text?size=1")).reply()).body).toBe("0");
  });

  testServer(WAYS, "a connection stays open unless either side says otherwise", "", async ({ open }) => {
    const old = (target: string, fields = "") => `GET ${target} HTTP/1.0\r\n${fields}\r\n`;
    for (const last of [
      get("/text?size=3", "Connection: a, CLOSE"),
      get("/text?size=3&h.Connection=close"),
      old("/text?size=3"),
      old("/stream?size=3", "Connection: keep-alive\r\n"),
    ]) {
      const peer = open(get("/text") + old("/text", "Connection: Keep-Alive\r\n") + last + get("/fail"));
      const replies = [await peer.reply(), await peer.reply(), await peer.reply()];
      expect(replies.map(({ headers }) => headers.connection)).toEqual([undefined, "keep-alive", "close"]);
      expect([replies[2].body, replies[2].headers["transfer-encoding"], await peer.rest()]).toEqual([
        "012",
        undefined,
        "",
      ]);
    }
  });

  testServer(ON_TARGETS, "pipelined requests are answered in order, also after a half-close", "", async ({ open }) => {
    const bodies = Array.from({ length: 400 }, (_, at) => `${at} ${pattern(at % 50 ? at : 700_000)}`);
    const texts = bodies.map((body, at) =>
      at % 3
        ? post("/echo", body)
        : chunked("/echo", `${body.length.toString(16)};a=b\r\n${body}\r\n0\r\nA: b\r\n\r\n`),
    );
    const peer = open();
    peer.socket.end(texts.join(""));
    for (const body of bodies) expect((await peer.reply()).body === body).toBe(true);
    expect(await peer.rest()).toBe("");
  });

  testServer(WAYS, "100-continue is answered, unless the body is refused", "body=10", async (server) => {
    const peer = server.open(head("POST /echo", "Expect: 100-Continue", "Content-Length: 2"));
    expect(await peer.upTo("\r\n\r\n")).toBe("HTTP/1.1 100 Continue");
    expect(await peer.send("ok").reply()).toMatchObject({ status: 200, body: "ok" });
    await expectRefusal(server, head("POST /echo", "Expect: 100-continue", "Content-Length: 11"), 413);
    await expectRefusal(server, get("/", "Expect: more"), 417);
  });

  testServer(ON_TARGETS, "whatever is malformed or ambiguous is refused", "", async (server) => {
    const withFields = (fields: string) => `${head("POST /echo", fields)}0\r\n\r\n`;
    const lengths = ["", "+5", "-5", "0x5", "5, 5", "5 5", "5.0", "5\r\nContent-Length: 5", "5\r\nContent-Length: 0"];
    const codings = [
      "",
      "identity",
      "chunked, gzip",
      "chunked, chunked",
      "xchunked",
      "chunked,",
      "chunked\r\nTransfer-Encoding:",
      "chunked\r\nContent-Length: 5",
    ];
    const fields = [
      "A : b",
      ": b",
      "A",
      " A: b",
      "A: b\r\n c",
      "A: b\nB: c",
      "A: b\rc",
      "A: \0",
      "A\xe9: b",
      "Host: other",
    ];
    const lines = ["GET", "GET  /", "GET / ", "G@T /", "GET a", "GET *", "GET /a b", "GET /#a", "GET /%", "GET /\x7f"];
    const chunks = ["x", "", " 1", "+1", "0x1", "1 ", "1\n", "1;a\nb", "1;\0", "1\r\nab", "1\r\na\n0", "0\r\nno colon"];
    for (const text of [
      ...lengths.map((length) => withFields(`Content-Length: ${length}`)),
      ...codings.map((coding) => withFields(`Transfer-Encoding: ${coding}`)),
      ...fields.map(withFields),
      ...[...lines, ...["http://user@", "ftp://"].map((start) => `GET ${start}localhost:${server.port}/`)].map((line) =>
        head(line),
      ),
      ...["a b", "a/b", "a@b", "a:b", "a:1:2", "[::1", "a]"].map((host) => `GET / HTTP/1.1\r\nHost: ${host}\r\n\r\n`),
      ...chunks.map((chunk) => chunked("/echo", `${chunk}\r\na\r\n0\r\n\r\n`)),
      ...["GET / HTTP/1.1\r\n\r\n", "GET / HTTP/1.1\nHost: a\n\n", "GET / http/1.0\r\n\r\n", "GET / HTTP/1.10\r\n\r\n"],
      "POST / HTTP/1.0\r\nTransfer-Encoding: chunked\r\n\r\n0\r\n\r\n",
    ]) {
      await expectRefusal(server, text + get("/"), 400);
    }
    await expectRefusal(server, withFields("Transfer-Encoding: gzip, chunked"), 501);
    await expectRefusal(server, head(`CONNECT localhost:${server.port}`), 501);
    await expectRefusal(server, "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n", 505);
    for (const part of ["GET / HT", post("/echo", "abc").slice(0, -1), chunked("/echo", "0\r\n")]) {
      const peer = server.open();
      peer.socket.end(part);
      expect((await peer.reply()).status).toBe(400);
    }
  });
});

describe("a handler that goes wrong", () => {
  testWays(WAYS, "is a 500 on a connection that goes on, and is reported", async (way) => {
    const { open, stop } = await serve(way);
    const targets = ["/fail", "/panic", "/stream?count=0&then=fail", "/stream?count=0&then=panic", "/overflow"];
    const peer = open(targets.map((target) => post(target, "body") + get("/text?size=2")).join(""));
    for (const _ of targets) {
      expect(await peer.reply()).toMatchObject({ status: 500, body: "Internal Server Error\n" });
      expect(await peer.reply()).toMatchObject({ status: 200, body: "01" });
    }
    expect((await stop()).replace(/^http_server.ul:\d+:\d+: /gm, "").split("\n")).toEqual([
      ...["POST /fail failed: on purpose", "panic: on purpose", `POST ${targets[2]} failed: on purpose`],
      ...["panic: on purpose", "panic: stack overflow", ""],
    ]);
  });

  // Not as WebAssembly, whose workers start too slowly to overtake `serve`.
  testWays([PLAIN, ARM], "does not end a server that is still starting", async (way) => {
    const { status, stdout, stderr } = await (await earlyPanic.start(way)).finish();
    expect([status, withoutMeantPanics(stderr)]).toEqual([0, ""]);
    expect(stdout).toBe("HTTP/1.1 500\n".repeat(100));
  });

  testWays(ON_TARGETS, "cannot change the shape of a response", async (way) => {
    const { open, stop } = await serve(way);
    const queries = [
      "h.A=1%0d%0aStray:+1",
      "h.A=1%0aStray",
      "h.A=%0d",
      "h.A=%00",
      "h.Stray:+A=1",
      "h.=1",
      "status=199",
    ];
    const lengths = ["4", "6", "x"].map((length) => `/stream?size=5&h.Content-Length=${length}`);
    const targets = [...queries.map((query) => `/text?${query}`), "/text?status=1000", ...lengths];
    const peer = open();
    peer.socket.end(targets.map((target) => get(target)).join(""));
    const output = await peer.rest();
    expect([output.match(/^HTTP\/1.1 \d+/gm), output.includes("Stray")]).toEqual([
      targets.map(() => "HTTP/1.1 500"),
      false,
    ]);
    expect((await stop()).match(/ failed: /g).length).toBe(targets.length);
  });

  testServer(WAYS, "breaks off a response that has begun", "", async ({ open }) => {
    for (const then of ["fail", "panic"]) {
      const output = await open(get(`/stream?size=3&then=${then}`)).rest();
      expect(output).toMatch(/^HTTP\/1.1 200 .*\r\n\r\n3\r\n012\r\n$/s);
    }
  });

  const GONE = "the body of this request can no longer be read; this body can no longer be written; Writer";

  testServer(
    WAYS,
    "cannot use a request or a writer that it kept or sent away",
    "stream_over=0&handlers=1",
    async (server) => {
      for (const target of ["/keep", "/keep?then=fail"]) {
        await server.open(head(`POST ${target}`, "Content-Length: 9")).rest();
        expect((await server.ask(get("/kept"))).body).toBe(GONE);
      }
      expect((await server.ask(head("POST /send", "Content-Length: 9"))).body).toBe(GONE);
    },
  );
});

describe("limits", () => {
  testServer(WAYS, "on the sizes of heads and bodies are exact", "head=200&body=20", async (server) => {
    const padded = (length: number) => get("/", `A: ${"a".repeat(length - get("/", "A: ").length)}`);
    const chunks = (last: string) => chunked("/echo", `f\r\n${pattern(15)}\r\n${last.length}\r\n${last}\r\n0\r\n\r\n`);
    for (const text of [padded(200), post("/echo", pattern(20)), chunks("12345")]) {
      expect((await server.ask(text)).status).toBe(200);
    }
    await expectRefusal(server, padded(201), 431);
    await expectRefusal(server, `GET /${"a".repeat(200)}`, 414);
    await expectRefusal(server, post("/echo", pattern(21)), 413);
    await expectRefusal(server, chunks("123456"), 413);
    await expectRefusal(server, head("POST /", `Content-Length: ${2n ** 64n + 1n}`), 413);
    await expectRefusal(server, chunked("/", "10000000000000001\r\n"), 413);
    await expectRefusal(server, chunked("/", `1;${"a".repeat(40_000)}`), 431);
    await expectRefusal(server, chunked("/", `0\r\n${"A: b\r\n".repeat(10_000)}`), 431);
  });

  testServer(ON_TARGETS, "a further connection gets a 503 until one has closed", "connections=2", async (server) => {
    const peers = [server.open(get("/text")), server.open(get("/text"))];
    for (const peer of peers) await peer.reply();
    await expectRefusal(server, get("/text"), 503);
    peers[0].socket.destroy();
    await until(async () => (await server.ask(get("/text"))).status === 200);
  });

  testServer(
    ON_TARGETS,
    "large bodies share a budget, which shuts out no small one",
    "buffered=300000",
    async (server) => {
      await expectRefusal(server, post("/echo", pattern(400_000)), 503);
      for (const size of [250_000, 250_000, 10])
        expect((await server.ask(post("/count", pattern(size)))).status).toBe(200);
      expect((await server.ask(get(`/text?size=${12 * MEGABYTE}`))).body.length).toBe(12 * MEGABYTE);
    },
  );

  testServer(ON_TARGETS, "an idle connection is closed without a word", "idle_ms=30", async ({ open }) => {
    expect(await Promise.all([open().rest(), open("\r\n").rest()])).toEqual(["", ""]);
  });

  testServer([PLAIN], "a flood of bytes that mean nothing keeps no connection open", "idle_ms=30", async ({ port }) => {
    const socket = connect(port, "127.0.0.1").on("error", () => {});
    const blanks = Buffer.from("\r\n".repeat(MEGABYTE));
    const flood = new Readable({ read: () => flood.push(blanks) });
    flood.pipe(socket).resume();
    await new Promise((resolve) => socket.on("close", resolve));
    expect(socket.bytesRead).toBe(0);
  });

  testServer(ON_TARGETS, "a head that trickles is a 408", "head_ms=40", async ({ open }) => {
    const peer = open("GET /");
    const trickle = setInterval(() => peer.send("a"), 5);
    onTestFinished(() => clearInterval(trickle));
    expect((await peer.reply()).status).toBe(408);
  });

  testServer(
    ON_TARGETS,
    "a body that stalls is a 408, gathered or streamed",
    "stall_ms=30&stream_over=5",
    async (server) => {
      for (const length of [5, 6]) await expectRefusal(server, post("/count", pattern(length)).slice(0, -1), 408);
    },
  );

  testServer(
    ON_TARGETS,
    "a client that does not read is dropped",
    "stall_ms=30",
    async ({ open, ask, descriptors }) => {
      await ask(get("/text"));
      const before = descriptors();
      for (const target of [`/text?size=${32 * MEGABYTE}`, `/stream?size=${MEGABYTE}&count=100000`]) {
        const peer = open(get(target));
        await once(peer.socket, "data");
        peer.socket.pause();
        await until(() => descriptors() === before);
        peer.socket.resume();
        await expect(peer.reply()).rejects.toThrow("the connection has ended");
      }
    },
  );

  testWays([PLAIN], "a server that has no descriptor left goes on when it has one", async (way) => {
    const running = new Running([
      "sh",
      "-c",
      'ulimit -n 16; exec "$@"',
      "sh",
      ...(await program.command(way, ["idle_ms=40"])),
    ]);
    const port = Number((await running.line()).split(":")[1]);
    const peers = Array.from({ length: 40 }, () => Peer.to(port));
    expect(await Promise.all(peers.map((peer) => peer.rest()))).toEqual(peers.map(() => ""));
    expect(await running.finish()).toMatchObject({ status: 0, stderr: "" });
  });
});

describe("many clients", () => {
  testServer(ON_TARGETS, "those that are idle or slow need no worker", "handlers=1", async ({ open, ask }) => {
    const starts = ["", "GET / HT", post("/echo", "abc").slice(0, -1)];
    const peers = Array.from({ length: 150 }, (_, at) => open(starts[at % 3]));
    const slow = open(get(`/text?size=${16 * MEGABYTE}`));
    await once(slow.socket, "data");
    slow.socket.pause();
    expect((await ask(get("/text?size=2"))).body).toBe("01");
    expect((await peers[2].send("c").reply()).body).toBe("abc");
    slow.socket.resume();
    expect((await slow.reply()).body === pattern(16 * MEGABYTE)).toBe(true);
  });

  testServer(WAYS, "handlers that block hold up nobody", "", async ({ open, ask, running, release }) => {
    const peers = Array.from({ length: 30 }, () => open(get("/block?size=1")));
    for (const _ of peers) expect(await running.line()).toBe("blocked");
    expect((await ask(get("/text"))).status).toBe(200);
    for (const _ of peers) release();
    for (const peer of peers) expect((await peer.reply()).body).toBe("0");
  });

  testServer([PLAIN], "there is a worker for each core before any handler blocks", "", async ({ ask, running }) => {
    expect((await ask(get("/text"))).status).toBe(200);
    // The main task and the supervisor are two more.
    await until(() => readdirSync(`/proc/${running.child.pid}/task`).length >= availableParallelism() + 2);
  });

  testServer(ON_TARGETS, "a request beyond the limit of handlers waits its turn", "handlers=2", async (server) => {
    const peers = [1, 2, 3].map(() => server.open(get("/block")));
    for (const _ of [1, 2]) await server.running.line();
    // Time for a third to start, if it could.
    await sleep(30);
    expect(server.running.stdout.match(/blocked/g).length).toBe(2);
    for (const _ of peers) server.release();
    for (const peer of peers) expect((await peer.reply()).status).toBe(200);
  });

  testServer(
    [PLAIN],
    "memory and descriptors stay flat",
    "handlers=2",
    async ({ port, ask, descriptors, peakBytes }) => {
      const body = pattern(100_000);
      const texts = [
        post("/echo", body),
        post("/panic", body),
        post("/", body).slice(0, -1),
        "bad\r\n\r\n",
        get("/stream?size=99999"),
      ];
      const visit = async (text: string) => {
        const socket = connect(port, "127.0.0.1").end(text);
        await once(socket, "data");
        socket.destroy();
      };
      await ask(get("/text"));
      const [before, peak] = [descriptors(), peakBytes()];
      // A leak of one body in each round would be 30 MB.
      for (let round = 0; round < 300; round++) for (const text of texts) await visit(text);
      await until(() => descriptors() === before);
      expect(peakBytes() - peak).toBeLessThan(25 * MEGABYTE);
    },
  );
});

describe("streams", () => {
  testServer(WAYS, "what is flushed is sent at once, in both ways", "stream_over=0", async ({ open }) => {
    const peer = open(chunked("/relay", "2\r\nab\r\n"));
    expect(await peer.upTo("\r\n2\r\nab\r\n")).toMatch(/^HTTP\/1.1 200 /);
    expect(await peer.send("1\r\nc\r\n").take(6)).toBe("1\r\nc\r\n");
    expect(await peer.send(`0\r\n\r\n${get("/text")}`).take(5)).toBe("0\r\n\r\n");
    expect((await peer.reply()).status).toBe(200);
  });

  testServer(WAYS, "only a body over the threshold is left to the handler", "stream_over=4&body=9", async (server) => {
    const peer = server.open();
    for (const [text, lengths] of [
      [post("/count", "1234"), "4 4"],
      [post("/count", "12345"), "0 5"],
      [chunked("/count", "3\r\n123\r\n1\r\n4\r\n0\r\n\r\n"), "4 4"],
      [chunked("/count", "3\r\n123\r\n2\r\n45\r\n0\r\n\r\n"), "0 5"],
    ]) {
      expect((await peer.send(text).reply()).body).toBe(lengths);
    }
    await expectRefusal(server, chunked("/count", "5\r\n12345\r\n5\r\n"), 413);
    await expectRefusal(server, chunked("/count", "5\r\n12345\r\nx\r\n"), 400);
    // What the handler has left unread must not be taken for a request.
    await expectRefusal(server, post("/text", "GET / HTT"), 200);
  });

  testServer(
    [PLAIN],
    "a body far larger than memory passes both ways",
    "stream_over=1000&body=999999999",
    async (server) => {
      const [piece, count] = [randomBytes(MEGABYTE), 150];
      const sending = request({ host: "127.0.0.1", port: server.port, method: "PUT", path: "/relay" });
      Readable.from(Array(count).fill(piece)).pipe(sending);
      let length = 0;
      for await (const bytes of (await once(sending, "response"))[0]) {
        if (bytes[0] !== piece[length % MEGABYTE]) expect.fail(`the byte at ${length} is wrong`);
        length += bytes.length;
      }
      expect(length).toBe(count * MEGABYTE);
      expect(server.peakBytes()).toBeLessThan(40 * MEGABYTE);
    },
  );
});

describe("stopping", () => {
  testServer(WAYS, "closes idle connections, and finishes the requests under way", "", async (server) => {
    const [idle, blocked] = [server.open(get("/text")), server.open(get("/block"))];
    const uploading = server.open(head("POST /echo", "Expect: 100-continue", "Content-Length: 2"));
    await Promise.all([idle.reply(), uploading.reply(), server.running.line()]);
    server.running.child.stdin.write("stop\n");
    expect(await idle.rest()).toBe("");
    server.release();
    for (const peer of [blocked, uploading.send("ok")]) {
      expect(await peer.reply()).toMatchObject({ status: 200, headers: { connection: "close" } });
    }
  });

  testServer(ON_TARGETS, "cuts off what takes too long", "stop_ms=30", async ({ open, running }) => {
    const blocked = open(get("/block"));
    await running.line();
    running.child.stdin.write("stop\n");
    expect(await blocked.rest()).toBe("");
  });
});

describe("other clients", () => {
  testServer(ON_TARGETS, "Node's sends many requests at once over a few connections", "", async ({ port }) => {
    const agent = new Agent({ keepAlive: true, maxSockets: 8 });
    onTestFinished(() => agent.destroy());
    const ports = new Set<number>();
    const exchanges = Array.from({ length: 200 }, async (_, at) => {
      const body = randomBytes(at * at);
      const sending = request({ host: "127.0.0.1", port, agent, method: "POST", path: at % 2 ? "/echo" : "/relay" });
      if (at % 3 === 0) sending.flushHeaders();
      const [response] = (await once(sending.end(body), "response")) as [IncomingMessage];
      ports.add(response.socket.localPort);
      return (await buffer(response)).equals(body);
    });
    expect(await Promise.all(exchanges)).not.toContain(false);
    expect(ports.size).toBe(8);
  });

  testWays(ON_TARGETS, "Node's reaches a Unix socket", async (way) => {
    const socketPath = join(scratch(), "socket");
    const running = await program.start(way, [`address=unix:${socketPath}`]);
    await running.line();
    const [response] = await once(request({ socketPath, path: "/text?size=3", agent: false }).end(), "response");
    expect(await text(response)).toBe("012");
    expect(await running.finish()).toMatchObject({ status: 0, stderr: "" });
  });

  testWays(ON_TARGETS, "curl uploads, downloads, and keeps its connection", async (way, context) => {
    requireTools(context, "curl");
    const { port } = await serve(way, "body=3000000");
    const curl = (input: string, ...words: string[]) => {
      const args = words.map((word) => word.replace(/^\//, `http://127.0.0.1:${port}/`));
      return new Running(["curl", "-q", "-sS", "--noproxy", "*", ...args]).finish(input);
    };
    const body = pattern(2_000_000);
    for (const upload of [
      ["--data-binary", "@-"],
      ["-T", "-"],
    ]) {
      expect((await curl(body, ...upload, "/echo")).stdout === body).toBe(true);
      expect((await curl(body + body, ...upload, "/echo")).stdout).toMatch(/^Content Too Large/);
    }
    const twice = ["-w", " %{num_connects} ", "/stream?size=2&count=2", "/text?size=3"];
    expect(await curl("", ...twice)).toEqual({ status: 0, stdout: "0101 1 012 0 ", stderr: "" });
    expect((await curl("", "--http1.0", ...twice)).stdout).toBe("0101 1 012 1 ");
    expect((await curl("", "-I", "/text?size=7")).stdout).toContain("Content-Length: 7\r\n");
    // Its status for a body that is incomplete.
    expect((await curl("", "/stream?size=3&then=panic")).status).toBe(18);
  });
});

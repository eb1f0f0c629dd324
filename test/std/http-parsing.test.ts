/** Random messages and URLs. The messages are known as they were made, and Node's parsers judge the damaged ones. */
import { createServer, request } from "node:http";
import { Duplex } from "node:stream";
import { setImmediate as nextTurn } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect } from "vitest";
import { fromHex, PLAIN, Program, testWays, toHex } from "./builds.js";
import { described } from "./http-support.js";
import { cut, cuts, damaged, messages } from "./random-http.js";
import { RUNS, SEED } from "./support.js";

const probe = Program.probing("http", "http_probe.ul");
const sample = <T>(arbitrary: fc.Arbitrary<T>, share = 1) =>
  fc.sample(arbitrary, { seed: SEED, numRuns: RUNS * share });
const ask = (word: string, cases: string[][]) =>
  probe.answers(
    PLAIN,
    cases.map((texts) => `${word} ${texts.map(toHex).join(" ")}`),
  );

/** The answers for whole texts, after checking that those for their pieces are the same. */
async function answersHoweverCut(word: string, texts: string[], tidy = (answer: string) => answer): Promise<string[]> {
  const lengths = sample(cuts);
  const cases = [...texts.map((text) => [text]), ...texts.map((text, at) => cut(text, lengths[at % lengths.length]))];
  const answers = (await ask(word, cases)).map(tidy);
  expect(texts.filter((_, at) => answers[at] !== answers[texts.length + at]).slice(0, 3)).toEqual([]);
  return answers.slice(0, texts.length);
}

/** A connection in memory, so that all of a text has been parsed by the next turn of the event loop. */
function connectionWith(text: string): Duplex {
  const connection = new Duplex({ read() {}, write: (_bytes, _encoding, done) => done() });
  connection.push(text, "latin1");
  return connection;
}

/** Each message that both accept must be the same to both, and there must be enough of those. */
function expectAgreement(texts: string[], ours: string[][], theirs: string[][]): void {
  const pairs = texts.flatMap((text, at) =>
    ours[at].slice(0, theirs[at].length).map((our, index) => ({ text, our, their: theirs[at][index] })),
  );
  const readable = (description: string) => description.split(" ").map(fromHex);
  const differences = pairs.filter(({ our, their }) => our !== their).slice(0, 3);
  expect(differences.map(({ text, our, their }) => [text, readable(our), readable(their)])).toEqual([]);
  expect(pairs.length).toBeGreaterThan(texts.length / 10);
}

describe("requests", () => {
  const one = fc
    .tuple(fc.constantFrom("GET", "POST", "PUT"), fc.constantFrom("/", "/a/%41?b=c"), messages([["Host", "localhost"]]))
    .map(([method, target, { text, body, fields }]) => ({
      text: `${method} ${target} HTTP/1.1\r\n${text}`,
      description: described(method, target, body, ...fields),
    }));
  const pipelines = fc.array(one, { minLength: 1, maxLength: 3 });
  const textOf = (pipeline: { text: string }[]) => pipeline.map(({ text }) => text).join("");

  async function acceptedByUs(texts: string[]): Promise<string[][]> {
    const outputs = await answersHoweverCut("request", texts, (hex) => fromHex(hex).replace(/^Date: .*/gm, ""));
    const success = /HTTP\/1.1 200 OK\r\n.*?Content-Length: \d+\r\n(?:Connection: \S+\r\n)?\r\n([\da-f ]*)/gs;
    return outputs.map((output) => [...output.matchAll(success)].map(([, body]) => body));
  }

  async function acceptedByNode(text: string): Promise<string[]> {
    const accepted: string[] = [];
    const server = createServer((incoming) => {
      let body = "";
      incoming.setEncoding("latin1").on("data", (piece) => (body += piece));
      incoming.on("end", () => accepted.push(described(incoming.method, incoming.url, body, ...incoming.rawHeaders)));
    });
    const connection = connectionWith(text);
    server.on("clientError", () => {}).emit("connection", connection);
    await nextTurn();
    connection.destroy();
    return accepted;
  }

  testWays([PLAIN], "valid ones are read as they were made", async () => {
    const cases = sample(pipelines, 0.2);
    expect(await acceptedByUs(cases.map(textOf))).toEqual(
      cases.map((each) => each.map(({ description }) => description)),
    );
  });

  testWays([PLAIN], "damaged ones are refused, or read as by Node", async () => {
    const texts = sample(damaged(pipelines.map(textOf)), 0.6);
    const theirs: string[][] = [];
    for (const text of texts) theirs.push(await acceptedByNode(text));
    expectAgreement(texts, await acceptedByUs(texts), theirs);
  });
});

describe("responses", () => {
  const interim = fc.constantFrom("", "", "HTTP/1.1 100 Continue\r\n\r\n");
  const responses = fc
    .tuple(interim, fc.constantFrom("200 OK", "404 Not Found", "599 "), messages([]))
    .map(([before, status, { text, body, fields }]) => ({
      text: `${before}HTTP/1.1 ${status}\r\n${text}`,
      description: described(status.slice(0, 3), body, ...fields),
    }));

  async function acceptedByNode(text: string): Promise<string[]> {
    // Node takes a tab after the coding for a part of its name, against RFC 9110, section 5.5.
    if (/chunked *\t/i.test(text)) return [];
    const connection = connectionWith(text);
    connection.push(null);
    return new Promise((resolve) => {
      const sending = request({ createConnection: () => connection }, (incoming) => {
        let body = "";
        incoming.setEncoding("latin1").on("data", (piece) => (body += piece));
        incoming.on("end", () => resolve([described(incoming.statusCode, body, ...incoming.rawHeaders)]));
        incoming.on("close", () => resolve([]));
      });
      sending.on("error", () => resolve([])).end();
    });
  }

  testWays([PLAIN], "valid ones are read as they were made", async () => {
    const cases = sample(responses, 0.2);
    const answers = await answersHoweverCut(
      "response",
      cases.map(({ text }) => text),
    );
    expect(answers).toEqual(cases.map(({ description }) => description));
  });

  testWays([PLAIN], "damaged ones are refused, or read as by Node", async () => {
    const texts = sample(damaged(responses.map(({ text }) => text)), 0.6);
    const theirs: string[][] = [];
    for (const text of texts) theirs.push(await acceptedByNode(text));
    const answers = await answersHoweverCut("response", texts);
    expectAgreement(
      texts,
      answers.map((answer) => (answer.startsWith(toHex("refused")) ? [] : [answer])),
      theirs,
    );
  });
});

testWays([PLAIN], "references are resolved as by Node's URL", async () => {
  const segments = fc.array(fc.constantFrom("a", "b c", "é", ".", "..", "", "a.", "a..", "%41", "x;y=1", "@", "d:e"), {
    maxLength: 5,
  });
  const path = segments.map((each) => each.join("/"));
  const tail = fc.constantFrom("", "", "?", "?a=/../b", "?é f", "#", "#x?/..", "?q#f");
  const origin = fc.constantFrom("http://localhost", "https://localhost:8443", "http://127.0.0.1:81", "http://[::1]");
  const absolute = fc.tuple(origin, path, tail).map(([start, middle, end]) => `${start}/${middle}${end}`);
  const references = fc.oneof(
    // Browsers take more slashes as two, and whatever follows them as a host.
    {
      weight: 4,
      arbitrary: fc
        .tuple(
          path.filter((each) => !each.startsWith("//")),
          tail,
        )
        .map((parts) => parts.join("")),
    },
    absolute,
    absolute.map((url) => url.replace(/^\w+:/, "")),
    fc.tuple(origin, tail).map((parts) => parts.join("")),
  );
  // A base is a URL that has been fetched. Node would drop its query if that is empty, against RFC 3986.
  const bases = absolute.filter((url) => !url.endsWith("?")).map((url) => new URL(url).href);
  const cases = sample(fc.tuple(bases, references));
  const answers = await ask(
    "resolve",
    cases.map((texts) => texts.map((text) => Buffer.from(text).toString("latin1"))),
  );
  const differences = cases.flatMap(([base, reference], at) => {
    const { protocol, href } = new URL(reference, base);
    const [found, wanted] = [fromHex(answers[at]), protocol.startsWith("http") ? href.replace(/#.*/, "") : "none"];
    return found === wanted ? [] : [{ base, reference, found, wanted }];
  });
  expect(differences.slice(0, 3)).toEqual([]);
});

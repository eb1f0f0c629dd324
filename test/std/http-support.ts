/** HTTP on bare sockets, and random messages. All text is Latin-1. */
import { once } from "node:events";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
import fc from "fast-check";
import { onTestFinished } from "vitest";
import { toHex } from "./builds.js";

export interface Reply {
  status: number;
  /** By their names in lower case. */
  headers: Record<string, string>;
  body: string;
}

/** One end of a connection, which stays open for writing when the other has finished. */
export class Peer {
  #input = "";
  #hasEnded = false;
  #wake = () => {};

  constructor(readonly socket: Socket) {
    const end = () => {
      this.#hasEnded = true;
      this.#wake();
    };
    socket.setNoDelay().on("end", end).on("error", end).on("close", end);
    socket.on("data", (bytes) => {
      this.#input += bytes.toString("latin1");
      this.#wake();
    });
  }

  static to(port: number): Peer {
    const socket = connect({ host: "127.0.0.1", port, allowHalfOpen: true });
    onTestFinished(() => void socket.destroy());
    return new Peer(socket);
  }

  send(text: string): this {
    this.socket.write(text, "latin1");
    return this;
  }

  /** Gives false at the end. */
  async #more(): Promise<boolean> {
    if (this.#hasEnded) return false;
    await new Promise<void>((resolve) => (this.#wake = resolve));
    return true;
  }

  async take(count: number): Promise<string> {
    while (this.#input.length < count) if (!(await this.#more())) throw new Error("the connection has ended");
    const taken = this.#input.slice(0, count);
    this.#input = this.#input.slice(count);
    return taken;
  }

  async upTo(ending: string): Promise<string> {
    while (!this.#input.includes(ending)) if (!(await this.#more())) throw new Error("the connection has ended");
    return (await this.take(this.#input.indexOf(ending) + ending.length)).slice(0, -ending.length);
  }

  /** All that comes until the end. */
  async rest(): Promise<string> {
    while (await this.#more());
    return this.take(this.#input.length);
  }

  async hasMore(): Promise<boolean> {
    while (this.#input === "" && (await this.#more()));
    return this.#input !== "";
  }

  /** The next response. It must be framed just as RFC 9112 says. */
  async reply(method = "GET"): Promise<Reply> {
    const [first, ...lines] = (await this.upTo("\r\n\r\n")).split("\r\n");
    const status = Number(/^HTTP\/1\.1 (\d{3}) /.exec(first)[1]);
    const fields = lines.map((line) => /^([^ :]+): (.*)$/.exec(line));
    const headers = Object.fromEntries(fields.map(([, name, value]) => [name.toLowerCase(), value]));
    const hasBody = method !== "HEAD" && status >= 200 && status !== 204 && status !== 304;
    return { status, headers, body: hasBody ? await this.#body(headers) : "" };
  }

  async #body(headers: Reply["headers"]): Promise<string> {
    if ("content-length" in headers) return this.take(Number(headers["content-length"]));
    if (headers["transfer-encoding"] !== "chunked") return this.rest();
    for (let body = ""; ; ) {
      const chunk = await this.take(Number(`0x${await this.upTo("\r\n")}`));
      if ((await this.take(2)) !== "\r\n") throw new Error("a chunk is too long");
      if (chunk === "") return body;
      body += chunk;
    }
  }
}

/** Starts a server of Node's on the loopback, until the test ends, and gives its port. */
export async function portOf(server: Server): Promise<number> {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.on("close", () => sockets.delete(socket))));
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return (server.address() as AddressInfo).port;
}

/** The form in which programs and oracles tell what they have parsed. */
export const described = (...parts: (string | number)[]) => parts.map((part) => toHex(String(part))).join(" ");

export interface Message {
  text: string;
  /** Names and values in turn. */
  fields: string[];
  body: string;
}

const textOf = (characters: string, minLength = 0) => fc.string({ unit: fc.constantFrom(...characters), minLength });
const blanks = fc.constantFrom(" ", " ", "", "\t", "  ");
const anyCase = (text: string) => fc.constantFrom(text, text.toLowerCase(), text.toUpperCase());
const field = fc.tuple(
  textOf("aZ09-_.!#$%&'*+^`|~", 1).map((name) => `X${name}`),
  textOf('aZ0 \t:;,"=\x80\xff').map((value) => value.replace(/^[ \t]+|[ \t]+$/g, "")),
);
const content = fc
  .array(fc.constantFrom("a", "0", "\r", "\n", "\r\n", "\0", "\xff", "0\r\n\r\n", "GET / HTTP/1.1\r\n"), {
    minLength: 1,
  })
  .map((pieces) => pieces.join(""));

const counted = fc
  .tuple(anyCase("Content-Length"), fc.constantFrom("", "", "00"), fc.option(content, { nil: "" }))
  .map(([name, zeros, body]) => ({ framing: [[name, `${zeros}${body.length}`]], body, encoded: body }));

const chunked = fc
  .record({
    framing: fc.tuple(fc.tuple(anyCase("Transfer-Encoding"), anyCase("Chunked"))),
    chunks: fc.array(fc.tuple(content, fc.constantFrom("", "", ";a", ";a=b", ';a="b c";d')), { maxLength: 3 }),
    zeros: fc.constantFrom("", "", "00"),
    trailer: fc.constantFrom("", "", "X-Sum: 1\r\n"),
  })
  .map(({ framing, chunks, zeros, trailer }) => {
    const encoded = chunks.map(([data, extension]) => `${zeros}${data.length.toString(16)}${extension}\r\n${data}\r\n`);
    return { framing, body: chunks.map(([data]) => data).join(""), encoded: `${encoded.join("")}0\r\n${trailer}\r\n` };
  });

/** What follows the first line of a valid message. */
export function messages(required: string[][]): fc.Arbitrary<Message> {
  return fc
    .tuple(fc.array(field, { maxLength: 3 }), fc.oneof(counted, chunked), blanks, fc.constantFrom("", "", " "))
    .map(([others, { framing, body, encoded }, before, after]) => {
      const fields = [...required, ...others.slice(1), ...framing, ...others.slice(0, 1)];
      const lines = fields.map(([name, value]) => `${name}:${before}${value}${after}\r\n`);
      return { text: `${lines.join("")}\r\n${encoded}`, fields: fields.flat(), body };
    });
}

const INSERTS = [
  ...[
    "",
    "\r",
    "\n",
    "\r\n",
    "\r\n ",
    " ",
    "\t",
    ":",
    ";",
    ",",
    '"',
    "\0",
    "\x0b",
    "\x7f",
    "\xff",
    "+",
    "-",
    "0",
    "1",
    "f",
  ],
  ...["0x", "ffffffffffffffff", "Content-Length: 3\r\n", "Transfer-Encoding: chunked\r\n", "chunked", "%", "#", "/"],
];

/** A text with up to three small changes. */
export function damaged(texts: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(2), fc.constantFrom(...INSERTS)), {
    minLength: 1,
    maxLength: 3,
  });
  return fc.tuple(texts, changes).map(([whole, each]) =>
    each.reduce((text, [place, dropped, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + dropped);
    }, whole),
  );
}

/** The lengths of the pieces into which `cut` cuts a text, over and over. */
export const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 60 })), {
  minLength: 1,
});

export function cut(text: string, lengths: number[]): string[] {
  const pieces: string[] = [];
  for (let at = 0; at < text.length; at += pieces.at(-1).length) {
    pieces.push(text.slice(at, at + lengths[pieces.length % lengths.length]));
  }
  return pieces;
}

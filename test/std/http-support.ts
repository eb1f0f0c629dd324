/** HTTP on bare sockets. All text is Latin-1. */
import { once } from "node:events";
import { type AddressInfo, connect, type Server, type Socket } from "node:net";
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

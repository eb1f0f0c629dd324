/** A socket that listens. Node accepts each connection as it comes, so the queue of those that wait is kept here. */
import { once } from "node:events";
import { existsSync, statSync } from "node:fs";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { dirname } from "node:path";
import { codeOf, failure } from "../errors.js";
import type { Address } from "../protocol.js";
import { type Ends, ipEnds, placeOf, UNNAMED } from "./addresses.js";
import { Connection } from "./connection.js";
import { READABLE, Subject, WOULD_BLOCK, WRITABLE } from "./waiting.js";

/** The system lowers it to what it allows. A connection that finds as many in our own queue is closed. */
const BACKLOG = 65_535;

export class Listener extends Subject {
  readonly kind = "listener";
  readonly #server = createServer({ allowHalfOpen: true, pauseOnConnect: true, noDelay: true });
  readonly #queue: Socket[] = [];
  #address: Address;
  #isShut = false;
  /** Why Node last failed to accept, until that is reported. */
  #error: string | undefined;

  private constructor(address: Address) {
    super();
    this.#address = address;
    this.#server.on("connection", (socket) => this.#arrive(socket));
    this.#server.on("error", (error) => {
      this.#error = codeOf(error);
      this.changed();
    });
  }

  static async open(address: Address): Promise<Listener> {
    const place = placeOf(address);
    // Node would report a missing folder as a lack of permission.
    if ("path" in place) statSync(dirname(place.path));
    const listener = new Listener(address);
    const server = listener.#server;
    await once(server.listen({ ...place, backlog: BACKLOG, exclusive: true }), "listening");
    if ("port" in place) listener.#address = { ...address, port: (server.address() as AddressInfo).port };
    return listener;
  }

  get ends(): Ends {
    return { local: this.#address };
  }

  readiness(): number {
    if (this.#isShut) return READABLE | WRITABLE;
    return this.#queue.length > 0 || this.#error !== undefined ? READABLE : 0;
  }

  /** Gives a connection or a failure. */
  accept(): Connection | number {
    const socket = this.#queue.shift();
    if (socket !== undefined) {
      const ends = this.#address.family === "unix" ? { local: this.#address, remote: UNNAMED } : ipEnds(socket);
      return new Connection([socket], socket, ends);
    }
    const code = this.#isShut ? "EINVAL" : this.#error;
    this.#error = undefined;
    return code === undefined ? WOULD_BLOCK : failure(code);
  }

  shutDown(): void {
    this.#isShut = true;
    this.dropQueue();
    this.changed();
    // Closing removes whatever is at its path. `net` has removed its own file, so one that is there now is another's, and
    // the socket must stay open, unused.
    const path = this.#server.address();
    if (this.#server.listening && !(typeof path === "string" && existsSync(path))) this.#server.close();
  }

  dropQueue(): void {
    for (const socket of this.#queue.splice(0)) this.#turnAway(socket);
  }

  #arrive(socket: Socket): void {
    socket.on("error", () => {});
    if (this.#isShut || this.#queue.length >= BACKLOG) return this.#turnAway(socket);
    this.#queue.push(socket);
    this.changed();
  }

  #turnAway(socket: Socket): void {
    if (this.#address.family === "unix") socket.destroy();
    else socket.resetAndDestroy();
  }
}

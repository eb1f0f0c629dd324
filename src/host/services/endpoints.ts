/** The descriptors that live on the main thread. */
import { refuse } from "../errors.js";
import { FIRST_ENDPOINT } from "../protocol.js";
import type { Connection } from "./connection.js";
import type { Datagrams } from "./datagrams.js";
import type { Listener } from "./listener.js";
import type { Poller } from "./poller.js";

export type Endpoint = Connection | Datagrams | Listener | Poller;

const LAST_ENDPOINT = 2 ** 31 - 1;
/** How long a closed socket waits for its peer to make room for the last bytes. */
const LINGER_MS = 60_000;
/** The same for all sockets and pipes together, once the program has ended. */
const FINAL_LINGER_MS = 10_000;

export class Endpoints {
  readonly #open = new Map<number, Endpoint>();
  readonly #pollers = new Set<Poller>();
  /** Those that are closed but still sending, each with the promise of its end. */
  readonly #lingering = new Map<Connection, Promise<void>>();
  #last = LAST_ENDPOINT;

  /** The numbers go round, so a notice that comes after its socket was closed does not find another in its place. */
  add(endpoint: Endpoint): number {
    do this.#last = this.#last === LAST_ENDPOINT ? FIRST_ENDPOINT : this.#last + 1;
    while (this.#open.has(this.#last));
    this.#open.set(this.#last, endpoint);
    if (endpoint.kind === "poller") this.#pollers.add(endpoint);
    return this.#last;
  }

  /** The new one has taken over what the old one held. Gives zero. */
  replace(descriptor: number, endpoint: Endpoint): number {
    this.#open.set(descriptor, endpoint);
    return 0;
  }

  at<Kind extends Endpoint["kind"]>(descriptor: number, ...kinds: Kind[]): Extract<Endpoint, { kind: Kind }> {
    const endpoint = this.#open.get(descriptor) ?? refuse("EBADF");
    if (!kinds.some((kind) => kind === endpoint.kind)) refuse("EINVAL");
    return endpoint as Extract<Endpoint, { kind: Kind }>;
  }

  close(descriptor: number): void {
    const endpoint = this.#open.get(descriptor) ?? refuse("EBADF");
    this.#open.delete(descriptor);
    if (endpoint.kind !== "poller") for (const poller of this.#pollers) poller.forget(endpoint);
    switch (endpoint.kind) {
      case "connection":
        return this.#closeConnection(endpoint);
      case "datagrams":
        return endpoint.close();
      case "listener":
        return endpoint.shutDown();
      case "poller":
        this.#pollers.delete(endpoint);
        return endpoint.close();
    }
  }

  /** Hands the system all that has been sent. The peer may be this very process, so nothing stays open unread. */
  async finish(): Promise<void> {
    for (const [descriptor, endpoint] of this.#open) {
      if (endpoint.kind === "connection") this.close(descriptor);
      else if (endpoint.kind === "listener") endpoint.dropQueue();
    }
    const timer = setTimeout(() => {
      for (const connection of this.#lingering.keys()) connection.abort();
    }, FINAL_LINGER_MS);
    await Promise.all(this.#lingering.values());
    clearTimeout(timer);
  }

  #closeConnection(connection: Connection): void {
    const end = connection.close();
    if (end === undefined) return;
    // A child may take its time, but a stranger must not hold a socket for good.
    const timer = connection.isPipe ? undefined : setTimeout(() => connection.abort(), LINGER_MS);
    const forget = (): void => {
      clearTimeout(timer);
      this.#lingering.delete(connection);
    };
    this.#lingering.set(connection, end.then(forget));
  }
}

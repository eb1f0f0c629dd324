/**
 * Sockets, children and signals, which in Node need an event loop. A Worker that runs the module never returns to its own,
 * so they live on the main thread. The comments of std/platform/linux/ say how each call must behave.
 */
import { refuse } from "../errors.js";
import type { Answer, Call, Command, Watch } from "../protocol.js";
import { encodeAddress, resolve } from "./addresses.js";
import { Children } from "./children.js";
import { Connection } from "./connection.js";
import { dial, dialDatagrams } from "./dial.js";
import { type Endpoint, Endpoints } from "./endpoints.js";
import { Listener } from "./listener.js";
import { Poller } from "./poller.js";
import { Signals } from "./signals.js";
import { spawnChild } from "./spawn.js";
import { startTls } from "./tls.js";
import { pollUntil } from "./waiting.js";

const SOCKETS = ["connection", "datagrams", "listener"] as const;

export class Services {
  readonly #endpoints = new Endpoints();
  readonly #children = new Children();
  readonly #signals = new Signals();

  /** It may also fail by throwing, as Node's functions do. */
  serve(call: Call): Answer | Promise<Answer> {
    const endpoints = this.#endpoints;
    const add = (made: Endpoint | number): number => (typeof made === "number" ? made : endpoints.add(made));
    switch (call.kind) {
      case "listen":
        return Listener.open(call.address).then(add);
      case "accept":
        return add(endpoints.at(call.descriptor, "listener").accept());
      case "connect":
        return (call.hasDatagrams ? dialDatagrams(call.address) : dial(call.address, call.deadline)).then(add);
      case "start tls":
        return startTls(endpoints.at(call.descriptor, "connection"), call.name, call.deadline).then((made) =>
          made instanceof Connection ? endpoints.replace(call.descriptor, made) : made,
        );
      case "receive":
        return endpoints.at(call.descriptor, "connection", "datagrams").receive(call.count);
      case "send":
        return endpoints.at(call.descriptor, "connection", "datagrams").send(call.bytes, call.hasMore);
      case "shut down":
        endpoints.at(call.descriptor, "connection", "listener").shutDown(call.reading, call.writing);
        return 0;
      case "close":
        endpoints.close(call.descriptor);
        return 0;
      case "address": {
        const { local, remote } = endpoints.at(call.descriptor, ...SOCKETS).ends;
        return encodeAddress((call.isRemote ? remote : local) ?? refuse("ENOTCONN"));
      }
      case "resolve":
        return resolve(call.host, call.deadline);
      case "wait":
        return this.#wait(call.watches, call.deadline);
      case "new poller":
        return add(new Poller());
      case "watch once": {
        const socket = endpoints.at(call.watch.descriptor, ...SOCKETS);
        endpoints.at(call.poller, "poller").watchOnce(socket, call.watch.wanted, call.key);
        return 0;
      }
      case "next ready":
        return endpoints.at(call.poller, "poller").nextReady(call.deadline);
      case "start child":
        return this.#startChild(call.command);
      case "reap":
        return this.#children.reap(call.id, call.deadline);
      case "signal":
        this.#children.signal(call.id, call.signal);
        return 0;
      case "catch signal":
        this.#signals.catch(call.signal, call.counts);
        return 0;
      case "pass on signal":
        this.#signals.passOn(call.signal);
        return 0;
    }
  }

  /** Once the program has ended. Its children run on, and Ctrl-C can cut the wait for slow peers short. */
  finish(): Promise<void> {
    this.#signals.releaseAll();
    return this.#endpoints.finish();
  }

  #wait(watches: readonly Watch[], deadline: bigint): Answer | Promise<Answer> {
    const sockets = watches.map(({ descriptor }) =>
      descriptor < 0 ? undefined : this.#endpoints.at(descriptor, ...SOCKETS),
    );
    const subjects = sockets.filter((socket) => socket !== undefined);
    return pollUntil(deadline, subjects, () => {
      const found = Uint8Array.from(watches, ({ wanted }, index) => (sockets[index]?.readiness() ?? 0) & wanted);
      return found.some((events) => events !== 0) ? found : undefined;
    });
  }

  async #startChild(command: Command): Promise<Answer> {
    const { child, pipes } = await spawnChild(command);
    const descriptors = pipes.map((pipe) => (pipe === undefined ? -1 : this.#endpoints.add(pipe)));
    return new Uint8Array(Int32Array.of(this.#children.add(child), ...descriptors).buffer);
  }
}

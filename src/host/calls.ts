/**
 * The imports that only the main thread can serve. Each decodes its arguments and asks through the mailbox, and returns a
 * count or a failure. std/platform/wasm/ has the other side.
 */
import type { Functions } from "./engine.js";
import { failure } from "./errors.js";
import type { Guest } from "./guest.js";
import { MAX_ANSWER_BYTES, type Mailbox } from "./mailbox.js";
import { type Address, type Command, FAMILIES, type Watch, WIRINGS } from "./protocol.js";

/** These are as in std/platform/common/types.ul. */
const WATCH_BYTES = 8;
const STARTED_BYTES = 16;
const SIGNAL_COUNT = 32;
const WAYS = { reading: 0, writing: 1 } as const;

export function callFunctions(guest: Guest, mailbox: Mailbox): Functions {
  return {
    ...socketFunctions(guest, mailbox),
    ...pollingFunctions(guest, mailbox),
    ...processFunctions(guest, mailbox),
  };
}

function socketFunctions(guest: Guest, mailbox: Mailbox): Functions {
  const addressOf = (family: number, host: number, length: number, port: number): Address => ({
    family: FAMILIES[family],
    host: guest.bytes(host, length).slice(),
    port,
  });
  return {
    listen: (family: number, host: number, length: number, port: number) =>
      mailbox.ask({ kind: "listen", address: addressOf(family, host, length, port) }),
    accept: (descriptor: number) => mailbox.ask({ kind: "accept", descriptor }),
    connect(family: number, host: number, length: number, port: number, datagrams: number, deadline: bigint) {
      const address = addressOf(family, host, length, port);
      return mailbox.ask({ kind: "connect", address, hasDatagrams: datagrams !== 0, deadline });
    },
    start_tls: (descriptor: number, name: number, length: number, deadline: bigint, buffer: number, size: number) =>
      mailbox.ask(
        { kind: "start tls", descriptor, name: guest.text(name, length), deadline },
        guest.bytes(buffer, size),
      ),
    read_now: (descriptor: number, address: number, count: number) =>
      mailbox.ask(
        { kind: "receive", descriptor, count: Math.min(count, MAX_ANSWER_BYTES) },
        guest.bytes(address, count),
      ),
    send_now(descriptor: number, address: number, count: number) {
      let sent = 0;
      do {
        const bytes = guest.bytes(address + sent, Math.min(count - sent, MAX_ANSWER_BYTES)).slice();
        const taken = mailbox.ask({ kind: "send", descriptor, bytes, hasMore: sent + bytes.length < count });
        if (taken < 0) return sent > 0 && taken === failure("EAGAIN") ? sent : taken;
        sent += taken;
      } while (sent < count);
      return sent;
    },
    shut_down: (descriptor: number, ways: number) =>
      mailbox.ask({ kind: "shut down", descriptor, reading: ways !== WAYS.writing, writing: ways !== WAYS.reading }),
    socket_address: (descriptor: number, remote: number, buffer: number, size: number) =>
      mailbox.ask({ kind: "address", descriptor, isRemote: remote !== 0 }, guest.bytes(buffer, size)),
    resolve: (host: number, length: number, deadline: bigint, buffer: number, size: number) =>
      mailbox.ask({ kind: "resolve", host: guest.text(host, length), deadline }, guest.bytes(buffer, size)),
  };
}

function pollingFunctions(guest: Guest, mailbox: Mailbox): Functions {
  return {
    wait_for(address: number, count: number, deadline: bigint) {
      const view = guest.view(address, WATCH_BYTES * count);
      const watchAt = (index: number): Watch => ({
        descriptor: view.getInt32(WATCH_BYTES * index, true),
        wanted: view.getInt16(WATCH_BYTES * index + 4, true),
      });
      const watches = Array.from({ length: count }, (_, index) => watchAt(index));
      const found = new Uint8Array(count);
      const result = mailbox.ask({ kind: "wait", watches, deadline }, found);
      for (const [index, events] of found.entries()) view.setInt16(WATCH_BYTES * index + 6, events, true);
      return result;
    },
    new_poller: () => mailbox.ask({ kind: "new poller" }),
    watch_once: (poller: number, descriptor: number, wanted: number, key: bigint) =>
      mailbox.tell({ kind: "watch once", poller, watch: { descriptor, wanted }, key }),
    next_ready: (poller: number, deadline: bigint, key: number) =>
      mailbox.ask({ kind: "next ready", poller, deadline }, guest.bytes(key, 8)),
  };
}

function processFunctions(guest: Guest, mailbox: Mailbox): Functions {
  return {
    change_folder: (path: number, length: number) =>
      mailbox.ask({ kind: "change folder", path: guest.text(path, length) }),
    /** NULs part the texts: the search path, the folder, the arguments, and then the environment. */
    start_child(
      texts: number,
      length: number,
      argumentCount: number,
      input: number,
      output: number,
      errors: number,
      leadsGroup: number,
      started: number,
    ) {
      const [searchPath, folder, ...rest] = guest.text(texts, length).split("\0");
      const command: Command = {
        args: rest.slice(0, argumentCount),
        searchPath,
        environment: rest.slice(argumentCount),
        folder,
        streams: [WIRINGS[input], WIRINGS[output], WIRINGS[errors]],
        leadsGroup: leadsGroup !== 0,
      };
      return mailbox.ask({ kind: "start child", command }, guest.bytes(started, STARTED_BYTES));
    },
    reap: (id: number, deadline: bigint) => mailbox.ask({ kind: "reap", id, deadline }),
    signal_process: (id: number, signal: number) => mailbox.ask({ kind: "signal", id, signal }),
    catch_signal(signal: number, address: number) {
      const counts = new Int32Array(guest.memory.buffer, address >>> 0, SIGNAL_COUNT);
      return mailbox.ask({ kind: "catch signal", signal, counts });
    },
    pass_on_signal: (signal: number) => mailbox.ask({ kind: "pass on signal", signal }),
  };
}

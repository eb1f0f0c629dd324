/** The script of each Worker that runs a program, or one thread of it, for a page. */
import { type BrowserJob, type BrowserReport, type BrowserSetting, type Lack, Tail } from "./browser-protocol.js";
import { runCommand, runThread, type System } from "./command.js";
import { Descriptors, TABLE_BYTES } from "./descriptors.js";
import { failure, refuse } from "./errors.js";
import { fileFunctions } from "./files.js";
import { Guest } from "./guest.js";
import { type Stream, sinkStream } from "./streams.js";
import { basicFunctions } from "./wasi.js";

const scope = globalThis as unknown as {
  onmessage(event: { data: BrowserJob }): void;
  postMessage(report: BrowserReport): void;
  readonly navigator: { readonly hardwareConcurrency: number };
};

/** So many writes go to the page at once. After those, one message in an interval takes all that has gathered. */
const BURST = 5000;
const INTERVAL_MILLISECONDS = 40;
/** A long write counts as one for each so many characters. */
const CHARACTERS_PER_WRITE = 200;

/** A running module lets no timer fire, so output that is held back leaves only with a later write, or a wait. */
class Outlet {
  #held = new Tail();
  #allowance = BURST;
  #sentAt = 0;

  stream(isError: boolean): Stream {
    const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
    const take = (bytes: Uint8Array): void => {
      this.#held.add({ isError, text: decoder.decode(bytes, { stream: true }) });
      this.#allowance -= 1 + bytes.length / CHARACTERS_PER_WRITE;
      if (this.#allowance >= 0 || performance.now() >= this.#sentAt + INTERVAL_MILLISECONDS) this.flush();
    };
    // The runtime writes to a terminal line by line.
    return { ...sinkStream(take), isTerminal: () => true };
  }

  flush(): void {
    const { pieces, isCut } = this.#held.trim();
    if (pieces.length > 0) scope.postMessage({ kind: "output", pieces, isCut });
    this.#held = new Tail();
    this.#sentAt = performance.now();
  }
}

const lacks = new Set<Lack>();

function tellOf(lack: Lack): void {
  if (!lacks.has(lack)) scope.postMessage({ kind: "lack", lack });
  lacks.add(lack);
}

function inputStream({ input, position }: BrowserSetting): Stream {
  const read = (into: Uint8Array): number => {
    if (input.length === 0) tellOf("input");
    const count = Math.min(into.length, input.length);
    const from = Atomics.load(position, 0) < input.length ? Atomics.add(position, 0, count) : input.length;
    const part = input.subarray(from, from + count);
    into.set(part);
    return part.length;
  };
  return { ...sinkStream(() => {}), read };
}

function lackOf(name: string): Lack {
  if (/child|reap|signal/.test(name)) return "processes";
  return /details|permissions|private|folder/.test(name) ? "files" : "network";
}

scope.onmessage = ({ data: job }) => {
  const { setting } = job;
  const guest = new Guest();
  const outlet = new Outlet();
  const streams = [inputStream(setting), outlet.stream(false), outlet.stream(true)];
  const basic = basicFunctions(guest, { args: setting.args, environment: {} });
  const system: System = {
    guest,
    wasi: {
      ...basic,
      ...fileFunctions(guest, new Descriptors(undefined, new ArrayBuffer(TABLE_BYTES), streams).openReserved()),
      poll_oneoff(...args: never[]): unknown {
        outlet.flush();
        return basic.poll_oneoff(...args);
      },
      // Any use of a path begins by asking which folders there are.
      fd_prestat_get(): never {
        tellOf("files");
        refuse("EBADF");
      },
    },
    extensions: {},
    standIn: (name: string) => (): number => {
      tellOf(lackOf(name));
      return failure("ENOTSUP");
    },
    cpuCount: () => scope.navigator.hardwareConcurrency,
    startThread(thread): boolean {
      scope.postMessage({ kind: "start", thread });
      return true;
    },
  };
  const ending = job.kind === "program" ? runCommand(job.bytes, system) : runThread(job.thread, system);
  outlet.flush();
  scope.postMessage(ending ?? { kind: "gone" });
};

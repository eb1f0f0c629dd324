/** One run of a program: a Worker for each of its threads. */
import type { BrowserJob, BrowserReport, BrowserSetting } from "../../../host/browser-protocol.js";
import type { Program } from "../model.js";

/** Each takes megabytes, and a browser ends the whole page when it has too many. */
const MAX_THREADS = 64;

export type Event = Exclude<BrowserReport, { kind: "start" | "gone" }>;

/** Split at spaces, except within quotes. */
function wordsOf(line: string): string[] {
  const words = line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

export class Process {
  readonly #workers = new Set<Worker>();
  readonly #setting: BrowserSetting;

  /** After an ending, `onEvent` is called no more. */
  constructor(
    private readonly script: string,
    { input, args }: Program,
    bytes: Uint8Array,
    private readonly onEvent: (event: Event) => void,
  ) {
    const position = new Int32Array(crossOriginIsolated ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
    this.#setting = { args: ["program", ...wordsOf(args)], input: new TextEncoder().encode(input), position };
    this.#start({ kind: "program", setting: this.#setting, bytes });
  }

  stop(): void {
    for (const worker of this.#workers) worker.terminate();
    this.#workers.clear();
  }

  #start(job: BrowserJob): void {
    const worker = new Worker(this.script);
    this.#workers.add(worker);
    worker.addEventListener("message", ({ data }: MessageEvent<BrowserReport>) => this.#receive(worker, data));
    worker.addEventListener("error", ({ message }) => this.#receive(worker, { kind: "trapped", reason: message }));
    worker.postMessage(job);
  }

  #receive(worker: Worker, report: BrowserReport): void {
    if (!this.#workers.has(worker)) return;
    switch (report.kind) {
      case "start":
        if (this.#workers.size < MAX_THREADS)
          this.#start({ kind: "thread", setting: this.#setting, thread: report.thread });
        else this.#receive(worker, { kind: "trapped", reason: `a browser runs at most ${MAX_THREADS} tasks at once` });
        return;
      case "gone":
        worker.terminate();
        this.#workers.delete(worker);
        return;
      case "exited":
      case "refused":
      case "trapped":
        this.stop();
        return this.onEvent(report);
      case "output":
      case "lack":
        return this.onEvent(report);
    }
  }
}

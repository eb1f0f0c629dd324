/** The Workers of one program: starting them, and stopping them all when it ends. */
import { createRequire } from "node:module";
import type * as NodeWasi from "node:wasi";
import { Worker } from "node:worker_threads";
import { engine } from "./engine.js";
import { type Gate, newGate, shut } from "./gate.js";
import { newMailbox } from "./mailbox.js";
import type { Message, WorkerData } from "./protocol.js";

/** Each takes about 10 MiB and some descriptors. Node does not always survive running out of either. */
const MAX_WORKERS = 1024;
/**
 * For the little JavaScript of the host. The default would end the process under a low `ulimit -v`, with no message of
 * ours.
 */
const CODE_RANGE_MIB = 16;

/** Takes a Worker's message, and the mailbox for an answer to it. */
type Receiver = (message: Message, mailbox: SharedArrayBuffer) => void;

export class Workers {
  readonly #script: string;
  readonly #receive: Receiver;
  readonly #running = new Map<Worker, Gate>();
  #isStopping = false;

  constructor(script: string, receive: Receiver) {
    this.#script = script;
    this.#receive = receive;
  }

  /** Throws if there can be no more. */
  start(stackSizeMb: number): Worker {
    if (this.#isStopping || this.#running.size >= MAX_WORKERS) throw new Error("no more threads may start");
    const gate = newGate();
    const mailbox = newMailbox();
    const worker = new Worker(this.#script, {
      eval: true,
      workerData: { gate, mailbox } satisfies WorkerData,
      // Left to Node, the Worker's streams would be piped to the process's, which makes those non-blocking.
      stdout: true,
      stderr: true,
      // A file may be handed to another task, and outlive the thread that opened it.
      trackUnmanagedFds: false,
      resourceLimits: { stackSizeMb, codeRangeSizeMb: CODE_RANGE_MIB },
    });
    this.#running.set(worker, gate);
    worker.on("exit", () => this.#running.delete(worker));
    worker.on("error", (error: Error) => this.#receive({ kind: "refused", reason: error.message }, mailbox));
    worker.on("message", (message: Message) => this.#receive(message, mailbox));
    return worker;
  }

  /** Afterwards `process.exit` ends the process at once, whatever the Workers were doing. */
  async stop(): Promise<void> {
    this.#isStopping = true;
    // A single one has ended the program itself.
    if (this.#running.size <= 1) return;
    const stoppable = [...this.#running].filter(([, gate]) => shut(gate));
    if (stoppable.length < this.#running.size) process.once("exit", exitWithoutJoining);
    await Promise.all(stoppable.map(([worker]) => worker.terminate()));
  }
}

/**
 * `process.exit` waits for each Worker. The `proc_exit` of Node's own WASI does not, but it crashes the process if a Worker
 * is still busy with Node's state, so each must have stopped or be held at its gate.
 */
function exitWithoutJoining(status: number): void {
  // Loading it queues a warning, which by now is never shown.
  const { WASI }: typeof NodeWasi = createRequire(process.execPath)("node:wasi");
  const wasi = new WASI({ version: "preview1", returnOnExit: false });
  wasi.initialize({ exports: { memory: new engine.Memory({ initial: 0, maximum: 0, shared: false }) } });
  wasi.wasiImport.proc_exit(status);
}

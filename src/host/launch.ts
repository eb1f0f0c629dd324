/** The main thread's side of running a program. It never blocks, so signals have their usual effect. */
import { isatty } from "node:tty";
import type { Worker } from "node:worker_threads";
import { TABLE_BYTES } from "./descriptors.js";
import { codeOf, failure, messageOf } from "./errors.js";
import { deliver } from "./mailbox.js";
import type { Answer, Ending, Job, Message, Request, Setting, Thread } from "./protocol.js";
import type { Services } from "./services/index.js";
import { TerminalInput, writeTerminal } from "./terminal.js";
import { Workers } from "./workers.js";

/** Twice the program's own large stack, so that a program that must survive an overflow fills that one first. */
const STACK_MIB = 512;
/** A further thread gets twice its own stack too, and this much for the functions that cannot recurse, and for ours. */
const SPARE_STACK_MIB = 8;
/** What a shell reports of a process that has aborted. */
const TRAPPED_STATUS = 134;

export interface RunOptions {
  readonly reportsToTestRunner?: boolean;
}

/** It is called at the program's first `Call`, since Node's modules for sockets and children take milliseconds to load. */
export type LoadServices = () => Promise<Services>;

export type Run = (bytes: Uint8Array, args: readonly string[], options?: RunOptions) => Promise<Ending>;

/** The first Worker starts at once, so it can get ready while the caller compiles. It runs one program. */
export function launch(workerScript: string, loadServices: LoadServices): Run {
  try {
    const supervisor = new Supervisor(workerScript, loadServices);
    return (bytes, args, options) => supervisor.run(bytes, args, options);
  } catch (error) {
    const reason = `the system refused a thread with a stack of ${STACK_MIB} MiB (${messageOf(error)})`;
    return async () => ({ kind: "refused", reason });
  }
}

/** Serves the requests of a program's threads until one of them ends it. */
class Supervisor {
  readonly #workers: Workers;
  readonly #first: Worker;
  readonly #input = new TerminalInput();
  readonly #loadServices: LoadServices;
  #services: Promise<Services> | undefined;
  #end: (ending: Ending) => void = () => {};
  readonly #ending = new Promise<Ending>((done) => {
    this.#end = done;
  });

  constructor(workerScript: string, loadServices: LoadServices) {
    this.#loadServices = loadServices;
    this.#workers = new Workers(workerScript, (message, mailbox) => this.#receive(message, mailbox));
    this.#first = this.#workers.start(STACK_MIB);
    this.#first.unref();
  }

  async run(
    bytes: Uint8Array,
    args: readonly string[],
    { reportsToTestRunner = false }: RunOptions = {},
  ): Promise<Ending> {
    const setting: Setting = {
      args,
      terminals: [0, 1, 2].map(isatty),
      relaysTerminals: process.platform === "win32",
      reportsToTestRunner,
      descriptors: new SharedArrayBuffer(TABLE_BYTES),
    };
    restoreUserSignal();
    this.#first.ref();
    this.#first.postMessage({ kind: "program", setting, bytes } satisfies Job);
    const ending = await this.#ending;
    await this.#workers.stop();
    await (await this.#services)?.finish();
    return ending;
  }

  async #receive(message: Message, mailbox: SharedArrayBuffer): Promise<void> {
    if (!("request" in message)) return this.#end(message);
    let answer: Answer;
    try {
      answer = await this.#serve(message.request);
    } catch (error) {
      answer = failure(codeOf(error) ?? "EIO");
    }
    if (message.kind === "request") deliver(mailbox, answer);
  }

  #serve(request: Request): Answer | Promise<Answer> {
    switch (request.kind) {
      case "read":
        return this.#input.read(request.count);
      case "write":
        return writeTerminal(request.descriptor, request.bytes);
      case "start":
        return Number(this.#startThread(request.setting, request.thread));
      case "change folder":
        process.chdir(request.path);
        return 0;
      default:
        this.#services ??= this.#loadServices();
        return this.#services.then((services) => services.serve(request));
    }
  }

  /** It does not wait until the Worker is ready, so several can get ready at once. */
  #startThread(setting: Setting, thread: Thread): boolean {
    try {
      const worker = this.#workers.start(Math.ceil((2 * thread.stackBytes) / 2 ** 20) + SPARE_STACK_MIB);
      worker.postMessage({ kind: "thread", setting, thread } satisfies Job);
      return true;
    } catch {
      return false;
    }
  }
}

/** Node answers SIGUSR1 by opening its debugger. Once a signal's last listener has gone, it has the system's default. */
function restoreUserSignal(): void {
  const ignore = (): void => {};
  process.on("SIGUSR1", ignore).off("SIGUSR1", ignore);
}

/** The exit status, and what to tell the user if the program did not end by itself. */
export function outcomeOf(ending: Ending, name: string): { status: number; complaint?: string } {
  switch (ending.kind) {
    case "exited":
      return { status: ending.status };
    case "refused":
      return { status: 1, complaint: `cannot run ${name}: ${ending.reason}` };
    case "trapped":
      return { status: TRAPPED_STATUS, complaint: `the program was ended by a trap: ${ending.reason}` };
  }
}

/** The main thread's side of running a program. It stays idle meanwhile, so signals have their usual effect. */
import { isatty } from "node:tty";
import { Worker } from "node:worker_threads";
import type { Ending, Job, Message } from "./protocol.js";
import { TerminalRelay } from "./terminal.js";

/** Twice the program's own large stack, so that a test program fills that one first. */
const STACK_MIB = 512;
/**
 * For the little JavaScript of the host. The default would end the process under a low `ulimit -v`, with no message of
 * ours.
 */
const CODE_RANGE_MIB = 16;
/** What a shell reports of a process that has aborted. */
const TRAPPED_STATUS = 134;

export interface RunOptions {
  readonly reportsToTestRunner?: boolean;
}

export type Run = (bytes: Uint8Array, args: readonly string[], options?: RunOptions) => Promise<Ending>;

/** The Worker starts at once, so it can get ready while the caller compiles. It runs one program. */
export function launch(workerScript: string): Run {
  try {
    return startWorker(workerScript);
  } catch (error) {
    const reason = `the system refused a thread with a stack of ${STACK_MIB} MiB (${(error as Error).message})`;
    return async () => ({ kind: "refused", reason });
  }
}

function startWorker(workerScript: string): Run {
  // Left to Node, the Worker's streams would be piped to the process's, which makes those non-blocking.
  const worker = new Worker(workerScript, {
    eval: true,
    stdout: true,
    stderr: true,
    resourceLimits: { stackSizeMb: STACK_MIB, codeRangeSizeMb: CODE_RANGE_MIB },
  });
  const relay = new TerminalRelay();
  const ending = new Promise<Ending>((done) => {
    worker.on("error", (error: Error) => done({ kind: "refused", reason: error.message }));
    worker.on("message", (message: Message) => {
      if (message.kind === "read" || message.kind === "write") void relay.serve(message);
      else done(message);
    });
  });
  worker.unref();
  return (bytes, args, { reportsToTestRunner = false } = {}) => {
    const mailbox = process.platform === "win32" ? relay.mailbox : undefined;
    worker.ref();
    worker.postMessage({ bytes, args, terminals: [0, 1, 2].map(isatty), mailbox, reportsToTestRunner } satisfies Job);
    return ending;
  };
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

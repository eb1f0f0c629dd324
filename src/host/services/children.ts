/** The children of the program. Node reaps each as soon as it ends, so its status is kept here until it is asked for. */
import type { ChildProcess } from "node:child_process";
import { refuse } from "../errors.js";
import type { Answer } from "../protocol.js";
import { signalName, signalNumber } from "./signals.js";
import { pollUntil, Subject } from "./waiting.js";

/** What is added to the number of a signal that has ended a child. */
const SIGNALLED = 256;
/** Above the number of any process on Linux or macOS. */
const ALIAS_STEP = 1 << 22;
/** Windows can only end a process, which Node does for each of these. */
const WINDOWS_SIGNALS: readonly NodeJS.Signals[] = ["SIGINT", "SIGQUIT", "SIGKILL", "SIGTERM"];

class Child extends Subject {
  constructor(readonly handle: ChildProcess) {
    super();
    handle.on("exit", () => this.changed());
    // It tells only of a signal that could not be sent, which `kill` returns too.
    handle.on("error", () => {});
  }

  /** Absent while it runs. */
  get ending(): number | undefined {
    const { exitCode, signalCode } = this.handle;
    if (signalCode !== null) return SIGNALLED + signalNumber(signalCode);
    // A status on Windows has 32 bits, and a failure must not turn into a success.
    return exitCode === null ? undefined : exitCode & 0xff || (exitCode === 0 ? 0 : 0xff);
  }
}

export class Children {
  readonly #unreaped = new Map<number, Child>();

  /** Gives its number. The system may have reused that of a child whose status still waits here. */
  add(handle: ChildProcess): number {
    let id = handle.pid ?? refuse("ECHILD");
    while (this.#unreaped.has(id)) id += ALIAS_STEP;
    this.#unreaped.set(id, new Child(handle));
    return id;
  }

  reap(id: number, deadline: bigint): Answer | Promise<Answer> {
    const child = this.#unreaped.get(id) ?? refuse("ECHILD");
    return pollUntil(deadline, [child], () => {
      if (child.ending !== undefined) this.#unreaped.delete(id);
      return child.ending;
    });
  }

  /** A negative `id` stands for a group, which may outlast its leader. */
  signal(id: number, signal: number): void {
    const name = signalName(signal);
    const child = this.#unreaped.get(Math.abs(id));
    if (id < 0 && process.platform !== "win32") process.kill(-(child?.handle.pid ?? -id), name);
    // The number of one that has ended may be another's by now.
    else if (child === undefined || child.ending !== undefined) refuse("ESRCH");
    else if (process.platform !== "win32") process.kill(child.handle.pid ?? id, name);
    else if (WINDOWS_SIGNALS.includes(name)) child.handle.kill(name);
    else refuse("ENOTSUP");
  }
}

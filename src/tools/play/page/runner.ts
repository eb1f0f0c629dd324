/** Run and Stop: builds the program, starts it, and says in plain words how it ended. */
import { signal } from "@preact/signals-core";
import type { Lack } from "../../../host/browser-protocol.js";
import type { Problem } from "../../view/model.js";
import type { Request } from "../model.js";
import type { Output } from "./output.js";
import { type Event, Process } from "./process.js";
import type { Remote } from "./remote.js";

const ELSEWHERE = "`ulpc run` on your own machine has them.";

const LACKS: Readonly<Record<Lack, string>> = {
  files: `A browser gives a program no files or folders. ${ELSEWHERE}`,
  network: `A browser gives a program no sockets. ${ELSEWHERE}`,
  processes: `A browser gives a program no child processes or signals. ${ELSEWHERE}`,
  input: "The program read its standard input, which is empty. Press Input to write some.",
};

const NO_SHARED_MEMORY =
  "This program has tasks, whose threads share memory. A browser allows that only if the page's server asks for it, as `ulpc play` does.";
const NO_C = "A browser cannot call C. `ulpc run` on your own machine can.";
const SMALL_STACK = "A browser's stack holds some thousands of calls, and that of a native program millions.";

function report({ position, severity, message, hints }: Problem): string {
  return [`${position}: ${severity}: ${message}\n`, ...hints.map((hint) => `  = ${hint}\n`)].join("");
}

export class Runner {
  readonly isRunning = signal(false);
  #process: Process | undefined;
  /** Stands for the run that is under way. */
  #ticket: object | undefined;

  constructor(
    private readonly compiler: Remote,
    private readonly script: string,
    private readonly output: Output,
  ) {}

  async run(request: Request): Promise<void> {
    const { output } = this;
    this.#end();
    const ticket = {};
    this.#ticket = ticket;
    this.isRunning.value = true;
    output.reset("Compiling…");
    const build = await this.compiler.ask("build", request);
    if (this.#ticket !== ticket) return;
    if (build === undefined) return this.#refuse();
    switch (build.kind) {
      case "failed": {
        const errors = build.problems.filter(({ severity }) => severity === "error");
        output.write([{ isError: true, text: errors.map(report).join("") }]);
        return this.#refuse(errors.some(({ message }) => message.includes("is a C function")) ? NO_C : undefined);
      }
      case "tests":
        return this.#refuse("These are tests, which `ulpc test` runs on your own machine.");
      case "built": {
        if (build.hasTasks && !crossOriginIsolated) return this.#refuse(NO_SHARED_MEMORY);
        output.setStatus("Running…");
        const started = performance.now();
        this.#process = new Process(this.script, request.program, build.bytes, (event) => this.#follow(event, started));
      }
    }
  }

  stop(): void {
    if (this.#ticket === undefined) return;
    if (this.#process === undefined) this.compiler.stop();
    this.#end();
    this.output.finish("Stopped.");
  }

  #end(): void {
    this.#process?.stop();
    [this.#process, this.#ticket] = [undefined, undefined];
    this.isRunning.value = false;
  }

  #refuse(reason?: string): void {
    this.#end();
    this.output.finish("The program was not run.");
    if (reason !== undefined) this.output.note(reason);
  }

  #follow(event: Event, started: number): void {
    const { output } = this;
    switch (event.kind) {
      case "output":
        return output.write(event.pieces, event.isCut);
      case "lack":
        return output.note(LACKS[event.lack]);
      case "exited": {
        this.#end();
        const seconds = ((performance.now() - started) / 1000).toFixed(2);
        const panic = output.finish(`Exited with status ${event.status} after ${seconds} s.`, event.status !== 0);
        if (panic?.includes("stack overflow")) output.note(SMALL_STACK);
        return;
      }
      case "refused":
        return this.#refuse(`This browser cannot start it: ${event.reason}.`);
      case "trapped":
        this.#end();
        output.finish(`The program was ended: ${event.reason}.`);
    }
  }
}

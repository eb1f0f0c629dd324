/**
 * Follows one run of a test program. The other side is std/runtime/testing.ul.
 *
 * The program reports on descriptor 3, where a test's own output cannot reach. A report is a letter, a length in four
 * bytes, low first, and that much text. With `s` and a name it asks whether to start that step, and waits for `y` or
 * `n`. With `f`, a step's number in four bytes, a position, a NUL and a message it fails that step, which is an earlier one
 * if a task has outlived its test. The top level is step 0. It also marks each start in its output.
 *
 * Two reports are numbers of eight bytes each: `b` has a sample of a benchmark, and `c` the counts for coverage so far.
 */
import { type Fault, newStep, type Step } from "./results.js";
import type { Test } from "./select.js";

/** Compiling with this defined makes the program speak the protocol, rather than report in plain text. */
export const RUNNER_DEFINE = "ulpc_test_runner";

const NUMBER_SIZE = 4;
const HEAD_SIZE = 1 + NUMBER_SIZE;
const STEP_MARK = "\0\x1eulpc step\x1e\0";
const START_UP = "top-level statements";
const CLEAN_UP = "clean-up";
const MAX_OUTPUT = 1 << 20;
const MAX_FAULTS = 100;

export interface Surroundings {
  /** The tests that are still to run. The transcript takes out each one that starts. */
  readonly waiting: Map<string, Test>;
  /** Turns the short path in a position into the one that the user knows. */
  locate(position: string): string;
  answer(run: boolean): void;
  clock(): number;
}

/** Takes bytes as strings with one character for each. */
export class Transcript {
  readonly #steps: Step[] = [newStep(START_UP, false)];
  /** By the program's numbers, which count the steps that were not run too. */
  readonly #offered: Step[] = [...this.#steps];
  readonly #outputs: string[] = [""];
  /** The latest. */
  counts: readonly number[] = [];
  #test: Test | undefined;
  #started: number;
  #reports = "";
  /** The end of the output so far, which may be the start of a mark. */
  #heldBack = "";

  constructor(private readonly surroundings: Surroundings) {
    this.#started = surroundings.clock();
  }

  get #current(): Step {
    return this.#steps[this.#steps.length - 1];
  }

  /** Whether the tests that still wait would get their turn in another run of the program. */
  get canResume(): boolean {
    return this.#current.isTest;
  }

  takeReport(bytes: string): void {
    this.#reports += bytes;
    while (this.#reports.length >= HEAD_SIZE) {
      const kind = this.#reports[0];
      const length = numberAt(this.#reports, 1);
      if (this.#reports.length < HEAD_SIZE + length) return;
      const payload = this.#reports.slice(HEAD_SIZE, HEAD_SIZE + length);
      this.#reports = this.#reports.slice(HEAD_SIZE + length);
      if (kind === "s") this.#start(decode(payload));
      else if (kind === "c") this.counts = wordsIn(payload);
      else if (kind === "b") {
        const [calls, nanoseconds, bytes] = wordsIn(payload);
        this.#current.samples.push({ calls, nanoseconds, bytes });
      } else {
        const { faults } = this.#offered[numberAt(payload, 0)] ?? this.#current;
        if (faults.length < MAX_FAULTS) faults.push(this.#fault(decode(payload.slice(NUMBER_SIZE, MAX_OUTPUT))));
      }
    }
  }

  takeOutput(bytes: string): void {
    const pieces = (this.#heldBack + bytes).split(STEP_MARK);
    const last = pieces.pop() ?? "";
    for (const piece of pieces) {
      this.#keep(piece);
      this.#outputs.push("");
    }
    this.#keep(last.slice(0, -STEP_MARK.length));
    this.#heldBack = last.slice(-STEP_MARK.length);
  }

  /** The program has ended: as it should if `trouble` is absent, and it had come to its clean-up. */
  finish(trouble: string | undefined): Step[] {
    const step = this.#current;
    const isExplained = !step.isTest && step.faults.length > 0;
    if (!isExplained && (trouble !== undefined || step.name !== CLEAN_UP)) {
      step.faults.push({ position: this.#test?.position, message: trouble ?? "the program ended early" });
    }
    step.milliseconds = this.surroundings.clock() - this.#started;
    this.#keep(this.#heldBack);
    for (const [index, each] of this.#steps.entries()) {
      const output = this.#outputs[index] ?? "";
      each.output = decode(output.slice(0, MAX_OUTPUT)) + (output.length > MAX_OUTPUT ? "\n[the rest is cut]\n" : "");
    }
    return this.#steps;
  }

  #keep(bytes: string): void {
    const last = this.#outputs.length - 1;
    if (this.#outputs[last].length <= MAX_OUTPUT) this.#outputs[last] += bytes;
  }

  #start(name: string): void {
    const { waiting, clock, answer } = this.surroundings;
    const isTest = /^(test|bench)_/.test(name);
    const isPrepared = this.#current.isTest || this.#steps.every((step) => step.faults.length === 0);
    const runs = !isTest || (isPrepared && waiting.has(name));
    if (runs) {
      this.#current.milliseconds = clock() - this.#started;
      this.#started = clock();
      this.#steps.push(newStep(name, isTest));
      this.#test = waiting.get(name);
      waiting.delete(name);
    }
    this.#offered.push(this.#current);
    answer(runs);
  }

  #fault(payload: string): Fault {
    const end = payload.indexOf("\0");
    const position = end > 0 ? this.surroundings.locate(payload.slice(0, end)) : this.#test?.position;
    return { position, message: payload.slice(end + 1) };
  }
}

function numberAt(bytes: string, start: number): number {
  return [3, 2, 1, 0].reduce((sum, at) => sum * 256 + bytes.charCodeAt(start + at), 0);
}

function wordsIn(bytes: string): number[] {
  const wordAt = (start: number): number => numberAt(bytes, start) + 2 ** 32 * numberAt(bytes, start + NUMBER_SIZE);
  return Array.from({ length: bytes.length / (2 * NUMBER_SIZE) }, (_, index) => wordAt(2 * NUMBER_SIZE * index));
}

function decode(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

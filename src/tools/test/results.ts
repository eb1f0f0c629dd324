/** What a run of tests found, and what every reporter must make of it. */
import { describeSamples, type Sample } from "./samples.js";

export interface Fault {
  /** `file:line:column`, if it is known. */
  readonly position: string | undefined;
  readonly message: string;
}

/** A test, or what runs around the tests: the module's statements, a `testsuite_` function, or its clean-up. */
export interface Step {
  readonly name: string;
  readonly isTest: boolean;
  readonly faults: Fault[];
  /** Only a benchmark has any. */
  readonly samples: Sample[];
  /** What it wrote to standard output and standard error. */
  output: string;
  milliseconds: number;
  /** It did not run, because what comes before the tests failed. */
  isSkipped: boolean;
}

export interface FileResult {
  readonly path: string;
  readonly buildMilliseconds: number;
  readonly steps: readonly Step[];
}

export type Outcome = "passed" | "failed" | "skipped";

export interface Reporter {
  /** Each gives the text to print. Files come in the order in which they were found. */
  begin(): string;
  file(result: FileResult): string;
  end(results: readonly FileResult[]): string;
}

export function newStep(name: string, isTest: boolean, faults: Fault[] = []): Step {
  return { name, isTest, faults, samples: [], output: "", milliseconds: 0, isSkipped: false };
}

export function outcomeOf(step: Step): Outcome {
  return step.faults.length > 0 ? "failed" : step.isSkipped ? "skipped" : "passed";
}

/** What runs around the tests counts only when it fails. */
export function counts(step: Step): boolean {
  return step.isTest || step.faults.length > 0;
}

export function tally(results: readonly FileResult[]): Record<Outcome, number> {
  const totals = { passed: 0, failed: 0, skipped: 0 };
  for (const step of results.flatMap(({ steps }) => steps).filter(counts)) totals[outcomeOf(step)]++;
  return totals;
}

export function runMilliseconds(results: readonly FileResult[]): number {
  return results.flatMap(({ steps }) => steps).reduce((sum, step) => sum + step.milliseconds, 0);
}

/** The figures of a benchmark that has passed, or else nothing. */
export function figuresOf({ samples, faults }: Step): string {
  return samples.length > 0 && faults.length === 0 ? describeSamples(samples) : "";
}

/** For a report that has no other place for the figures. */
export function outputWithFigures(step: Step): string {
  const figures = figuresOf(step);
  return figures === "" ? step.output : `${figures}\n${step.output}`;
}

export function describeFault({ position, message }: Fault): string {
  return position === undefined ? message : `${position}: ${message}`;
}

/** Spells out control characters, but for tabs and line breaks: neither a terminal nor XML may see them. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\u2028\u2029\ufffe\uffff]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length <= 2 ? `\\x${code.padStart(2, "0")}` : `\\u{${code}}`;
  });
}

export function prefixLines(prefix: string, text: string): string {
  const lines = text === "" ? [] : printable(text).replace(/\n$/, "").split("\n");
  return lines.map((line) => `${prefix}${line}\n`).join("");
}

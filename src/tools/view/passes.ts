/** Records each function after each pass. Passes change the module in place, so this must watch as they run. */
import type { Origin } from "../../ir/debug.js";
import type { Func, Module } from "../../ir/ir.js";
import { listFunction, Names } from "../../ir/print.js";
import * as passes from "../../opt/passes.js";
import type { FunctionHistory, Passes, Version } from "./model.js";
import type { Ranges } from "./ranges.js";

const PURPOSES: Passes["purposes"] = {
  lower: "The typed tree becomes SSA: blocks of simple instructions, each of which defines its value once.",
  ...Object.fromEntries(Object.values(passes).map(({ name, purpose }) => [name, purpose])),
  result: "What the optimiser hands to the back end. Step back to see how it came about.",
};

/** One run of a pass over the program. Its number is known only at the end. */
interface Step {
  readonly name: string;
}

class FunctionRecord {
  /** The last that it has been through. */
  step: Step | undefined;
  readonly #names = new Names();
  readonly #lines: { readonly text: string; readonly origin: Origin | undefined }[] = [];
  readonly #indices = new Map<string, number>();
  readonly #versions = new Map<Step, Omit<Version, "pass">>();
  #latest = "";

  constructor(readonly func: Func) {}

  record(step: Step, isPresent: boolean): void {
    const { head, blocks } = listFunction(this.func, this.#names);
    const version = {
      head,
      blocks: (isPresent ? blocks : []).map(({ label, successors, lines }) => ({
        label,
        lines: lines.map((line) => this.#indexOf(line.text, line.origin)),
        successors,
      })),
    };
    const fingerprint = JSON.stringify(version);
    if (fingerprint !== this.#latest) this.#versions.set(step, version);
    this.#latest = fingerprint;
    this.step = step;
  }

  history(ranges: Ranges, steps: readonly Step[]): FunctionHistory {
    const { name, origin } = this.func;
    const lines = this.#lines.map((line) => ({ text: line.text, ...ranges.link(line.origin) }));
    const range = ranges.of(origin);
    const versions = Array.from(this.#versions, ([step, version]) => ({ pass: steps.indexOf(step), ...version }));
    const isOwnLine = (index: number): boolean => ranges.isWritten(this.#lines[index].origin);
    const firstOwn = ranges.isWritten(origin)
      ? versions[0]
      : versions.find(({ blocks }) => blocks.some((block) => block.lines.some(isOwnLine)));
    return { name, range, ownFrom: firstOwn?.pass, lines, versions };
  }

  #indexOf(text: string, origin: Origin | undefined): number {
    const key = `${origin?.start} ${origin?.end} ${origin?.calls?.at(-1)?.start} ${text}`;
    const index = this.#indices.get(key) ?? this.#lines.push({ text, origin }) - 1;
    this.#indices.set(key, index);
    return index;
  }
}

/**
 * The optimiser takes a function through many passes before it turns to the next, and not all through the same ones.
 * The page wants one list, so this keeps a list of steps in which each function's own passes stand in their order.
 */
export class PassRecorder {
  readonly #steps: Step[] = [];
  readonly #records = new Map<Func, FunctionRecord>();
  /** The last step that saw the whole program. */
  #barrier = -1;

  record(name: string, module: Module, func?: Func): void {
    if (func !== undefined) {
      const record = this.#recordOf(func);
      record.record(this.#stepAfter(record.step, name), true);
      return;
    }
    const step = { name };
    this.#barrier = this.#steps.push(step) - 1;
    const present = new Set(module.functions.filter(({ linkage }) => linkage !== "external"));
    for (const each of present) this.#recordOf(each);
    for (const [each, record] of this.#records) record.record(step, present.has(each));
  }

  /** The program's own functions come first, in the order of the source. */
  describe(ranges: Ranges): Passes | undefined {
    if (this.#steps.length === 0) return undefined;
    const functions = Array.from(this.#records.values(), (record) => record.history(ranges, this.#steps));
    const placeOf = ({ range, ownFrom }: FunctionHistory): number =>
      range !== undefined && range[1] > 0 ? range[0] : Number.MAX_SAFE_INTEGER - Number(ownFrom !== undefined);
    functions.sort((a, b) => placeOf(a) - placeOf(b));
    return { names: [...this.#steps.map(({ name }) => name), "result"], purposes: PURPOSES, functions };
  }

  #recordOf(func: Func): FunctionRecord {
    const record = this.#records.get(func) ?? new FunctionRecord(func);
    this.#records.set(func, record);
    return record;
  }

  #stepAfter(previous: Step | undefined, name: string): Step {
    const from = 1 + (previous === undefined ? this.#barrier : this.#steps.indexOf(previous));
    const known = this.#steps.find((step, index) => index >= from && step.name === name);
    if (known !== undefined) return known;
    const step = { name };
    this.#steps.splice(from, 0, step);
    return step;
  }
}

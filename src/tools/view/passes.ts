/** Records each function after each pass. Passes change the module in place, so this must watch as they run. */
import type { Func, Module } from "../../ir/ir.js";
import { listFunction, Names } from "../../ir/print.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { FunctionHistory, Passes, Version } from "./model.js";
import { rangeIn } from "./ranges.js";

class FunctionRecord {
  readonly #names = new Names();
  readonly #lines: { readonly text: string; readonly origin: Span | undefined }[] = [];
  readonly #indices = new Map<string, number>();
  readonly #versions: Version[] = [];
  #latest = "";

  constructor(readonly func: Func) {}

  record(pass: number, isPresent: boolean): void {
    const listing = listFunction(this.func, this.#names);
    const blocks = (isPresent ? listing.blocks : []).map(({ label, successors, lines }) => ({
      label,
      lines: lines.map((line) => this.#indexOf(line.text, line.origin)),
      successors,
    }));
    const fingerprint = JSON.stringify([listing.head, blocks]);
    if (fingerprint !== this.#latest) this.#versions.push({ pass, head: listing.head, blocks });
    this.#latest = fingerprint;
  }

  history(file: SourceFile): FunctionHistory {
    const { name, origin } = this.func;
    const lines = this.#lines.map((line) => ({ text: line.text, range: rangeIn(file, line.origin) }));
    const range = rangeIn(file, origin);
    const isOwn = range !== undefined || (origin === undefined && lines.some((line) => line.range !== undefined));
    return { name, range, isOwn, lines, versions: this.#versions };
  }

  #indexOf(text: string, origin: Span | undefined): number {
    const key = `${origin?.start} ${origin?.end} ${text}`;
    const index = this.#indices.get(key) ?? this.#lines.push({ text, origin }) - 1;
    this.#indices.set(key, index);
    return index;
  }
}

export class PassRecorder {
  readonly #passNames: string[] = [];
  readonly #records = new Map<Func, FunctionRecord>();

  record(name: string, module: Module): void {
    const pass = this.#passNames.push(name) - 1;
    const present = new Set(module.functions.filter((func) => func.linkage !== "external"));
    for (const func of present) if (!this.#records.has(func)) this.#records.set(func, new FunctionRecord(func));
    for (const [func, record] of this.#records) record.record(pass, present.has(func));
  }

  /** The file's own functions come first, in its order. */
  describe(file: SourceFile): Passes | undefined {
    if (this.#passNames.length === 0) return undefined;
    const functions = Array.from(this.#records.values(), (record) => record.history(file));
    const placeOf = ({ range }: FunctionHistory): number => range?.[0] ?? file.text.length;
    functions.sort((a, b) => Number(b.isOwn) - Number(a.isOwn) || placeOf(a) - placeOf(b));
    return { names: this.#passNames, functions };
  }
}

/** Counts how often the code at each probe runs. The runtime sends the counts to the test runner. */
import { word } from "../ir/data.js";
import { type Access, ANYWHERE, type Data } from "../ir/ir.js";
import type { SourceFile, Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import type { Frame } from "./frame.js";
import type { Unit } from "./unit.js";

const COUNTER_BYTES = 8;

export class Counters {
  /** The probes that some code has, each with the index of its counter. */
  readonly indexes = new Map<Span, number>();
  /** For each offset of a file, the innermost probe that covers it. */
  readonly #probes = new Map<SourceFile, (Span | undefined)[]>();
  #data: Data | undefined;

  constructor(probes: readonly Span[]) {
    for (const probe of probes.toSorted((a, b) => a.start - b.start || b.end - a.end)) {
      const { file, start, end } = probe;
      remembered(this.#probes, file, () => new Array(file.text.length)).fill(probe, start, end);
    }
  }

  /** For code that runs at another time than the statement that it stands in, and so must not count that again. */
  countedAround({ file, start }: Span): Set<Span> {
    const probe = this.#probes.get(file)?.[start];
    return new Set(probe && [probe]);
  }

  /** Their size in a word, and then the counters. Tasks share them without a lock, so a count may fall short. */
  dataIn(unit: Unit): Data {
    this.#data ??= unit.hasTasks ? unit.addSharedData("counters", 8, []) : unit.addData("counters", 8, true, []);
    return this.#data;
  }

  /** Of the nodes within a probe, the first to be lowered is the first to run. */
  count({ builder, unit, counted }: Frame, { file, start }: Span): void {
    const probe = this.#probes.get(file)?.[start];
    if (probe === undefined || counted.has(probe)) return;
    counted.add(probe);
    const index = remembered(this.indexes, probe, () => this.indexes.size);
    const access: Access = { cell: "i64", offset: (index + 1) * COUNTER_BYTES, region: ANYWHERE };
    const address = builder.address(this.dataIn(unit));
    builder.store(address, access, builder.op("add", "i64", builder.load(address, access), builder.integer("i64", 1)));
  }

  /** Call it after all code is lowered. */
  finish(): Span[] {
    const size = this.indexes.size * COUNTER_BYTES;
    if (this.#data) this.#data.parts = [word(size), { kind: "zeros", size: Math.max(size, COUNTER_BYTES) }];
    return [...this.indexes.keys()];
  }
}

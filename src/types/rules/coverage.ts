/**
 * Exhaustiveness and redundancy checking: finds the values that no pattern of a match takes, and the patterns that no
 * value reaches.
 *
 * Every way to build a value is numbered: `false` and `true`, `none` and content, the variants of an enum, an integer
 * itself. A pattern is then a range of numbers, with patterns for its parts. The patterns are the rows of a matrix. Its
 * first column is split at the ends of all its ranges, so the same rows match every value of one piece, and the search
 * goes on with those rows.
 */
import { MAX_COVERAGE_STEPS } from "../declarations/limits.js";
import { enumShape } from "../declarations/records.js";
import { BOOL, type Type } from "../model/type.js";
import type { Checker } from "../state/checker.js";

export type Shape =
  | { readonly kind: "any" }
  | { readonly kind: "range"; readonly low: bigint; readonly high: bigint; readonly parts: readonly Shape[] };

export const ANYTHING: Shape = { kind: "any" };

export function single(number: bigint, parts: readonly Shape[]): Shape {
  return { kind: "range", low: number, high: number, parts };
}

export interface Coverage {
  /** Examples of the values that no row matches, written as patterns. */
  readonly missing: string[];
  /** The indexes of the rows that some value reaches. */
  readonly reached: ReadonlySet<number>;
}

interface Row {
  readonly index: number;
  readonly columns: readonly Shape[];
}

export const MAX_MISSING = 6;
/** Stands for the number of values of a type, such as `string`, that patterns can never list in full. */
const ENDLESS = 1n << 64n;

/** Gives nothing if the patterns are too involved. */
export function checkCoverage(checker: Checker, type: Type, shapes: ReadonlyMap<number, Shape>): Coverage | undefined {
  const search = new Search(checker);
  const rows = [...shapes].map(([index, shape]) => ({ index, columns: [shape] }));
  // With no rows the answer would be just `_`. A row that matches nothing makes the search name the missing values.
  if (rows.length === 0) rows.push({ index: -1, columns: [{ kind: "range", low: 1n, high: 0n, parts: [] }] });
  const missing = search.run(rows, [type]);
  return search.steps > MAX_COVERAGE_STEPS
    ? undefined
    : { missing: missing.map(([text]) => text), reached: search.reached };
}

class Search {
  readonly reached = new Set<number>();
  steps = 0;

  constructor(private readonly checker: Checker) {}

  /** Gives the values that no row matches, each as one pattern for each column. */
  run(rows: readonly Row[], types: readonly Type[]): string[][] {
    this.steps += (rows.length + 1) * (types.length + 1);
    if (rows.length === 0) return [types.map(() => "_")];
    if (this.steps > MAX_COVERAGE_STEPS) return [];
    if (rows[0].columns.every(({ kind }) => kind === "any")) {
      this.reached.add(rows[0].index);
      return [];
    }
    const [type, ...others] = types;
    const wild = rows.filter(({ columns }) => columns[0].kind === "any");
    let missingFromWild: string[][] | undefined;
    const runWild = (): string[][] =>
      this.run(
        wild.map(({ index, columns }) => ({ index, columns: columns.slice(1) })),
        others,
      );
    if (wild.length === rows.length) return runWild().map((rest) => ["_", ...rest]);
    const missing: string[][] = [];
    for (const { low, high, taken } of this.#cut(type, rows)) {
      const partTypes = this.#partsOf(type, low);
      const blanks = partTypes.map(() => ANYTHING);
      if (taken.length === wild.length) missingFromWild ??= runWild();
      const open = ({ index, columns: [head, ...rest] }: Row): Row => ({
        index,
        columns: [...(head.kind === "any" ? blanks : head.parts), ...rest],
      });
      const found =
        taken.length === wild.length
          ? (missingFromWild ?? []).map((rest) => [...blanks.map(() => "_"), ...rest])
          : this.run(taken.map(open), [...partTypes, ...others]);
      for (const columns of found.slice(0, MAX_MISSING + 1 - missing.length)) {
        missing.push([
          this.#show(type, low, high, columns.slice(0, partTypes.length)),
          ...columns.slice(partTypes.length),
        ]);
      }
    }
    return missing;
  }

  #cut(type: Type, rows: readonly Row[]): { low: bigint; high: bigint; taken: Row[] }[] {
    const [least, most] = this.#domain(type);
    const cuts = new Set([least, most + 1n]);
    // Each variant is named by itself when it is missing.
    if (type.kind !== "integer" && most < ENDLESS) for (let number = least; number <= most; number++) cuts.add(number);
    for (const {
      columns: [head],
    } of rows) {
      if (head.kind === "range" && head.low <= head.high) cuts.add(head.low).add(head.high + 1n);
    }
    const starts = [...cuts].sort((a, b) => (a < b ? -1 : 1));
    const places = new Map(starts.map((start, index) => [start, index]));
    const pieces = starts.slice(1).map((end, index) => ({ low: starts[index], high: end - 1n, taken: [] as Row[] }));
    for (const row of rows) {
      const [head] = row.columns;
      if (head.kind === "range" && head.low > head.high) continue;
      const [from = 0, to = 0] =
        head.kind === "any" ? [0, pieces.length] : [places.get(head.low), places.get(head.high + 1n)];
      this.steps += to - from;
      if (this.steps > MAX_COVERAGE_STEPS) return [];
      for (let index = from; index < to; index++) pieces[index].taken.push(row);
    }
    return pieces;
  }

  #domain(type: Type): [bigint, bigint] {
    if (type.kind === "integer") return [type.min, type.max];
    if (type.kind === "tuple") return [0n, 0n];
    if (type === BOOL || type.kind === "option") return [0n, 1n];
    const shape = type.kind === "enum" ? enumShape(this.checker, type) : undefined;
    return [0n, shape && shape.style !== "flags" ? BigInt(shape.variants.length - 1) : ENDLESS];
  }

  #partsOf(type: Type, number: bigint): readonly Type[] {
    if (type.kind === "tuple" || (type.kind === "option" && number === 1n)) return type.parts;
    const shape = type.kind === "enum" ? enumShape(this.checker, type) : undefined;
    return shape?.style === "union" ? shape.variants[Number(number)].payload.map((field) => field.type) : [];
  }

  #show(type: Type, low: bigint, high: bigint, parts: readonly string[]): string {
    if (type.kind === "integer") {
      const bound = (number: bigint): string =>
        type.bits < 32 || number === 0n
          ? `${number}`
          : number === type.min
            ? `${type.name}.min`
            : number === type.max
              ? `${type.name}.max`
              : `${number}`;
      return low === high ? bound(low) : `${bound(low)}..=${bound(high)}`;
    }
    if (type.kind === "tuple") return `(${parts.join(", ")})`;
    if (type.kind === "option") return low === 0n ? "none" : parts[0];
    if (type === BOOL) return String(low === 1n);
    const shape = type.kind === "enum" ? enumShape(this.checker, type) : undefined;
    if (!shape || shape.style === "flags") return "_";
    const { name } = shape.variants[Number(low)];
    return parts.length > 0 ? `${name}(${parts.join(", ")})` : name;
  }
}

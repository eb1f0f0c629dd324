/** What the tests of the loop passes share: arrays as lowering makes them, a counted loop, and a look at the result. */
import { Dominators } from "../../src/ir/dominators.js";
import type { Value } from "../../src/ir/ir.js";
import { Loops } from "../../src/ir/loops.js";
import { simplify } from "../../src/opt/simplify.js";
import { f, moduleAfter, type Step } from "./support.js";

export const CONTEXT = `
region length < sealed nonnegative field
region data < sealed field elements 4 [i32 +8 length]
region row_count < sealed nonnegative field
region row_data < sealed field elements 8 [i32 +8 row_count]
region int element
region other element
region row element
region field < sealed field
region maybe < sealed field nullable
region payload < sealed
func @panic() external noreturn cold
func @log() external`;

/** `for i in start..n`, whose body begins in the block `body` and ends where it jumps to `step`. */
export function counted(params: string, body: string, { start = "0", phis = "", result = "i" } = {}): string {
  return f(
    `(n i32, ${params}) -> (i32)`,
    `jump head
     head: i = phi.i32 start ${start}, step next; ${phis}
       more = slt.i32 i, n; branch more, body, done
     body: ${body}; jump step
     step: next = add.i32 i, 1; jump head
     done: return ${result}`,
  );
}

/** Defines `name` as the address of an element. */
export function element(name: string, data: string, index: string, log = 2): string {
  return `${name}_wide = zext.i64 ${index}; ${name}_bytes = shl.i64 ${name}_wide, ${log}; ${name} = offset.i64 ${data}, ${name}_bytes`;
}

export function inBounds(name: string, index: string, length: string): string {
  return `${name} = ult.i32 ${index}, ${length}; check ${name}, @panic()`;
}

/**
 * The operations in each loop of `@f`, and outside them. An access is named with its region, and a packed one by its
 * own.
 */
export interface Outcome {
  readonly outside: string[];
  /** In the order in which they run. */
  readonly loops: string[][];
  readonly fallbacks: string[][];
}

function nameOf(value: Value): string {
  if (value.op === "packed") return value.aux;
  return value.op === "load" || value.op === "store" ? `${value.op} ${value.aux.region.name}` : value.op;
}

export function outcome(text: string, ...steps: Step[]): Outcome {
  const { functions } = moduleAfter(`${CONTEXT}\n${text}`, ...steps, simplify);
  const [func] = functions.filter(({ name }) => name === "f");
  const loops = new Loops(func, new Dominators(func));
  const valuesIn = (loop: unknown): string[] =>
    func.blocks.filter((block) => loops.of(block) === loop).flatMap(({ values }) => values.map(nameOf));
  const all = loops.all.toReversed();
  return {
    outside: valuesIn(undefined),
    loops: all.filter(({ header }) => !header.isCold).map(valuesIn),
    fallbacks: all.filter(({ header }) => header.isCold).map(valuesIn),
  };
}

export function count(operations: readonly string[], wanted: string): number {
  return operations.filter((name) => name === wanted).length;
}

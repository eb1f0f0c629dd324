/** Gives a random module tasks, without changing what it writes. */
import { Builder, newFunction, newValue } from "../../src/ir/builder.js";
import type { AtomicOp, Data, Func, Module, Value } from "../../src/ir/ir.js";
import { placeTaskData } from "../../src/ir/task-data.js";
import type { Rng } from "../random/rng.js";

function zeros(name: string, size: number, isShared = false): Data {
  return { kind: "data", name, align: 16, isWritable: true, isShared, parts: [{ kind: "zeros", size }] };
}

/** The data moves into a block, near its start or far from it, and aligned accesses to an `i32` become atomic. */
export function addTasks(module: Module, rng: Rng): void {
  const start = zeros("start", rng.pick([16, 700_000]));
  const [end, mainBlock] = [zeros("end", 16), zeros("block", 0, true)];
  module.data.push(start, end, mainBlock);
  module.tasks = { start, end, mainBlock, offsets: new Map() };
  for (const func of module.functions) {
    for (const block of func.blocks) block.values = block.values.flatMap((value) => asAtomic(func, value, rng));
  }
  if (module.entry) {
    module.entry = swappingIn(mainBlock, module.entry);
    module.functions.unshift(module.entry);
  }
  placeTaskData(module);
}

/** A function that swaps the block may not use it. */
function swappingIn(block: Data, inner: Func): Func {
  const builder = new Builder(newFunction("outer", inner.params, []));
  builder.op("swapTaskData", "i64", builder.address(block));
  builder.call(inner, builder.params);
  builder.unreachable();
  builder.finish();
  return builder.func;
}

function asAtomic(func: Func, value: Value, rng: Rng): Value[] {
  if (value.op !== "load" && value.op !== "store") return [value];
  const { block, aux, args } = value;
  const isAligned = (args[0].op === "address" || args[0].op === "slot") && aux.offset % 4 === 0;
  if (aux.cell !== "i32" || !isAligned) return [value];
  const offset = newValue(func, block, "const", "i64", [], BigInt(aux.offset), undefined);
  const word = newValue(func, block, "offset", "i64", [args[0], offset], undefined, undefined);
  const zero = newValue(func, block, "const", "i32", [], 0n, undefined);
  const atomic = (op: AtomicOp, ...operands: Value[]) => ({
    op: "atomic",
    type: op === "store" ? "void" : "i32",
    args: [word, ...operands],
    aux: op,
  });
  const choices =
    value.op === "load"
      ? [atomic("load"), atomic("add", zero), atomic("compareExchange", zero, zero)]
      : [atomic("store", args[1]), atomic("exchange", args[1])];
  return [offset, word, zero, Object.assign(value, rng.pick(choices))];
}

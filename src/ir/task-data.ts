/** Lays out the block of data that each task has to itself, and addresses that data relative to the block. */
import { alignUp } from "../source/bytes.js";
import { isTaskData, sizeOf, word } from "./data.js";
import type { Data, DataPart, Module, TaskData } from "./ir.js";

/** It runs after the optimiser, to which task data is data like any other: no task can reach another's. */
export function placeTaskData(module: Module): void {
  const { tasks } = module;
  if (tasks === undefined) return;
  const { offsets, mainBlock } = tasks;
  mainBlock.parts = [{ kind: "zeros", size: assignOffsets(module, tasks) }];
  module.data = module.data.filter((data) => !offsets.has(data));
  for (const data of module.data) data.parts = data.parts.map((part) => withOffset(part, offsets));
  for (const func of module.functions) {
    for (const block of func.blocks) {
      for (const value of block.values) {
        const offset = value.op === "address" && value.aux.kind === "data" ? offsets.get(value.aux) : undefined;
        if (offset !== undefined) Object.assign(value, { op: "taskAddress", aux: offset });
      }
    }
  }
}

/** Small data comes first, so that it shares a page and has short offsets. Gives the size of the block. */
function assignOffsets(module: Module, { start, end, offsets }: TaskData): number {
  const inner = module.data.filter((data) => isTaskData(data) && data !== start && data !== end);
  let size = 0;
  for (const data of [start, ...inner.sort((a, b) => sizeOf(a) - sizeOf(b)), end]) {
    const offset = alignUp(size, data.align);
    offsets.set(data, offset);
    size = offset + sizeOf(data);
  }
  return size;
}

function withOffset(part: DataPart, offsets: ReadonlyMap<Data, number>): DataPart {
  const offset = part.kind === "address" && part.target.kind === "data" ? offsets.get(part.target) : undefined;
  return offset === undefined ? part : word(offset);
}

/**
 * Dead code elimination, by mark and sweep. It also removes copies, renumbers the values and rebuilds the summary.
 *
 * A value is live if it has an effect, controls an exit, or is an operand of a live value, so dead cycles of phis go
 * too. Exits always stay, since a loop that computes nothing may still never end. An allocation does not count as an
 * effect, since running out of memory is not part of a program's meaning.
 */
import { table } from "../ir/cfg.js";
import type { Func, Value } from "../ir/ir.js";
import { type Body, FunctionSummary } from "./body.js";
import { behaviourOf, resolve } from "./values.js";

export function eliminateDeadCode(body: Body): void {
  const { func } = body;
  const isLive = markLive(body);
  const summary = new FunctionSummary();
  let count = 0;
  for (const block of func.blocks) {
    const { values } = block;
    let kept = 0;
    for (const value of values) {
      if (isLive[value.id]) {
        values[kept++] = value;
        value.id = count++;
        record(value, summary, func);
      } else if (block === body.entry) {
        body.forget(value);
      }
    }
    if (kept < values.length) values.length = kept;
    if (block.successors.length > 1) summary.size += block.successors.length - 1;
  }
  func.valueCount = count;
  body.summary = summary;
}

function markLive({ func }: Body): boolean[] {
  const isLive = table(func.valueCount, false);
  const pending: Value[] = [];
  for (const block of func.blocks) {
    for (const value of block.values) {
      if (behaviourOf(value.op) !== "effect" || (value.op === "call" && value.aux.role === "allocate")) continue;
      isLive[value.id] = true;
      pending.push(value);
    }
    markOperands(block.controls, isLive, pending);
  }
  for (let value = pending.pop(); value !== undefined; value = pending.pop()) markOperands(value.args, isLive, pending);
  return isLive;
}

function markOperands(operands: Value[], isLive: boolean[], pending: Value[]): void {
  for (let index = 0; index < operands.length; index++) {
    const operand = resolve(operands[index]);
    operands[index] = operand;
    if (isLive[operand.id]) continue;
    isLive[operand.id] = true;
    if (operand.args.length > 0) pending.push(operand);
  }
}

function record(value: Value, summary: FunctionSummary, func: Func): void {
  switch (value.op) {
    case "const":
    case "phi":
    case "param":
    case "fconst":
    case "offset":
    case "zext":
    case "trunc":
      return;
    case "result":
    case "address":
      summary.memoryOperations.push(value);
      return;
  }
  summary.size++;
  const behaviour = behaviourOf(value.op);
  if (behaviour === "pure" || behaviour === "partial") return;
  summary.memoryOperations.push(value);
  switch (value.op) {
    case "load":
      summary.loads++;
      break;
    case "store":
      summary.stores++;
      break;
    case "check":
      summary.checks++;
      break;
    case "call":
    case "callIndirect":
    case "syscall":
    case "callForeign":
    case "cloneThread":
      summary.size += value.args.length;
      if (value.op === "callIndirect") summary.indirectCalls++;
      else if (value.aux === func) summary.selfCalls++;
      else if (value.aux?.role === "allocate") summary.objects++;
      break;
    case "slot":
      summary.objects++;
      break;
    case "flushedStack":
    case "framePointer":
    case "switchStack":
    case "syscallOnStack":
      summary.needsFrame = true;
      break;
    case "swapTaskData":
      summary.needsFrame = true;
      summary.swapsTaskData = true;
      break;
  }
}

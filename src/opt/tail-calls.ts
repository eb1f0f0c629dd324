/**
 * Tail call elimination: turns a function's calls of itself in tail position into a loop. It also takes a call whose
 * result is only added to or multiplied by an integer, by introducing an accumulator. Those operations wrap, so they
 * are associative.
 *
 * A runaway recursion must still overflow the stack. So the loop counts its iterations, and overflows the stack on
 * purpose after more of them than the stack could have held.
 */
import { Builder, newFunction } from "../ir/builder.js";
import { phisOf, removePredecessor, setJump, splitEdge } from "../ir/cfg.js";
import type { Block, Func, Value, ValueOf } from "../ir/ir.js";
import { Body } from "./body.js";
import type { Program } from "./program.js";
import { behaviourOf, integerOf, replace } from "./values.js";

/** More calls than fit on the stack: it has 256 MiB, and a frame takes at least 8 bytes on any target. */
const MOST_ITERATIONS = 1n << 25n;

type Combiner = "add" | "mul";

interface TailCall {
  readonly call: ValueOf<"call">;
  /** What is done to the call's result before it is returned. */
  readonly step: { readonly op: Combiner; readonly operand: Value } | undefined;
}

export function eliminateTailCalls(body: Body, program: Program): boolean {
  const { func, summary, entry } = body;
  // The next iteration would reuse a slot whose address may have been passed on.
  if (summary.selfCalls === 0 || summary.needsFrame || entry.values.some(({ op }) => op === "slot")) return false;
  const found = func.blocks.flatMap((block) => findTailCall(func, block) ?? []);
  const combiner = found.find(({ step }) => step !== undefined)?.step?.op;
  const tails = found.filter(({ step }) => step === undefined || step.op === combiner);
  if (tails.length === 0) return false;
  const isCounted = tails.length === summary.selfCalls || !isBounded(body, tails);

  const header = splitEdge(func, entry, entry.successors[0]);
  const params = entry.values.filter((value) => value.op === "param");
  const carried = params.map((param) => {
    const index = param.aux;
    const phi = body.op(header, "phi", param.type, body.addLike(entry, param, []));
    replace(param, phi);
    return { phi, index };
  });
  const [type] = func.results;
  const total = combiner && body.op(header, "phi", type, body.constant(type, combiner === "add" ? 0n : 1n));
  const iterations = isCounted ? body.op(header, "phi", "i32", body.constant("i32", MOST_ITERATIONS)) : undefined;

  for (const { call, step } of tails) {
    const { block } = call;
    block.values = block.values.filter((value) => value !== call && !usesResult(value, call));
    for (const { phi, index } of carried) phi.args.push(call.args[index]);
    total?.args.push(step ? body.op(block, step.op, type, total, step.operand) : total);
    iterations?.args.push(countIteration(body, block, iterations, program));
    for (const successor of block.successors) removePredecessor(successor, block);
    setJump(block, header);
    header.predecessors.push(block);
  }
  for (const block of func.blocks) {
    if (combiner && total && block.exit === "return") {
      block.controls = [body.op(block, combiner, type, total, block.controls[0])];
    }
  }
  body.graphChanged();
  return true;
}

function isResultOf(value: Value, call: Value): boolean {
  return value.op === "result" && value.args[0] === call;
}

function usesResult(value: Value, call: Value): boolean {
  return isResultOf(value, call) || value.args.some((arg) => isResultOf(arg, call));
}

/** What the function returns after this block, if it returns without running anything else. */
function returnedAfter(block: Block): Value[] | undefined {
  if (block.exit === "return") return block.controls;
  const [next] = block.successors;
  if (block.exit !== "jump" || next.exit !== "return" || phisOf(next).length < next.values.length) return undefined;
  const edge = next.predecessors.indexOf(block);
  return next.controls.map((value) => (value.block === next ? value.args[edge] : value));
}

function findTailCall(func: Func, block: Block): TailCall | undefined {
  const position = block.values.findLastIndex(({ op }) => op === "load" || behaviourOf(op) === "effect");
  const call = block.values.at(position);
  if (call?.op !== "call" || call.aux !== func) return undefined;
  const returned = returnedAfter(block);
  if (returned === undefined) return undefined;
  const users = block.values.slice(position + 1).filter((value) => value.op !== "result" && usesResult(value, call));
  if (users.length === 0) {
    const passesOn = returned.every((value, index) => isResultOf(value, call) && value.aux === index);
    return passesOn ? { call, step: undefined } : undefined;
  }
  const [{ op, args }] = users;
  if (users.length > 1 || returned.length > 1 || returned[0] !== users[0] || (op !== "add" && op !== "mul")) {
    return undefined;
  }
  const operand = args.find((arg) => !isResultOf(arg, call));
  return operand && { call, step: { op, operand } };
}

/**
 * Whether the recursion must end: the function first tests a parameter against a constant lower bound, and each of
 * these calls decreases that parameter.
 */
function isBounded({ entry, dominators }: Body, tails: readonly TailCall[]): boolean {
  const [start] = entry.successors;
  const [test] = start.controls;
  if (start.exit !== "branch" || (test.op !== "slt" && test.op !== "sle")) return false;
  const side = test.args.findIndex(({ op }) => op === "param");
  const param = test.args[side];
  const above = start.successors[1 - side];
  if (param?.op !== "param" || (integerOf(test.args[1 - side]) ?? -1n) < 0n || above.predecessors.length > 1) {
    return false;
  }
  return tails.every(({ call }) => {
    const { op, args } = call.args[param.aux];
    const isLowered = op === "add" && args[0] === param && (integerOf(args[1]) ?? 0n) < 0n;
    return isLowered && dominators.dominates(above, call.block);
  });
}

function countIteration(body: Body, block: Block, iterations: Value, program: Program): Value {
  const left = body.op(block, "add", "i32", iterations, body.constant("i32", -1n));
  const hasRoom = body.op(block, "ne", "i32", left, body.zero("i32"));
  body.add(block, "check", "void", [hasRoom], overflowFunction(program));
  return left;
}

/** A function that calls itself until the stack overflows. */
function overflowFunction(program: Program): Func {
  if (program.overflow !== undefined) return program.overflow;
  const func = newFunction("overflow the stack", [], []);
  func.noReturn = true;
  func.isCold = true;
  const builder = new Builder(func);
  builder.call(func, []);
  program.module.functions.push(func);
  program.bodies.set(func, new Body(func));
  program.overflow = func;
  return func;
}

/**
 * Inlining: chooses the calls to inline. Any choice is sound; this one weighs the callee's size against the gain.
 *
 * It works bottom-up, so a callee's size is what remains after its own inlining. A call that seldom runs is inlined
 * only if that makes the program smaller, which also keeps builds fast.
 */
import type { Value } from "../ir/ir.js";
import { isFresh } from "./alias.js";
import type { Body } from "./body.js";
import type { CallNode } from "./call-graph.js";
import { isHotSite } from "./hotness.js";
import type { Program } from "./program.js";
import { type Call, snapshot, spliceCalls } from "./splice.js";
import { isConstant } from "./values.js";

/** Sizes are those of `FunctionSummary`. A larger caller inlines only callees that are small or marked `inline`. */
const LARGE_CALLER = 2000;
/** What a call costs beside its arguments. */
const CALL_SIZE = 3;
const LIMIT_IN_HOT_FUNCTION = 30;
const LIMIT_IN_LOOP = 70;
const LIMIT_AT_ONLY_SITE = 400;
/** Limits `Body.inlineDepth`. Each level copies the code again, so a long chain of calls would take quadratic time. */
const MOST_INLINE_DEPTH = 12;
const BONUS = { constant: 10, newObject: 30, knownFunction: 250 } as const;
/** A function is inlined into itself only if the result is at most this size. */
const RECURSION_LIMIT = 110;

export function inlineCalls(body: Body, program: Program): boolean {
  if (body.summary.swapsTaskData) return false;
  const chosen = new Map<Call, Body>();
  let size = body.summary.size;
  for (const call of body.calls()) {
    const callee = program.bodies.get(call.aux);
    if (callee === undefined || callee === body || !mayInline(callee)) continue;
    const node = program.graph.of(call.aux);
    if (!isWorthInlining(body, size, call, callee, node)) continue;
    chosen.set(call, callee);
    size += callee.summary.size;
    if (node.sites === 1) body.inlineDepth = Math.max(body.inlineDepth, callee.inlineDepth + 1);
    // The callee's own calls gain a site each, unless this was its last use and the original goes away.
    if (--node.sites > 0 || node.hasUnknownCallers)
      for (const inner of callee.calls()) program.graph.of(inner.aux).sites++;
  }
  return spliceCalls(body, chosen, program.module);
}

function mayInline({ func, summary, isFinished }: Body): boolean {
  return isFinished && func.inline !== "never" && func.role === undefined && !summary.needsFrame && !summary.selfCalls;
}

function isWorthInlining(body: Body, callerSize: number, call: Call, callee: Body, node: CallNode): boolean {
  const { size } = callee.summary;
  if (callee.func.isCold) return false;
  if (size <= CALL_SIZE + call.args.length) return true;
  const isHot = isHotSite(body, call);
  if (callerSize > LARGE_CALLER) {
    // Even marked callees have a limit here: a chain of them, each calling the next twice, grows exponentially.
    return isHot && size <= (callee.func.inline === "always" ? LIMIT_AT_ONLY_SITE : LIMIT_IN_HOT_FUNCTION);
  }
  if (callee.func.inline === "always") return true;
  const hasLoops = callee.loops.all.length > 0;
  const knowsFunction = callee.summary.indirectCalls > 0 && call.args.some(isKnownFunction);
  const canMove = node.sites === 1 && !node.hasUnknownCallers && callee.inlineDepth < MOST_INLINE_DEPTH;
  if (canMove && size <= LIMIT_AT_ONLY_SITE && (isHot || !hasLoops)) return true;
  if (!isHot) return knowsFunction && hasLoops && size <= BONUS.knownFunction;
  let limit = body.loops.of(call.block) !== undefined && !hasLoops ? LIMIT_IN_LOOP : LIMIT_IN_HOT_FUNCTION;
  if (knowsFunction) limit += BONUS.knownFunction;
  if (call.args.some(isConstant)) limit += BONUS.constant;
  if (call.args.some(isFresh) || returnsNewObject(callee)) limit += BONUS.newObject;
  return size <= limit;
}

/** Whether a value is the address of a function, or of an interface's method table. */
function isKnownFunction(value: Value): boolean {
  if (value.op !== "address") return false;
  return value.aux.kind === "function" || value.aux.parts[0]?.kind === "address";
}

function returnsNewObject({ func, summary }: Body): boolean {
  return summary.objects > 0 && func.blocks.some(({ exit, controls }) => exit === "return" && controls.some(isFresh));
}

/** Recursive inlining: inlines a small function into itself. That removes the leaf calls, which are the majority. */
export function inlineRecursion(body: Body, { module }: Program): boolean {
  const { func, summary } = body;
  if (summary.selfCalls === 0 || summary.needsFrame || func.inline === "never" || body.isPanicOnly) return false;
  if (summary.size * (summary.selfCalls + 1) > RECURSION_LIMIT) return false;
  const copy = snapshot(body);
  const calls = body.calls().filter((call) => call.aux === func);
  return spliceCalls(body, new Map(calls.map((call) => [call, copy])), module);
}

/**
 * Allocation inlining: inlines the allocator at hot calls with a constant size, where its fast path folds to a few
 * instructions. The mod/ref summaries omit an allocator's writes to the heap's own state. This makes those writes
 * ordinary stores, so the summaries must be discarded first.
 */
export function inlineAllocations(body: Body, { bodies, module }: Program): boolean {
  if (body.summary.objects === 0 || body.summary.size > LARGE_CALLER || body.summary.swapsTaskData) return false;
  const chosen = new Map<Call, Body>();
  for (const call of body.calls()) {
    const callee = call.aux.role === "allocate" ? bodies.get(call.aux) : undefined;
    if (callee === undefined || callee === body || callee.func.inline === "never") continue;
    if (call.args.every(isConstant) && isHotSite(body, call)) chosen.set(call, callee);
  }
  return spliceCalls(body, chosen, module);
}

/**
 * Chooses the calls to inline. Any choice is sound; this one weighs the callee's size against what the caller gains.
 *
 * Callees are finished before their callers, so their size is what remains after their own inlining. A call that runs
 * seldom is inlined only if that makes the program smaller, which also keeps builds fast.
 */
import type { Value } from "../ir/ir.js";
import { isFresh } from "./alias.js";
import type { Body } from "./body.js";
import type { CallNode } from "./call-graph.js";
import type { Program } from "./program.js";
import { type Call, snapshot, spliceCalls } from "./splice.js";
import { isHotSite } from "./usage.js";
import { isConstant } from "./values.js";

/** Sizes are those of `Census`. Beyond this, a caller takes in only what is tiny or marked. */
const LARGE_CALLER = 2000;
/** What a call costs beside its arguments. */
const CALL_SIZE = 3;
const LIMIT_IN_HOT_FUNCTION = 30;
const LIMIT_IN_LOOP = 70;
const LIMIT_AT_ONLY_SITE = 400;
/** Each move copies the code once more, so a long chain of only callers is cut into pieces of this length. */
const MOST_MOVES = 12;
const BONUS = { constant: 10, newObject: 30, knownFunction: 250 } as const;
/** A function takes in copies of itself up to this size. */
const RECURSION_LIMIT = 110;

export function inlineCalls(body: Body, program: Program): boolean {
  const chosen = new Map<Call, Body>();
  let size = body.census.size;
  for (const call of body.calls()) {
    const callee = program.bodies.get(call.aux);
    if (callee === undefined || callee === body || !mayInline(callee)) continue;
    const node = program.graph.of(call.aux);
    if (!isWorthInlining(body, size, call, callee, node)) continue;
    chosen.set(call, callee);
    size += callee.census.size;
    if (node.sites === 1) body.moves = Math.max(body.moves, callee.moves + 1);
    // The calls in a function that is no longer used move rather than multiply.
    if (--node.sites > 0 || node.isOpen) for (const inner of callee.calls()) program.graph.of(inner.aux).sites++;
  }
  return spliceCalls(body, chosen);
}

function mayInline({ func, census, isFinished }: Body): boolean {
  return isFinished && func.inline !== "never" && func.role === undefined && !census.needsFrame && !census.selfCalls;
}

function isWorthInlining(body: Body, callerSize: number, call: Call, callee: Body, node: CallNode): boolean {
  const { size } = callee.census;
  if (callee.func.isCold) return false;
  if (size <= CALL_SIZE + call.args.length) return true;
  const isHot = isHotSite(body, call);
  if (callerSize > LARGE_CALLER) {
    // Each level of marked functions that call the next one twice would double the size.
    return isHot && size <= (callee.func.inline === "always" ? LIMIT_AT_ONLY_SITE : LIMIT_IN_HOT_FUNCTION);
  }
  if (callee.func.inline === "always") return true;
  const hasLoops = callee.loops.all.length > 0;
  const knowsFunction = callee.census.indirectCalls > 0 && call.args.some(isKnownFunction);
  const canMove = node.sites === 1 && !node.isOpen && callee.moves < MOST_MOVES;
  if (canMove && size <= LIMIT_AT_ONLY_SITE && (isHot || !hasLoops)) return true;
  if (!isHot) return knowsFunction && hasLoops && size <= BONUS.knownFunction;
  let limit = body.loops.of(call.block) !== undefined && !hasLoops ? LIMIT_IN_LOOP : LIMIT_IN_HOT_FUNCTION;
  if (knowsFunction) limit += BONUS.knownFunction;
  if (call.args.some(isConstant)) limit += BONUS.constant;
  if (call.args.some(isFresh) || returnsNewObject(callee)) limit += BONUS.newObject;
  return size <= limit;
}

/** The code of a closure, or the table of an interface. */
function isKnownFunction(value: Value): boolean {
  if (value.op !== "address") return false;
  return value.aux.kind === "function" || value.aux.parts[0]?.kind === "address";
}

function returnsNewObject({ func, census }: Body): boolean {
  return census.objects > 0 && func.blocks.some(({ exit, controls }) => exit === "return" && controls.some(isFresh));
}

/** Inlines a small function into itself, which saves the calls at the leaves of the recursion: most of them. */
export function inlineRecursion(body: Body): boolean {
  const { func, census } = body;
  if (census.selfCalls === 0 || census.needsFrame || func.inline === "never" || body.isForPanics) return false;
  if (census.size * (census.selfCalls + 1) > RECURSION_LIMIT) return false;
  const copy = snapshot(body);
  const calls = body.calls().filter((call) => call.aux === func);
  return spliceCalls(body, new Map(calls.map((call) => [call, copy])));
}

/**
 * Inlines the allocator where it runs often and the size is known, which leaves only its fast path. What it does to the
 * heap's state is hidden from the effects of calls, so no pass that reasons about memory may follow.
 */
export function inlineAllocations(body: Body, { bodies }: Program): boolean {
  if (body.census.objects === 0 || body.census.size > LARGE_CALLER) return false;
  const chosen = new Map<Call, Body>();
  for (const call of body.calls()) {
    const callee = call.aux.role === "allocate" ? bodies.get(call.aux) : undefined;
    if (callee === undefined || callee === body || callee.func.inline === "never") continue;
    if (call.args.every(isConstant) && isHotSite(body, call)) chosen.set(call, callee);
  }
  return spliceCalls(body, chosen);
}

/** Blocks, conditions, matches, loops and jumps. */
import type { Block, Value } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import type { Arm, Expression, ExpressionOf, Row } from "../types/model/tree.js";
import { evaluate, evaluateAll, evaluateOne } from "./expressions.js";
import type { Frame } from "./frame.js";
import { keepDeclared } from "./opaque.js";
import { Join } from "./paths.js";

export function lowerBlock(frame: Frame, node: ExpressionOf<"block">): Value[] {
  const depth = frame.cleanUps.depth;
  let values: Value[] = [];
  for (const step of node.steps) {
    values = evaluate(frame, step);
    if (frame.benchmark?.has(node) && frame.builder.isReachable) keepDeclared(frame, step);
  }
  if (node.isScope) frame.cleanUps.settle(depth);
  return node.type.kind === "void" || node.type.kind === "never" ? [] : values;
}

/** Branches on a condition. `and`, `or` and `not` become control flow, and no `bool` is computed for them. */
function branchOn(frame: Frame, node: Expression, yes: Block, no: Block): void {
  const { builder } = frame;
  if (builder.isReachable) frame.unit.counters?.count(frame, node.span);
  if (node.kind === "unary") branchOn(frame, node.operand, no, yes);
  else if (node.kind === "logical") {
    const second = builder.newBlock();
    branchOn(frame, node.left, node.operator === "and" ? second : yes, node.operator === "and" ? no : second);
    builder.enter(second);
    branchOn(frame, node.right, yes, no);
  } else {
    const truth = evaluateOne(frame, node);
    if (truth.op === "const") builder.jump(truth.aux === 0n ? no : yes);
    else onBehalfOf(frame, node, () => builder.branch(truth, yes, no));
  }
}

/** Gives what ends a block the origin of one part of a statement. A debugger steps by whole statements. */
function onBehalfOf({ builder, debugger: watcher }: Frame, { span }: Expression, emit: () => void): void {
  const outer = builder.origin;
  if (!watcher) builder.origin = span;
  emit();
  builder.origin = outer;
}

export function lowerLogical(frame: Frame, node: ExpressionOf<"logical">): Value[] {
  const { builder } = frame;
  const [second, decided] = [builder.newBlock(), builder.newBlock()];
  const join = new Join(builder, ["i32"]);
  const isAnd = node.operator === "and";
  branchOn(frame, node.left, isAnd ? second : decided, isAnd ? decided : second);
  builder.enter(second);
  join.arrive(evaluate(frame, node.right));
  builder.enter(decided);
  join.arrive([builder.integer("i32", isAnd ? 0 : 1)]);
  return join.finish();
}

export function lowerIf(frame: Frame, node: ExpressionOf<"if">): Value[] {
  const { builder } = frame;
  const join = new Join(builder, frame.layoutOf(node.type).scalars);
  for (const { condition, body } of node.branches) {
    const yes = builder.newBlock();
    const no = builder.newBlock();
    branchOn(frame, condition, yes, no);
    builder.enter(yes);
    const values = frame.debugger?.inScope(() => evaluate(frame, body)) ?? evaluate(frame, body);
    onBehalfOf(frame, body, () => join.arrive(values));
    builder.enter(no);
  }
  join.arrive(evaluate(frame, node.otherwise));
  return join.finish();
}

/** `refused` is where the arm goes if its guard is false. */
function lowerArm(frame: Frame, { bindings, guard, body }: Arm, refused?: Block): Value[] {
  const { builder, debugger: watcher } = frame;
  const passGuard = (): void => {
    if (!guard || !refused) return;
    const passed = builder.newBlock();
    if (watcher) watcher.onLineOf(guard, () => branchOn(frame, guard, passed, refused));
    else branchOn(frame, guard, passed, refused);
    builder.enter(passed);
  };
  if (!watcher) {
    evaluateAll(frame, bindings);
    passGuard();
    return evaluate(frame, body);
  }
  return watcher.inScope(() => {
    watcher.withoutLines(() => evaluateAll(frame, bindings));
    passGuard();
    watcher.stopAt(body);
    return evaluate(frame, body);
  });
}

/**
 * Each run of rows that have keys is one `switch`. A row with no key is tried by itself, between the runs. An arm with a
 * guard ends its run, so that a false guard can go on to the next.
 */
export function lowerMatch(frame: Frame, node: ExpressionOf<"match">): Value[] {
  const { builder } = frame;
  const { rows } = node;
  const key = node.key && evaluateOne(frame, node.key);
  const arms = node.arms.map(() => builder.newBlock());
  const tryRows = (candidates: readonly Row[], otherwise: Block): void => {
    for (const { test, arm } of candidates) {
      const next = builder.newBlock();
      if (!test) builder.jump(arms[arm]);
      else if (frame.debugger) frame.debugger.withoutLines(() => branchOn(frame, test, arms[arm], next));
      else branchOn(frame, test, arms[arm], next);
      builder.enter(next);
    }
    builder.jump(otherwise);
  };
  const join = new Join(builder, frame.layoutOf(node.type).scalars);
  const endsGuardedArm = (index: number): boolean =>
    node.arms[rows[index].arm].guard !== undefined && rows.at(index + 1)?.arm !== rows[index].arm;
  for (let start = 0; start < rows.length; ) {
    const rest = builder.newBlock();
    const groups = new Map<bigint, Row[]>();
    for (let row = rows.at(start); row?.key !== undefined; row = rows.at(start)) {
      const value = BigInt.asIntN(key?.type === "i64" ? 64 : 32, row.key);
      remembered(groups, value, () => []).push(row);
      if (endsGuardedArm(start++)) break;
    }
    if (!key || groups.size === 0) tryRows([rows[start++]], rest);
    else if (builder.isReachable) {
      const targets = [...groups.values()].map((group) => ({ group, block: builder.newBlock() }));
      builder.switch(key, [...groups.keys()], [...targets.map(({ block }) => block), rest]);
      for (const { group, block } of targets) {
        builder.enter(block);
        tryRows(group, rest);
      }
    }
    if (endsGuardedArm(start - 1)) {
      const { arm } = rows[start - 1];
      builder.enter(arms[arm]);
      join.arrive(lowerArm(frame, node.arms[arm], rest));
    }
    builder.enter(rest);
  }
  if (node.otherwise) join.arrive(evaluate(frame, node.otherwise));
  else builder.unreachable();
  for (const [index, arm] of node.arms.entries()) {
    if (arm.guard) continue;
    builder.enter(arms[index]);
    join.arrive(lowerArm(frame, arm));
  }
  return join.finish();
}

export function lowerLoop(frame: Frame, node: ExpressionOf<"loop">): void {
  const { builder } = frame;
  const [head, next, exit] = [builder.newBlock(), builder.newBlock(), builder.newBlock()];
  frame.loops.set(node.loop, { next: frame.cleanUps.toBlock(next), break: frame.cleanUps.toBlock(exit) });
  builder.jump(head);
  builder.enter(head);
  evaluate(frame, node.body);
  builder.jump(next);
  builder.enter(next);
  evaluate(frame, node.step);
  builder.jump(head);
  builder.enter(exit);
}

export function lowerJump(frame: Frame, node: ExpressionOf<"break" | "next" | "return">): void {
  const { cleanUps } = frame;
  if (node.kind === "return") cleanUps.jump(cleanUps.return, evaluate(frame, node.value));
  else cleanUps.jump(present(frame.loops.get(node.loop), "loop to leave")[node.kind], []);
}

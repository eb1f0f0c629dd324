/** Checks statements. Each becomes an expression whose type, `void` or `never`, tells whether control can pass it. */

import type { Span } from "../../source/file.js";
import { fix, insertAfter } from "../../source/fix.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { hasZero } from "../declarations/abilities.js";
import { resolveType } from "../declarations/resolve.js";
import { blank, conditional, define, eitherEnding, field, invalid, nothing, read, statements } from "../model/build.js";
import { foldValue } from "../model/constants.js";
import type { Branch, Expression, Variable } from "../model/tree.js";
import { INVALID, isChannel, isValue, NEVER, quoted, type Type, VOID } from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkAssert } from "./assertions.js";
import { checkAssignment, checkMultipleAssignment } from "./assignments.js";
import { type Condition, checkCondition } from "./conditions.js";
import { check, checkAs, checkValue } from "./expressions.js";
import { checkFail } from "./failures.js";
import { checkLoop, checkLoopJump } from "./loops.js";
import { checkMatchStatement } from "./match.js";
import { checkBinary } from "./operators.js";
import { checkReturn } from "./returns.js";
import { callRuntime } from "./runtime-calls.js";
import { checkSpawn } from "./spawn.js";
import { checkStaticIf, checkStaticMatch } from "./static.js";
import { zeroOf } from "./zero.js";

export function checkStatement(context: Context, node: ast.Statement): Expression {
  switch (node.kind) {
    case "declaration":
      return checkDeclaration(context, node);
    case "assignment":
      return checkAssignment(context, node);
    case "block":
      return checkScoped(context, node);
    case "callStatement":
      return checkCallStatement(context, node.value);
    case "declarationOrCall": {
      const [name] = node.declaration.binder.names;
      const symbol = context.symbolOf(name);
      const declares = symbol?.kind === "local" && symbol.span === name;
      return declares ? checkStatement(context, node.declaration) : checkCallStatement(context, node.call);
    }
    case "if":
      return node.isStatic ? checkStaticIf(context, node) : checkIf(context, node);
    case "return":
      return checkReturn(context, node.value, node);
    case "fail":
      return checkFail(context, node);
    case "break":
    case "next":
      return checkLoopJump(context, node);
    case "loop":
    case "while":
    case "forCounter":
    case "forRange":
    case "forEach":
      return checkLoop(context, node);
    case "match":
      return node.isStatic ? checkStaticMatch(context, node) : checkMatchStatement(context, node);
    case "multipleAssignment":
      return checkMultipleAssignment(context, node);
    case "discard":
      return statements([check(context, node.value, undefined), nothing(node)], node);
    case "assert":
      return checkAssert(context, node);
    case "defer":
      context.error(node, "`defer` must stand directly in a block or at top level", {
        hints: ["in braces of its own it runs when they end; to defer on a condition, write `defer if c: …`"],
      });
      checkDeferred(context, node.body);
      return nothing(node);
    case "empty":
      return nothing(node);
    case "invalid":
      return invalid(node);
    default:
      return unreachable(node);
  }
}

function checkDeclaration(context: Context, node: ast.Declaration): Expression {
  const value = checkInitialValue(context, node, node.type && resolveType(context, node.type));
  const code = bindNames(context, node.binder, value);
  if (node.isConst && code.kind === "let") code.variable.constant = foldValue(value);
  return code;
}

function checkCallStatement(context: Context, node: ast.Expression): Expression {
  if (node.kind === "spawn") return checkSpawn(context, node, true);
  const value = node.kind === "binary" ? checkBinary(context, node, undefined, true) : check(context, node, undefined);
  const isDropped = value.kind === "call" && node.kind === "call" && isValue(value.type) && !context.file.isStd;
  if (isDropped) context.checker.droppedResults.push({ file: context.file, value, node });
  return value.type === VOID ? value : statements([value], node);
}

/** Checks a block or the body of a function. Its `defer`s run when it ends. */
export function checkScoped(context: Context, node: ast.Statement): Expression {
  const outer = { block: context.block, isUnsafe: context.isUnsafe };
  const block: Context["block"] = { pins: undefined };
  context.block = block;
  context.isUnsafe ||= node.kind === "block" && node.isUnsafe;
  const steps =
    node.kind !== "block"
      ? [checkStatement(context, node)]
      : checkInOrder(context, node.statements, (statement) =>
          statement.kind === "defer"
            ? { kind: "defer", type: VOID, span: statement, body: checkDeferred(context, statement.body) }
            : checkStatement(context, statement),
        );
  if (block.pins) {
    const release = callRuntime(context, "keep_alive", [block.pins.type], [read(block.pins, node)], node);
    steps.unshift(define(block.pins, blank(block.pins.type, node), node), {
      kind: "defer",
      type: VOID,
      span: node,
      body: release,
    });
  }
  const scoped = statements(steps, node, true, context.isUnsafe);
  context.block = outer.block;
  context.isUnsafe = outer.isUnsafe;
  const isBroken =
    scoped.type === VOID && node.kind === "block" && node.statements.some(({ kind }) => kind === "invalid");
  return isBroken ? { ...scoped, type: INVALID } : scoped;
}

/** Checks statements that follow one another, and warns of the first that control cannot reach. */
export function checkInOrder(
  context: Context,
  nodes: readonly ast.Statement[],
  checkOne: (node: ast.Statement, index: number) => Expression,
): Expression[] {
  let last = -1;
  const steps = nodes.map((node, index) => {
    const { staticCount } = context.checker;
    const step = checkOne(node, index);
    if (last < 0 && step.type === NEVER && context.checker.staticCount === staticCount) last = index;
    return step;
  });
  const dead = last < 0 ? undefined : nodes.slice(last + 1).find(({ kind }) => kind !== "empty");
  if (dead && dead.kind !== "invalid" && dead.file === context.file.program.file) {
    context.report("warning", dead, "this code is unreachable", {
      related: [{ span: nodes[last], message: "control never gets past this" }],
    });
  }
  return steps;
}

export function checkDeferred(context: Context, node: ast.Statement): Expression {
  const outer = { loop: context.loop, isInDefer: context.isInDefer };
  context.loop = undefined;
  context.isInDefer = true;
  const body = checkScoped(context, node);
  context.loop = outer.loop;
  context.isInDefer = outer.isInDefer;
  return body;
}

export function checkInitialValue(context: Context, node: ast.Declaration, type: Type | undefined): Expression {
  if (!type) return node.value ? checkValue(context, node.value, undefined) : invalid(node);
  if (node.value) {
    const value = checkAs(context, node.value, type);
    // The variable keeps its type, so that its uses are still checked.
    return value.type === INVALID ? blank(type, node) : value;
  }
  if (hasZero(type)) return zeroOf(context, type, node);
  const [name] = node.binder.names;
  if (!context.file.isStd) {
    context.error(name, `\`${name.text}\` needs a value, because ${quoted(type)} has no zero value`, {
      hints: [
        isChannel(type)
          ? fix`to make a channel, add ${insertAfter(name, " = Channel()")}`
          : "give it one with `=`, or make it an option, which starts as `none` and is unwrapped where it is used",
      ],
    });
  }
  return blank(type, node);
}

/** Declares the names of a binder for a value, or for the parts of a tuple. */
export function bindNames(
  context: Context,
  binder: ast.Binder,
  value: Expression,
  declare = (name: ast.Name, type: Type): Variable => context.declare(name, type),
): Expression {
  const bindOne = (name: ast.Name, part: Expression, span: Span): Expression => {
    if (name.text === "_") return statements([part, nothing(name)], name);
    const variable = declare(name, part.type);
    if (part.kind === "closure" && part.function.traits.isLambda) variable.lambda = part.function;
    return define(variable, part, span);
  };
  const { names } = binder;
  if (!binder.isTuple) return bindOne(names[0], value, names[0]);
  const { type } = value;
  const fits = type.kind === "tuple" && type.parts.length === names.length;
  if (!fits && type !== INVALID) {
    context.error(binder, `this takes apart a tuple of ${names.length}, but the value is ${quoted(type)}`);
  }
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  for (const [index, name] of names.entries()) {
    steps.push(bindOne(name, field(held, index, fits ? type.parts[index] : INVALID, name), name));
  }
  return statements(steps, binder);
}

function checkIf(context: Context, node: ast.StatementOf<"if">): Expression {
  const branches = node.branches.map(({ condition, body }) =>
    checkBranch(context, checkCondition(context, condition), body),
  );
  return choose(branches, node.otherwise ? checkStatement(context, node.otherwise) : nothing(node), node);
}

export function checkBranch(context: Context, { test, bindings }: Condition, node: ast.Statement): Branch {
  const body = checkStatement(context, node);
  return { condition: test, body: bindings.length > 0 ? statements([...bindings, body], node) : body };
}

export function choose(branches: readonly Branch[], otherwise: Expression, span: Span): Expression {
  if (branches.length === 0) return otherwise;
  return conditional(branches, otherwise, eitherEnding([otherwise, ...branches.map(({ body }) => body)]), span);
}

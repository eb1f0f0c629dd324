/** What to suggest about a failure or a `none`: only the ways to handle it that its place allows. */

import type { Hint } from "../../source/diagnostic.js";
import { type Change, type Fix, fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call, infix, Level, OPERATOR_LEVELS, type Operand, phrase, prefix, rewrite } from "../../syntax/code.js";
import type { Expression } from "../model/tree.js";
import { BOOL, type Type, VOID, withoutFailure } from "../model/type.js";
import { rightOperand } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { ancestryAt, hasPrelude, isStatement, rewriting, sourceOf, zeroLiteral } from "./rewrites.js";

export function unwrapAdvice(context: Context, value: Expression): Hint {
  return (
    regrouping(context, value) ?? "an option may be `none`: get at its value with `or` and a fallback, or with `if var`"
  );
}

/** Whether a `try` is allowed here. At the top level it always is, since there it panics. */
export function canTry({ returns, isInDefer, owner }: Context): boolean {
  return !returns || (!isInDefer && !owner.traits.noReturn && (returns.canFail || returns.type?.kind === "fallible"));
}

export function unhandledAdvice(context: Context, value: Expression): Hint[] {
  const node = sourceOf(context, value);
  if (!node) return [];
  const tried = canTry(context) ? trying(context, node) : undefined;
  const couldFail = !canTry(context) && !context.isInDefer && !context.outer && !context.owner.traits.noReturn;
  return [
    context.returns ? fix`pass it on: ${tried}` : fix`panic if it fails: ${tried}`,
    ...fallbackAdvice(context, node, node, value.type),
    couldFail ? "`try` passes it on, but only from a function declared `-> T!`" : undefined,
  ];
}

/** One `try` covers all the calls of a chain, which is too much if an `or` or an `if var` handles the last. */
function trying(context: Context, node: ast.Expression): Change | undefined {
  const ancestry = ancestryAt(context);
  const chain = ancestry.chainAround(node);
  const parent = ancestry.parentOf(chain);
  const isHandled =
    parent?.kind === "unwrap" || (parent?.kind === "binary" && parent.operator === "or" && parent.left === chain);
  return (
    (isHandled ? undefined : handling(context, chain, prefix("try", chain))) ??
    handling(context, node, prefix("try", node))
  );
}

/** Ways to put `source or …` in the place of `node`. `type` is that of the source, an option or a call that can fail. */
export function fallbackAdvice(context: Context, node: ast.Expression, source: ast.Expression, type: Type): Hint[] {
  const orElse = (fallback: string): Change | undefined => handling(context, node, infix(source, "or", fallback));
  const panic = (reason: string): Change | undefined =>
    hasPrelude(context, "panic") ? orElse(`panic(${reason})`) : undefined;
  const isDropped = isStatement(context, node) || isDroppedByLambda(context, node);
  const zero = isDropped ? undefined : zeroLiteral(type.parts[0]);
  const withDefault = fix`give a default: ${zero && orElse(zero)}`;
  if (type.kind === "option") return [withDefault, fix`stop if it is \`none\`: ${panic('"no value"')}`];
  const handled = isDropped ? orElse(hasPrelude(context, "eprintln") ? "{ eprintln err; }" : "{}") : panic("err");
  return [withDefault, fix`deal with it after \`or\`, where \`err\` is the failure: ${handled}`];
}

/** As in `fn => file.close()`, where a function with no result is expected. */
function isDroppedByLambda(context: Context, node: ast.Expression): boolean {
  const result = context.returns?.type;
  const isBody = ancestryAt(context).parentOf(node)?.kind === "lambda";
  return isBody && result !== undefined && withoutFailure(result) === VOID;
}

/** Like `rewriting`, but also for a call that is a statement, since it stays a valid one with `try` or `or`. */
function handling(context: Context, node: ast.Expression, code: Operand): Change | undefined {
  if (isDroppedByLambda(context, node)) return rewrite(ancestryAt(context), node, phrase("{ ", code, "; }"));
  return isStatement(context, node) ? rewrite(ancestryAt(context), node, code) : rewriting(context, node, code);
}

/** For a `fail` that has nowhere to go. */
export function panicAdvice(context: Context, node: ast.StatementOf<"fail">): Hint {
  const change = hasPrelude(context, "panic") ? replace(node, ...call("panic", node.value).pieces) : undefined;
  return fix`end the program with ${change}`;
}

/** In `1 + xs.pop() or 0`, the `or` was meant for the last operand alone. */
export function regrouping(context: Context, value: Expression): Fix | undefined {
  const ancestry = ancestryAt(context);
  const node = sourceOf(context, value);
  let left = node;
  for (let parent = left && ancestry.parentOf(left); left && parent; parent = ancestry.parentOf(parent)) {
    if (parent.kind !== "binary" && parent.kind !== "unary") break;
    if (parent.end === left.end) left = parent;
    else if (parent.kind !== "binary" || parent.operator !== "or" || parent.start !== left.start) break;
    else if (!node || left === node || !isFallback(parent, value.type)) break;
    else return parenthesise(parent, [...earlierFallback(context, left), [node.start, fallbackEnd(parent)]]);
  }
  return undefined;
}

/** In `a or 0 > b or 0`, the first `or` needs parentheses too. */
function earlierFallback({ unwrapping }: Context, node: ast.Expression): Group[] {
  if (node !== unwrapping) return [];
  let first = node.right;
  while (first.kind === "binary" && first.left.start === first.start) first = first.left;
  return first !== node.right && LITERALS.includes(first.kind) ? [[node.start, first.end]] : [];
}

const LITERALS: readonly string[] = ["integer", "float", "string", "array", "map"];

/** Whether what follows the `or` is meant as the value, rather than as another condition. */
function isFallback(node: ast.Binary, type: Type): boolean {
  const { left } = node;
  const isArithmetic =
    left.kind === "binary"
      ? OPERATOR_LEVELS[left.operator] > Level.relation
      : left.kind === "unary" && left.operator !== "not";
  const first = comparisonIn(node)?.left ?? rightOperand(node);
  if (type.parts[0] === BOOL) return first?.kind === "bool" || !first;
  return isArithmetic || !first || LITERALS.includes(first.kind);
}

/** In `xs.pop() or 0 > 5`, the fallback was meant to end before the comparison. */
export function comparedFallback(node: ast.Binary): Fix | undefined {
  return comparisonIn(node) && parenthesise(node, [[node.start, fallbackEnd(node)]]);
}

/** The first comparison after the `or`, unless it is in parentheses. */
function comparisonIn(node: ast.Binary): ast.Binary | undefined {
  let found: ast.Binary | undefined;
  const { start, end } = node.right;
  for (let part = node.right; part.kind === "binary" && part.start === start && end === node.end; part = part.left) {
    const level = OPERATOR_LEVELS[part.operator];
    if (level === Level.equality || level === Level.relation) found = part;
  }
  return found;
}

function fallbackEnd(node: ast.Binary): number {
  const comparison = comparisonIn(node);
  if (!comparison) return node.end;
  const isEnclosed = comparison.left.start > comparison.start;
  return isEnclosed ? node.file.text.lastIndexOf(")", comparison.operatorStart) + 1 : comparison.left.end;
}

type Group = readonly [start: number, end: number];

function parenthesise(node: ast.Binary, groups: readonly Group[]): Fix | undefined {
  const cuts = [node.start, ...groups.flat(), node.end];
  const pieces = cuts.slice(1).flatMap((end, at) => {
    const part = { file: node.file, start: cuts[at], end };
    return at % 2 === 0 ? [part] : ["(", part, ")"];
  });
  const change = replace(node, ...pieces);
  return fix`\`or\` binds more loosely than any other operator; write ${change}`;
}

/** For `ready() or return;`, which only an option or a failure allows. */
export function conditionAdvice(context: Context, node: ast.Binary): Hint {
  const ancestry = ancestryAt(context);
  const statement = isStatement(context, node) ? ancestry.parentOf(node) : undefined;
  // As the body of another statement, the new `if` could take an `else` that is not its own.
  if (!statement || !ancestry.isInSequence(statement)) return "to act when it is false, use an `if`";
  return fix`write ${replace(node, ...phrase("if ", prefix("not", node.left), ": ").pieces, node.right)}`;
}

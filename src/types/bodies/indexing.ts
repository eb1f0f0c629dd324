/** Indexing and slicing, of the built-in types and through the operator `[]`. */

import type { Hint } from "../../source/diagnostic.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { infix, member, rewrite } from "../../syntax/code.js";
import { lostSemicolon } from "../advice/conversions.js";
import { unwrapAdvice } from "../advice/failures.js";
import { ancestryAt, isRepeatable } from "../advice/rewrites.js";
import { signatureOf, type Template } from "../declarations/instances.js";
import { arithmetic, integer, invalid, numberAs, sequence, truth } from "../model/build.js";
import { fold } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import { I64, INT, INVALID, isFixedArray, isMap, isNamed, quoted, type Type, U64 } from "../model/type.js";
import { descendants } from "../model/walk.js";
import { fits } from "../rules/literals.js";
import { operatorMethod } from "../rules/operators.js";
import type { Context } from "../state/context.js";
import { builtinField, element } from "./collections.js";
import { check, checkAnyInteger, checkAs, checkValue } from "./expressions.js";
import { callImplied, parameterType } from "./resolved-calls.js";
import { callRuntimeMethod } from "./runtime-calls.js";
import { requireUnsafe } from "./unsafe.js";

type Index = ast.ExpressionOf<"index">;

export function checkIndex(context: Context, object: Expression, node: Index): Expression {
  const { type } = object;
  if (isMap(type)) return callRuntimeMethod(context, object, "at", [checkKey(context, object, node)], node);
  const getter = operatorMethod(context, type, "[]");
  if (getter) {
    const indexes = checkIndexes(context, type, getter, node, 0);
    return indexes ? callGetter(context, object, indexes, node) : invalid(node);
  }
  if (type.kind !== "array" && type.kind !== "string" && type.kind !== "pointer" && !isFixedArray(type)) {
    skimIndexes(context, node);
    return refuse(context, object, "indexed", node);
  }
  if (!hasOneIndex(context, type, node)) return invalid(node);
  const index = checkAnyInteger(context, node.indexes[0], "an index");
  if (type.kind !== "pointer") {
    warnIfNegative(context, node, index);
    return element(object, index, true, node);
  }
  requireUnsafe(context, node, "reading or writing through a `Ptr`");
  return {
    kind: "dereference",
    type: type.target,
    span: node,
    pointer: arithmetic("+", object, numberAs(index, I64), node),
  };
}

export function checkKey(context: Context, { type }: Expression, node: Index): Expression {
  return hasOneIndex(context, type, node) ? checkAs(context, node.indexes[0], type.parts[0]) : invalid(node);
}

function hasOneIndex(context: Context, type: Type, node: Index): boolean {
  const { file, indexes } = node;
  if (indexes.length === 1) return true;
  skimIndexes(context, node);
  const [key] = type.parts;
  const all = { file, start: indexes[0].start, end: indexes[indexes.length - 1].end };
  const hint = isMap(type)
    ? key.kind === "tuple" &&
      key.parts.length === indexes.length &&
      fix`its key is a tuple: write ${replace(all, "(", all, ")")} as the index`
    : key?.kind === "array" && "index each level by itself, as in `grid[row][column]`";
  context.error(node, `${quoted(type)} takes one index, but is given ${indexes.length}`, {
    hints: [hint || undefined],
  });
  return false;
}

function skimIndexes(context: Context, { indexes }: Index): undefined {
  for (const index of indexes) check(context, index, INVALID);
}

/** The indexes for `[]` or `[]=`, which has `extra` parameters after them. Undefined after an error. */
export function checkIndexes(
  context: Context,
  owner: Type,
  method: Template | undefined,
  node: Index,
  extra: number,
): Expression[] | undefined {
  const count = method ? signatureOf(context.checker, method).parameters.length - extra : 0;
  if (method && count === node.indexes.length) {
    return node.indexes.map((index, at) => checkValue(context, index, parameterType(context, method, owner, at)));
  }
  if (count > 0) {
    context.error(
      node,
      `${quoted(owner)} takes ${count} index${count === 1 ? "" : "es"}, but is given ${node.indexes.length}`,
    );
  }
  return skimIndexes(context, node);
}

export function callGetter(
  context: Context,
  self: Expression,
  indexes: readonly Expression[],
  node: Index,
): Expression {
  const getter = operatorMethod(context, self.type, "[]");
  const count = getter && signatureOf(context.checker, getter).parameters.length;
  if (getter && count === indexes.length) return callImplied(context, getter, self, indexes, node);
  return context.error(node, `${quoted(self.type)} has no operator \`[]\` to read this element with`, {
    hints: ["it takes the same indexes as `[]=`"],
  });
}

function warnIfNegative(context: Context, { object, indexes: [node] }: Index, index: Expression): void {
  const constant = fold(index);
  if (constant?.kind !== "integer" || constant.value >= 0n) return;
  // With a local constant in it, it may stand under a test of that constant.
  if (descendants(index).some(({ kind }) => kind === "variable")) return;
  const fromEnd = infix(member(object, "len"), "-", String(-constant.value));
  const change = isRepeatable(object) && fits(-constant.value, INT) ? replace(node, ...fromEnd.pieces) : undefined;
  context.report("warning", index.span, "a negative index always panics", {
    hints: [
      fix`to count from the end, write ${change} as the index` ?? "to count from the end, subtract from the length",
    ],
  });
}

export function checkSlice(context: Context, node: ast.ExpressionOf<"slice">): Expression {
  const steps: Expression[] = [];
  const object = context.hold(checkValue(context, node.object, undefined), steps);
  if (object.type.kind !== "array" && object.type.kind !== "string") {
    for (const bound of [node.low, node.high]) if (bound) check(context, bound, INVALID);
    return refuse(context, object, "sliced", node);
  }
  const [low, high] = [node.low, node.high].map(
    (bound) => bound && checkAnyInteger(context, bound, "a bound of a slice"),
  );
  if (node.isInclusive && !high) {
    const start = node.file.text.lastIndexOf("..=", node.end);
    const hints = [
      fix`to slice to the end, write ${replace({ file: node.file, start, end: start + "..=".length }, "..")}`,
    ];
    return context.error(node, "`..=` needs an upper bound", { hints });
  }
  const bounds = [low ?? integer(0, I64, node), high ?? builtinField(context, object, "len")];
  const types = bounds.map(({ type }) => (type === U64 ? U64 : I64));
  return sequence(
    steps,
    callRuntimeMethod(context, object, "slice", [...bounds, truth(node.isInclusive, node)], node, types),
  );
}

function refuse(
  context: Context,
  object: Expression,
  action: string,
  node: ast.ExpressionOf<"index" | "slice">,
): Expression {
  const { type } = object;
  if (type === INVALID) return invalid(node);
  const hint = type.kind === "option" ? unwrapAdvice(context, object) : lostSemicolon(context, node, node.object);
  return context.error(node, `${quoted(type)} cannot be ${action}`, {
    hints: [hint ?? partAdvice(context, type, node)],
  });
}

function partAdvice(context: Context, type: Type, node: ast.ExpressionOf<"index" | "slice">): Hint {
  if (isNamed(type) && !type.symbol.file.isStd && node.kind === "index") {
    return "a type is indexed through its operator `[]`, a method such as `fn [] int index -> T => …`";
  }
  if (type.kind !== "tuple") return undefined;
  const position = node.kind === "index" && node.indexes[0].kind === "integer" ? node.indexes[0].value : -1n;
  if (position < 0n || position >= type.parts.length) return "the parts of a tuple are `.0`, `.1` and so on";
  return fix`a part of a tuple is a field: ${rewrite(ancestryAt(context), node, member(node.object, String(position)))}`;
}

/** Which expressions can be changed. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix, remove, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { ancestryAt } from "../advice/rewrites.js";
import type { Expression, Variable } from "../model/tree.js";
import { INVALID, isFixedArray, isMap, quoted, STRING, type Type } from "../model/type.js";
import type { Context } from "../state/context.js";
import { symbolNamed } from "./expressions.js";

function isReference(type: Type): boolean {
  return type.kind === "class" || type.kind === "array";
}

/** What `requirePlace` finds: the variable that a change would be to, if any, or why there can be none. */
type Verdict =
  | { readonly isPlace: true; readonly variable?: Variable }
  | {
      readonly isPlace: false;
      readonly refusal?: { readonly subject: string; readonly hint: Hint; readonly declared?: Span };
    };

export function isPlace(context: Context, place: Expression, node: ast.Expression): boolean {
  return classifyPlace(context, place, node).isPlace;
}

/** `action` completes "cannot be …". */
export function requirePlace(context: Context, place: Expression, node: ast.Expression, action: string): boolean {
  const verdict = classifyPlace(context, place, node);
  if (verdict.isPlace && verdict.variable) verdict.variable.isAssigned = true;
  if (verdict.isPlace || !verdict.refusal) return verdict.isPlace;
  const { subject, hint, declared } = verdict.refusal;
  const related = declared ? [{ span: declared, message: "it is declared here" }] : [];
  context.error(node, `${subject} cannot be ${action}`, { hints: [hint], related });
  return false;
}

function refuse(subject: string, hint: Hint, declared?: Span): Verdict {
  return { isPlace: false, refusal: { subject, hint, declared } };
}

function classifyPlace(context: Context, place: Expression, node: ast.Expression): Verdict {
  let root = place;
  for (; root.kind === "field" || (root.kind === "element" && isFixedArray(root.object.type)); root = root.object) {
    const { type } = root.object;
    if (!context.file.isStd && (type === STRING || type.kind === "array" || isMap(type))) {
      return refuse(
        `the length of ${quoted(type)}`,
        type === STRING ? "a string is immutable; take a slice of it" : "use its methods, such as `clear()`",
      );
    }
    if (isReference(type)) return { isPlace: true };
  }
  const rootNode = root === place ? node : sourceOfRoot(context, node, root);
  if (root.type === INVALID) return { isPlace: false };
  if (root.kind === "element" && root.object.type === STRING) {
    return refuse("a byte of a string", "strings are immutable; `s.bytes()` gives an array that can be changed");
  }
  if (root.kind === "element" || root.kind === "dereference") return { isPlace: true };
  const symbol = symbolNamed(context, rootNode);
  const subject = root === place ? "" : place.kind === "element" ? "an element of " : "a field of ";
  if (
    (symbol?.kind === "global" && symbol.definition.isConst) ||
    (symbol?.kind === "local" && symbol.role === "constant")
  ) {
    const isStd = symbol.kind === "global" && symbol.file.isStd;
    return refuse(
      `${subject}the constant \`${symbol.name}\``,
      symbol.kind === "local"
        ? variableAdvice(context, symbol.span)
        : "a constant keeps its value; a variable, declared with `var`, can change",
      isStd ? undefined : symbol.span,
    );
  }
  if (symbol?.kind === "local" && symbol.role === "loop variable") {
    return refuse(
      `${subject}the loop variable \`${symbol.name}\``,
      "copy it, change the element through its index, or count with a variable, as in `for int i = a, i < b, i++:`",
    );
  }
  if (root.kind !== "variable" || root.variable.name === "") {
    if (rootNode.kind === "index") {
      const isOfMap = root.kind === "call" && isMap(root.args[0].type);
      const element = isOfMap ? "an element of a map" : "what the operator `[]` gives";
      return refuse(subject + element, "copy it into a variable, change that, and store it back");
    }
    if (rootNode.kind === "slice") return refuse("a slice", "it is a copy; change the elements one by one");
    return refuse("this value", "only variables, fields and elements can; store it in a variable first");
  }
  if (symbol?.kind === "local" && symbol.role === "self" && root.variable.storage !== "reference") {
    return refuse(
      `${subject}\`self\``,
      root.type.kind === "class" ? "assign its fields" : "only a `mut fn` can change `self`",
    );
  }
  return { isPlace: true, variable: root.variable };
}

/** Takes the fields off a place as it is written. Through embedding, one name there may stand for several fields. */
function sourceOfRoot(context: Context, node: ast.Expression, root: Expression): ast.Expression {
  if (node === root.span || symbolNamed(context, node)) return node;
  if (node.kind === "member" || node.kind === "index") return sourceOfRoot(context, node.object, root);
  const owner = node.kind === "call" && node.callee.kind === "member" && symbolNamed(context, node.callee.object);
  return owner && context.reflected.has(owner) ? sourceOfRoot(context, node.args[0].value, root) : node;
}

/**
 * Only for a local constant. A top-level one may have to stay constant: it can be used in patterns, or above its
 * declaration.
 */
function variableAdvice(context: Context, name: Span): Hint {
  const declaration = ancestryAt(context).parentOf(name);
  if (declaration?.kind !== "declaration") return undefined;
  const word = { ...declaration, end: declaration.start + "const".length };
  if (declaration.type) return fix`to make it a variable, remove ${remove(word)}`;
  return fix`declare a variable with ${replace(word, "var")} in place of \`const\``;
}

/** Adds the steps that evaluate the references and indexes in a place, and gives a place that can be repeated. */
export function holdOperands(context: Context, place: Expression, steps: Expression[]): Expression {
  if (place.kind === "field") {
    const object = isReference(place.object.type)
      ? context.hold(place.object, steps)
      : holdOperands(context, place.object, steps);
    return { ...place, object };
  }
  if (place.kind === "element") {
    const object = isFixedArray(place.object.type)
      ? holdOperands(context, place.object, steps)
      : context.hold(place.object, steps);
    return { ...place, object, index: context.hold(place.index, steps) };
  }
  return place.kind === "dereference" ? { ...place, pointer: context.hold(place.pointer, steps) } : place;
}

/** Whether the place lies in the storage of an array, which could move. */
export function isInArray(place: Expression): boolean {
  if (place.kind === "element") return !isFixedArray(place.object.type) || isInArray(place.object);
  return place.kind === "field" && !isReference(place.object.type) && isInArray(place.object);
}

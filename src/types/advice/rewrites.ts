/** What all advice shares: finds the source of a checked value, and builds edits that replace it. */

import type { Span } from "../../source/file.js";
import { type Change, quote } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import { type Ancestry, type AnyNode, ancestryOf } from "../../syntax/ancestry.js";
import type * as ast from "../../syntax/ast.js";
import { type Operand, rewrite } from "../../syntax/code.js";
import type { Expression } from "../model/tree.js";
import { BOOL, isMap, PRIMITIVES, STRING, type Type } from "../model/type.js";
import type { Site } from "../state/site.js";

export function ancestryAt(site: Site): Ancestry {
  return ancestryOf(site.file.program);
}

/** Undefined for a value that the checker made itself, such as one part of a tuple, or the sum in `x += y`. */
export function sourceOf(site: Site, { span, type }: Expression): ast.Expression | undefined {
  const ancestry = ancestryAt(site);
  // `try x`, `"${x}"` and `T(x)` may check to `x` itself, with its span. The source is then the outer form.
  const outermost = (node: ast.Expression): ast.Expression => {
    const parent = ancestry.parentOf(node);
    const owner = parent?.kind === "hole" ? ancestry.parentOf(parent) : parent;
    if (owner?.kind === "try") return type.kind === "fallible" ? node : outermost(owner);
    if (owner?.kind === "string") return type === STRING ? outermost(owner) : node;
    return owner?.kind === "conversion" && PRIMITIVES[owner.type] === type ? outermost(owner) : node;
  };
  const node = ancestry.expressionAt(span);
  return node && outermost(node);
}

/** Whether the result of a call, or of the `try` or `or` round it, is dropped by a statement. */
export function isStatement(site: Site, node: Span): boolean {
  const kind = ancestryAt(site).parentOf(node)?.kind;
  return kind === "callStatement" || kind === "declarationOrCall";
}

/**
 * An edit that replaces the node. Undefined where not any expression may stand, or where a `try` would stop covering
 * its calls.
 */
export function rewriting(site: Site, node: ast.Expression | undefined, code: Operand): Change | undefined {
  if (!node) return undefined;
  const ancestry = ancestryAt(site);
  const parent = ancestry.parentOf(node);
  const isHandled = parent?.kind === "binary" && parent.left === node && isStatement(site, parent);
  if (isStatement(site, node) || isHandled || needsPlaceOrPattern(parent, node)) return undefined;
  return ancestry.parentOf(ancestry.chainAround(node))?.kind === "try" ? undefined : rewrite(ancestry, node, code);
}

/** An edit that wraps the source of a value in other code. */
export function wrapping(site: Site, value: Expression, wrap: (node: ast.Expression) => Operand): Change | undefined {
  const node = sourceOf(site, value);
  return node && rewriting(site, node, wrap(node));
}

function needsPlaceOrPattern(parent: AnyNode | undefined, node: ast.Expression): boolean {
  if (parent?.kind === "assignment") return parent.target === node;
  if (parent?.kind === "multipleAssignment") return parent.targets.includes(node);
  if (parent?.kind === "call") return parent.args.some(({ value, isMut }) => isMut && value === node);
  return parent?.kind === "constantPattern" || parent?.kind === "rangePattern";
}

/** Whether it can be written twice without doing anything twice. */
export function isRepeatable(node: ast.Expression): boolean {
  if (node.kind === "member") return isRepeatable(node.object);
  if (node.kind === "index") return isRepeatable(node.object) && node.indexes.every(isRepeatable);
  return node.kind === "name" || node.kind === "self" || node.kind === "integer";
}

/** The zero value as a literal, where its place expects the type. */
export function zeroLiteral(type: Type): string | undefined {
  if (type.kind === "integer") return "0";
  if (type.kind === "float") return "0.0";
  if (type === BOOL) return "false";
  if (type === STRING) return '""';
  if (type.kind === "array") return "[]";
  if (type.kind === "option") return "none";
  if (isMap(type)) return "[:]";
  const parts = type.kind === "tuple" ? type.parts.map(zeroLiteral) : [undefined];
  return parts.includes(undefined) ? undefined : `(${parts.join(", ")})`;
}

/** Whether a name of the prelude is shadowed nowhere in the file, so that a hint can use it. */
export function hasPrelude(site: Site, name: string): boolean {
  const { modules, symbolOf } = site.checker.scopes;
  const key = `${name} ${site.file.program.file.path}`;
  const isLocal = (use: ast.Name): boolean => symbolOf.get(use)?.kind === "local";
  return remembered(
    site.checker.preludeNames,
    key,
    () => !(modules.get(site.file.module)?.scope.own(name) || ancestryAt(site).occurrences(name).some(isLocal)),
  );
}

/** The value's text for a message, if it is short. */
export function nameOfValue({ span }: Expression): string {
  const text = quote(span);
  return text === "`…`" ? "this" : text;
}

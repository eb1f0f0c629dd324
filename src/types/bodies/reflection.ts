/** Compile-time reflection, with which `std/` prints, compares and encodes any value (docs/runtime.md). */

import type { REFLECTION_BUILTINS } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText, hasAttribute } from "../../syntax/attributes.js";
import { decodeBytes } from "../../syntax/literals.js";
import { definesOrder, hasZero } from "../declarations/constraints.js";
import { findMethod } from "../declarations/instances.js";
import { eligibleMethod, methodType, noteContentShown } from "../declarations/interfaces.js";
import { enumShape, fieldsOf } from "../declarations/records.js";
import { runtimeType } from "../declarations/resolve.js";
import { apply, blank, bytes, compare, field, integer, invalid, statements, text, truth } from "../model/build.js";
import { fold } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INT, INVALID, isMap, isNamed, NEVER, STRING, type Type, typeText, VOID } from "../model/type.js";
import type { Context, Reflected } from "../state/context.js";
import type { DeclaredField } from "../state/tables.js";
import { initialValue } from "./constructors.js";
import { checkAs, checkValue, symbolNamed } from "./expressions.js";
import { callRuntime } from "./runtime-calls.js";
import { checkStatement } from "./statements.js";

type Question = (typeof REFLECTION_BUILTINS)[number];

export function checkReflection(
  context: Context,
  name: Question,
  args: readonly ast.Expression[],
  span: Span,
): Expression {
  const { checker } = context;
  const typeAt = (index: number): Type => checkValue(context, args[index], undefined).type;
  const textAt = (index: number): string => constantText(context, args[index]);
  switch (name) {
    case "kind_of":
      return bytes(kindOf(context, typeAt(0)), span);
    case "name_of": {
      const type = typeAt(0);
      return bytes(isNamed(type) ? type.symbol.name : typeText(type), span);
    }
    case "type_of":
      return bytes(typeText(typeAt(0)), span);
    case "has_method":
      return truth(hasMethod(context, typeAt(0), textAt(1), span), span);
    case "is_type":
      return truth(typeAt(0) === typeAt(1), span);
    case "is_sealed":
      return truth(isSealed(context, typeAt(0)), span);
    case "build_flag": {
      const { target, debug, gcStress } = checker.options;
      const language = checker.scopes.graph.target.foreignLanguage;
      const foreign = language === "C" ? "c" : target === "library" && "javascript";
      return truth([target, foreign, debug && "debug", gcStress && "gc_stress"].includes(textAt(0)), span);
    }
    case "compile_error":
      context.error(span, textAt(0));
      return blank(NEVER, span);
    case "content_of":
      return blank(typeAt(0).parts.at(-1) ?? INVALID, span);
    case "key_of":
      return blank(typeAt(0).parts.at(0) ?? INVALID, span);
    case "blank_object": {
      const type = typeAt(0);
      return { kind: "construct", type, span, fields: fieldsOf(checker, type).map((each) => blank(each.type, span)) };
    }
    case "show_content":
      return showContent(context, checkValue(context, args[0], undefined), checkAs(context, args[1], BOOL), span);
    case "fields_of":
    case "variants_of":
      return context.error(span, `\`${name}\` can only follow \`for … in\``);
    default:
      return unreachable(name);
  }
}

/** An `Error` prints as its message, and any other interface value as what it holds. */
function showContent(context: Context, operand: Expression, isQuoted: Expression, span: Span): Expression {
  if (operand.type === runtimeType(context, "Error", span)) {
    const message: Expression = {
      kind: "callInterface",
      type: STRING,
      span,
      object: operand,
      method: "message",
      args: [],
    };
    return callRuntime(context, "text_add", [], [message], span);
  }
  noteContentShown(context.checker);
  return { kind: "showContent", type: VOID, span, operand, isQuoted };
}

/** A string made of literals and reflection calls, as in `"cannot encode ${type_of(x)}"`. */
function constantText(context: Context, node: ast.Expression): string {
  if (node.kind === "string") {
    return node.pieces
      .map((piece) => (piece.kind === "text" ? decodeBytes(piece.bytes) : constantText(context, piece.value)))
      .join("");
  }
  const constant = fold(checkAs(context, node, STRING));
  return constant?.kind === "string" ? decodeBytes(constant.bytes) : "…";
}

function kindOf({ checker }: Context, type: Type): string {
  if (type.kind === "integer") return type.isSigned ? "signed" : "unsigned";
  if (type.kind === "float") return `f${type.bits}`;
  if (type.kind !== "enum") return isMap(type) ? "map" : type.kind;
  const { style } = enumShape(checker, type);
  return style === "plain" ? "enum" : style;
}

/** The private fields of a type of `std/` obey rules on which its unchecked code relies. */
function isSealed({ checker }: Context, type: Type): boolean {
  return isNamed(type) && type.symbol.file.isStd && fieldsOf(checker, type).some(({ node }) => !node?.isPublic);
}

function hasMethod(context: Context, type: Type, name: string, span: Span): boolean {
  if (name === "<") return definesOrder(context.checker, type);
  if (name !== "str") return findMethod(context.checker, type, name) !== undefined;
  const method = eligibleMethod(context, type, name);
  return method !== undefined && methodType(context, type, method, span) === context.types.function([], STRING);
}

/** Unrolls a loop over `fields_of` or `variants_of`. Undefined for any other loop. */
export function checkReflectingLoop(context: Context, node: ast.StatementOf<"forEach">): Expression | undefined {
  const { sequence } = node;
  const question = sequence.kind === "call" ? symbolNamed(context, sequence.callee) : undefined;
  const variable = context.symbolOf(node.binders[0].names[0]);
  if (sequence.kind !== "call" || question?.kind !== "builtin" || !variable) return undefined;
  if (question.name !== "fields_of" && question.name !== "variants_of") return undefined;
  const subject = sequence.args[0].value;
  const named = symbolNamed(context, subject);
  const within = named && context.reflected.get(named);
  const owner = within?.owner ?? checkValue(context, subject, undefined).type;
  const iterations: Reflected[] =
    question.name === "variants_of" && owner.kind === "enum"
      ? enumShape(context.checker, owner).variants.map((_, index) => ({ kind: "variant", owner, index }))
      : fieldsIn(context, owner, within?.index).map((_, index) => ({
          kind: "field",
          owner,
          variant: within?.index,
          index,
        }));
  const outerLoop = context.loop;
  context.loop = undefined;
  const steps = iterations.map((iteration) => {
    context.reflected.set(variable, iteration);
    return checkStatement(context, node.body);
  });
  context.loop = outerLoop;
  return statements(steps, node);
}

function fieldsIn({ checker }: Context, owner: Type, variant: number | undefined): readonly DeclaredField[] {
  return owner.kind === "enum" && variant !== undefined
    ? enumShape(checker, owner).variants[variant].payload
    : fieldsOf(checker, owner);
}

export function checkReflectedField(
  context: Context,
  reflected: Reflected,
  node: ast.ExpressionOf<"member">,
): Expression {
  const { owner, index } = reflected;
  const property = node.name.text;
  if (property === "index") return integer(index, INT, node);
  if (reflected.kind === "variant" && owner.kind === "enum") {
    const { style, variants } = enumShape(context.checker, owner);
    if (property === "name") return text(variants[index].name, node);
    if (property === "value") {
      return style === "union"
        ? { kind: "variant", type: owner, span: node, variant: index, payload: [] }
        : integer(variants[index].value, owner, node);
    }
  } else if (reflected.kind === "field") {
    const declared = fieldsIn(context, owner, reflected.variant)[index];
    const marks = declared.node;
    if (property === "name") return text(declared.name, node);
    if (property === "json_name") return bytes((marks && attributeText(marks, "json")) ?? declared.name, node);
    if (property === "is_skipped") return truth(marks !== undefined && hasAttribute(marks, "skip"), node);
    if (property === "has_default") return truth(marks?.initial !== undefined, node);
    if (property === "has_zero") return truth(hasZero(declared.type), node);
    if (property === "initial") {
      return (
        initialValue(context, owner, declared, node) ??
        context.error(node, `the field \`${declared.name}\` has no default and no zero value`)
      );
    }
  }
  return context.error(node.name, `a ${reflected.kind} has no property \`${property}\``);
}

export function checkReflectedCall(context: Context, reflected: Reflected, name: ast.Name, node: ast.Call): Expression {
  const { owner, index } = reflected;
  if (node.args.length !== 1 || name.text !== (reflected.kind === "field" ? "of" : "holds")) {
    return context.error(name, `a ${reflected.kind} has no such method`);
  }
  const operand = checkAs(context, node.args[0].value, owner);
  if (reflected.kind === "field") {
    const { variant } = reflected;
    const { type } = fieldsIn(context, owner, variant)[index];
    return variant === undefined
      ? field(operand, index, type, node)
      : { kind: "payload", type, span: node, operand, variant, index };
  }
  if (owner.kind !== "enum") return invalid(node);
  const { style, variants } = enumShape(context.checker, owner);
  if (style === "union") return compare("==", apply("tag", operand, INT), integer(index, INT, node), node);
  const value = integer(variants[index].value, owner, node);
  return compare(
    "==",
    style === "flags"
      ? { kind: "arithmetic", type: owner, span: node, operator: "&", left: operand, right: value }
      : operand,
    value,
    node,
  );
}

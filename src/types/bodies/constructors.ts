/** Building structs, objects and the variants of enums. */

import type { TypeParameterSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { call as calling, sketch } from "../../syntax/code.js";
import { listing, withoutParentheses } from "../advice/conversions.js";
import { isStatement } from "../advice/rewrites.js";
import { hasZero } from "../declarations/abilities.js";
import { defaultOfField } from "../declarations/defaults.js";
import { isRecord } from "../declarations/embedding.js";
import { enumShape, fieldsOf } from "../declarations/records.js";
import { admit, definitionOf } from "../declarations/resolve.js";
import { call, invalid, sequence, variantOf } from "../model/build.js";
import type { Expression, Field } from "../model/tree.js";
import {
  I64,
  INVALID,
  isChannel,
  isDraft,
  isFixedArray,
  isMap,
  isNumber,
  isPartial,
  isTask,
  isUnion,
  type NamedType,
  quoted,
  STRING,
  type Type,
} from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkArguments, skimArguments, TypeArguments } from "./arguments.js";
import { checkConversion } from "./casts.js";
import { constructUnion } from "./foreign.js";
import { noteMemberUse } from "./members.js";
import { placeArguments } from "./named-arguments.js";
import { callRuntime } from "./runtime-calls.js";
import { zeroOf } from "./zero.js";

/** `T(…)`. A generic type comes with its parameters open. */
export function checkConstruction(
  context: Context,
  type: Type,
  node: ast.Call,
  expected: Type | undefined,
): Expression {
  const symbol = definitionOf(context.checker, type);
  const isBuiltIn = type.kind === "array" || type.kind === "string" || type.kind === "pointer" || isMap(type);
  if ((isNumber(type) || type === STRING) && node.args.length === 1 && !node.args[0].label) {
    return checkConversion(context, type, node.args[0].value, node);
  }
  if (isDraft(type) && node.args.length > 0) {
    skimArguments(context, node.args);
    return context.error(node.args[0], "a `Draft` starts with no field set", {
      hints: ["set each with `field.set(…)`, in a `static for`"],
    });
  }
  if (type.kind === "struct" && isUnion(type)) return constructUnion(context, type, node);
  if (isFixedArray(type)) {
    skimArguments(context, node.args);
    return context.error(node, "a `c.Array` cannot be built with a call", {
      hints: ["it starts as zeros; `c.array([…])` makes one with elements"],
    });
  }
  if (isChannel(type)) return checkChannel(context, type, node, expected);
  if (symbol && !isTask(type) && (isBuiltIn ? context.file.isStd : isRecord(type))) {
    const filled = fill(
      context,
      type,
      symbol.name,
      (instance) => fieldsOf(context.checker, instance),
      node.args,
      node,
      expected,
    );
    return filled
      ? sequence(filled.steps, { kind: "construct", type: filled.type, span: node, fields: filled.values })
      : invalid(node);
  }
  if (isMap(type) && node.args.length === 0) {
    const filled = fill(context, type, "Map", () => [], [], node, expected);
    return filled ? callRuntime(context, "new_map", filled.type.parts, [], node) : invalid(node);
  }
  skimArguments(context, node.args);
  if (type === INVALID) return invalid(node);
  const hint =
    type.kind === "enum"
      ? (listing("variants", enumShape(context.checker, type).variants) ?? "name one of its variants")
      : type.kind === "interface"
        ? "a value that has its methods converts to it by itself"
        : isTask(type)
          ? "`spawn` starts one, as in `spawn f(x)`"
          : "write a literal";
  const shown = isTask(type) ? "a `Task`" : quoted(type);
  return context.error(node.callee, `${shown} cannot be built with a call`, { hints: [hint] });
}

function checkChannel(context: Context, type: Type, node: ast.Call, expected: Type | undefined): Expression {
  const filled = fill(context, type, "Channel", () => [{ name: "capacity", type: I64 }], node.args, node, expected);
  if (!filled) return invalid(node);
  context.recordTaskUse({ span: node, subject: "a `Channel`" });
  return callRuntime(context, "new_channel", filled.type.parts, filled.values, node);
}

export function checkVariant(
  context: Context,
  type: NamedType,
  variant: number,
  member: ast.ExpressionOf<"member">,
  node: ast.Call | undefined,
  expected: Type | undefined,
): Expression {
  const shape = enumShape(context.checker, type);
  const { name, payload, span: definition } = shape.variants[variant];
  const span = node ?? member;
  context.note(member.name, type, definition);
  if (node && payload.length === 0) {
    skimArguments(context, node.args);
    return context.error(node, `\`${name}\` has no payload`, {
      hints: [isStatement(context, node) ? undefined : withoutParentheses(node)],
    });
  }
  if (!node && payload.length > 0) {
    return context.error(member, `\`${name}\` needs its payload`, {
      hints: [`write ${sketch(calling(member, ...payload.map((each) => `${each.name}: …`)))}`],
    });
  }
  const payloadOf = (instance: Type): readonly Field[] =>
    instance.kind === "enum" ? enumShape(context.checker, instance).variants[variant].payload : [];
  const filled = fill(context, type, name, payloadOf, node?.args ?? [], span, expected);
  if (!filled) return invalid(span);
  return sequence(filled.steps, variantOf(filled.type, shape, variant, filled.values, span));
}

interface Filled {
  readonly type: Type;
  /** The steps that evaluate the arguments, if they were not written in the order of the fields. */
  readonly steps: Expression[];
  readonly values: Expression[];
}

function fill(
  context: Context,
  open: Type,
  name: string,
  fieldsIn: (type: Type) => readonly Field[],
  args: readonly ast.Argument[],
  span: Span,
  expected: Type | undefined,
): Filled | undefined {
  const declared = fieldsIn(open);
  const indexes = isPartial(open)
    ? undefined
    : placeArguments(
        context,
        name,
        "field",
        declared.map((field) => field.name),
        args,
      );
  if (!indexes) return void skimArguments(context, args);
  const pairings = args.map((argument, at) => ({
    parameter: { type: declared[indexes[at]].type, isMut: false },
    isIndex: isChannel(open),
    argument,
  }));
  const known = new TypeArguments(context);
  const checked = checkArguments(
    context,
    pairings,
    { name, span, generics: parametersIn(open), result: open, expected },
    known,
  );
  const type = checked.typeArguments ? admit(context, known.apply(open), span) : INVALID;
  if (type === INVALID) return undefined;
  const fields = fieldsIn(type);
  const owner = definitionOf(context.checker, type);
  const steps: Expression[] = [];
  const values = new Array<Expression>(fields.length);
  const isInOrder = indexes.every((index, at) => index === at);
  for (const [at, index] of indexes.entries()) {
    const { node, type } = fields[index];
    if (owner && node && (args[at].label || !node.isPublic)) {
      noteMemberUse(context, owner, node, args[at].label ?? args[at], type);
    }
    values[index] = isInOrder ? checked.args[at] : context.hold(checked.args[at], steps);
  }
  for (const [index, field] of fields.entries()) {
    const mayOmit = type.kind !== "enum";
    values[index] ??=
      (mayOmit ? initialValue(context, type, field, span) : undefined) ??
      reportMissing(context, name, field, span, mayOmit);
  }
  return { type, steps, values };
}

function reportMissing(context: Context, owner: string, field: Field, span: Span, mayOmit: boolean): Expression {
  const hints = mayOmit ? [`it has no default, and ${quoted(field.type)} has no zero value`] : [];
  return context.error(span, `\`${owner}\` needs a value for \`${field.name}\``, { hints });
}

/** A field's default, else its zero value. */
export function initialValue(context: Context, owner: Type, field: Field, span: Span): Expression | undefined {
  const compute = defaultOfField(context.checker, owner, field);
  return compute ? call(compute, [], span) : hasZero(field.type) ? zeroOf(context, field.type, span) : undefined;
}

function parametersIn(type: Type): TypeParameterSymbol[] {
  return type.kind === "parameter" ? [type.symbol] : type.isOpen ? type.parts.flatMap(parametersIn) : [];
}

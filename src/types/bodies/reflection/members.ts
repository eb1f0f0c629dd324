/** The properties and methods of the variable of a `static for`. */

import type { Span } from "../../../source/file.js";
import { textOf } from "../../../source/file.js";
import { closest, didYouMean } from "../../../source/suggest.js";
import type * as ast from "../../../syntax/ast.js";
import { hasAttribute, tagText } from "../../../syntax/attributes.js";
import { hasZero } from "../../declarations/abilities.js";
import { follow } from "../../declarations/embedding.js";
import { enumShape } from "../../declarations/records.js";
import {
  apply,
  arithmetic,
  blank,
  bytes,
  compare,
  integer,
  invalid,
  nothing,
  sequence,
  text,
  truth,
  variantOf,
  when,
} from "../../model/build.js";
import type { Expression } from "../../model/tree.js";
import { INT, INVALID, STRING, type Type } from "../../model/type.js";
import type { Context, Reflected } from "../../state/context.js";
import { initialValue } from "../constructors.js";
import { checkAs } from "../expressions.js";
import { abandon } from "../pairing.js";
import { callRuntime } from "../runtime-calls.js";
import { buildVariant, isFieldSet, setField } from "./drafts.js";
import { constantBytes, isInRuntime, plainArguments } from "./questions.js";

export type ReflectedField = Extract<Reflected, { kind: "field" }>;
export type ReflectedVariant = Extract<Reflected, { kind: "variant" }>;

type Property<Of> = (context: Context, reflected: Of, span: Span) => Expression;
/** The number of arguments, and what to make of them. */
type Method<Of> = readonly [number, (context: Context, reflected: Of, node: ast.Call) => Expression];

interface Members<Of> {
  readonly properties: Readonly<Record<string, Property<Of>>>;
  readonly methods: Readonly<Record<string, Method<Of>>>;
}

function flag(test: (field: ReflectedField["slot"]["field"]) => boolean | undefined): Property<ReflectedField> {
  return (_, { slot }, span) => truth(test(slot.field) ?? false, span);
}

const FIELD: Members<ReflectedField> = {
  properties: {
    name: (_, { slot }, span) => text(slot.field.name, span),
    index: (_, { index }, span) => integer(index, INT, span),
    is_public: flag(({ node }) => node?.isPublic ?? true),
    is_embedded: flag(({ node }) => node?.isEmbedded),
    is_promoted: (_, { slot }, span) => truth(slot.path.length > 1, span),
    is_skipped: flag(({ node }) => node && hasAttribute(node, "skip")),
    has_default: flag(({ node }) => node?.initial !== undefined),
    has_zero: flag(({ type }) => hasZero(type)),
  },
  methods: {
    of: [1, valueOfField],
    tag: [1, tagOfField],
    initial: [0, initialOfField],
    set: [2, setField],
    is_set: [1, isFieldSet],
  },
};

const VARIANT: Members<ReflectedVariant> = {
  properties: {
    name: ({ checker }, { subject, index }, span) => text(enumShape(checker, subject).variants[index].name, span),
    index: (_, { index }, span) => integer(index, INT, span),
    has_payload: ({ checker }, { subject, index }, span) =>
      truth(enumShape(checker, subject).variants[index].payload.length > 0, span),
    value: valueOfVariant,
  },
  methods: {
    holds: [
      1,
      (context, { subject, index }, node) => holds(context, checkAs(context, node.args[0].value, subject), index, node),
    ],
    build: [1, buildVariant],
  },
};

/** The names that may follow the variable of a `static for` and a dot. */
export function reflectedMemberNames(kind: Reflected["kind"]): { properties: string[]; methods: string[] } {
  const { properties, methods } = kind === "field" ? FIELD : VARIANT;
  return { properties: Object.keys(properties), methods: Object.keys(methods) };
}

export function checkReflectedField(
  context: Context,
  reflected: Reflected,
  node: ast.ExpressionOf<"member">,
): Expression {
  const name = node.name.text;
  if (!reflectedMemberNames(reflected.kind).properties.includes(name))
    return refuse(context, reflected, node.name, "property");
  return reflected.kind === "field"
    ? FIELD.properties[name](context, reflected, node)
    : VARIANT.properties[name](context, reflected, node);
}

export function checkReflectedCall(context: Context, reflected: Reflected, name: ast.Name, node: ast.Call): Expression {
  if (!reflectedMemberNames(reflected.kind).methods.includes(name.text))
    return refuse(context, reflected, name, "method");
  const call = <Of>([count, make]: Method<Of>, of: Of): Expression =>
    plainArguments(context, name.text, node, count, name.text === "set")
      ? make(context, of, node)
      : abandon(context, node);
  return reflected.kind === "field"
    ? call(FIELD.methods[name.text], reflected)
    : call(VARIANT.methods[name.text], reflected);
}

function refuse(context: Context, { kind }: Reflected, name: ast.Name, wanted: "property" | "method"): Expression {
  const { properties, methods } = reflectedMemberNames(kind);
  const all = [...properties, ...methods.map((each) => `${each}(…)`)].map((each) => `\`${each}\``).join(", ");
  return context.error(name, `a ${kind} has no ${wanted} \`${name.text}\``, {
    hints: [didYouMean(name, closest(name.text, wanted === "method" ? methods : properties)) ?? `it has ${all}`],
  });
}

export function refuseReflectedValue(context: Context, { kind }: Reflected, span: Span): Expression {
  const name = textOf(span);
  const uses =
    kind === "field"
      ? "ask for its name or its value, as in `field.name` and `field.of(x)`"
      : "ask for its name or test for it, as in `variant.name` and `variant.holds(x)`";
  return context.error(span, `\`${name}\` stands for a ${kind}, and is not a value`, { hints: [uses] });
}

function valueOfField(context: Context, { subject, slot }: ReflectedField, node: ast.Call): Expression {
  const { variant, path, field } = slot;
  const whole = checkAs(context, node.args[0].value, subject);
  if (whole.type === INVALID) return invalid(node);
  if (variant === undefined) return follow(context.checker, whole, path, node);
  const steps: Expression[] = [];
  const operand = context.hold(whole, steps);
  // The payloads of an enum share their memory. The runtime reads one only after it has tested for the variant.
  if (!isInRuntime(context)) {
    const message = text(`the value is of another variant than the field \`${field.name}\``, node);
    const panic = callRuntime(context, "panic_with", [], [message], node);
    steps.push(when(holds(context, operand, variant, node), nothing(node), panic, node));
  }
  return sequence(steps, { kind: "payload", type: field.type, span: node, operand, variant, index: path[0] });
}

function tagOfField(context: Context, { slot }: ReflectedField, node: ast.Call): Expression {
  const key = constantBytes(context, node.args[0].value);
  if (key === undefined) return invalid(node);
  const type: Type = context.types.option(STRING);
  const tag = slot.field.node && tagText(slot.field.node, key);
  return tag === undefined ? blank(type, node) : apply("present", bytes(tag, node), type);
}

function initialOfField(context: Context, { slot: { owner, field } }: ReflectedField, node: ast.Call): Expression {
  return (
    initialValue(context, owner, field, node) ??
    context.error(node, `the field \`${field.name}\` has no default and no zero value`, {
      hints: ["test `has_default` and `has_zero` first, with `static if`"],
    })
  );
}

function valueOfVariant(context: Context, { subject, index }: ReflectedVariant, span: Span): Expression {
  const shape = enumShape(context.checker, subject);
  const { name, payload } = shape.variants[index];
  if (payload.length > 0) {
    return context.error(span, `\`${name}\` needs its payload`, {
      hints: ["set its fields in a `reflect.Draft`, and `build` it"],
    });
  }
  return variantOf(subject, shape, index, [], span);
}

/** For flags, whether the variant's bit is set. */
function holds({ checker }: Context, operand: Expression, index: number, span: Span): Expression {
  if (operand.type.kind !== "enum") return invalid(span);
  const { style, variants } = enumShape(checker, operand.type);
  if (style === "union") return compare("==", apply("tag", operand, INT), integer(index, INT, span), span);
  const value = integer(variants[index].value, operand.type, span);
  return compare("==", style === "flags" ? arithmetic("&", operand, value, span) : operand, value, span);
}

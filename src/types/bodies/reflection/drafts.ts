/**
 * Sets fields, and builds values field by field. A `reflect.Draft<T>` is a struct with an option for each field of `T`,
 * and a `T` is built only from options that are all present. So no value is ever null or half built.
 */

import type { Span } from "../../../source/file.js";
import { fix, insertBefore } from "../../../source/fix.js";
import type * as ast from "../../../syntax/ast.js";
import { follow } from "../../declarations/embedding.js";
import { enumShape } from "../../declarations/records.js";
import { admit } from "../../declarations/resolve.js";
import { slotsOf, slotsOfVariant } from "../../declarations/slots.js";
import {
  allOf,
  apply,
  assign,
  blank,
  conditional,
  field,
  invalid,
  logical,
  nothing,
  sequence,
  statements,
  truth,
  variantOf,
} from "../../model/build.js";
import type { Expression } from "../../model/tree.js";
import { BOOL, INVALID, isDraft, isUnknown, quoted, type Type, typeText } from "../../model/type.js";
import type { Context } from "../../state/context.js";
import type { Slot } from "../../state/tables.js";
import { checkAs, checkValue } from "../expressions.js";
import { holdOperands, requirePlace } from "../places.js";
import type { ReflectedField, ReflectedVariant } from "./members.js";
import { hasFields, plainArguments } from "./questions.js";

function isDraftOf(type: Type, subject: Type): boolean {
  return isDraft(type) && type.parts[0] === subject;
}

/** Undefined after an error. */
function checkDraft(context: Context, node: ast.Expression, subject: Type | undefined): Expression | undefined {
  const draft = checkValue(context, node, undefined);
  if (subject ? isDraftOf(draft.type, subject) : isDraft(draft.type)) return draft;
  if (draft.type === INVALID) return undefined;
  return void context.error(
    node,
    `expected \`Draft<${subject ? typeText(subject) : "…"}>\`, but found ${quoted(draft.type)}`,
  );
}

function optionFor({ types }: Context, draft: Expression, slot: Slot, span: Span): Expression {
  return field(draft, slot.number, types.option(slot.field.type), span);
}

/** `field.set(mut x, value)`, where `x` is a draft or a finished value. */
export function setField(context: Context, { subject, slot }: ReflectedField, node: ast.Call): Expression {
  const [first, second] = node.args;
  const target = checkValue(context, first.value, undefined);
  const value = checkAs(context, second.value, slot.field.type);
  const isInDraft = isDraftOf(target.type, subject);
  if (target.type === INVALID || value.type === INVALID) return invalid(node);
  if (!isInDraft && (target.type !== subject || slot.variant !== undefined)) {
    const wanted = `${slot.variant === undefined ? `${quoted(subject)} or ` : ""}\`Draft<${typeText(subject)}>\``;
    return context.error(first, `expected ${wanted}, but found ${quoted(target.type)}`, {
      hints: [target.type === subject ? "a payload cannot be changed" : undefined],
    });
  }
  if (!first.isMut && target.type.kind !== "class") {
    return context.error(first, "this parameter is `mut`, and the call must say so", {
      hints: [fix`write ${insertBefore(first, "mut ")} before it`],
    });
  }
  const place = isInDraft ? optionFor(context, target, slot, node) : follow(context.checker, target, slot.path, node);
  if (!requirePlace(context, place, first.value, "assigned")) return invalid(node);
  const steps: Expression[] = [];
  const held = holdOperands(context, place, steps);
  return statements(
    [...steps, assign(held, isInDraft ? apply("present", value, place.type) : value, node), nothing(node)],
    node,
  );
}

export function isFieldSet(context: Context, { subject, slot }: ReflectedField, node: ast.Call): Expression {
  const draft = checkDraft(context, node.args[0].value, subject);
  return draft ? apply("isPresent", optionFor(context, draft, slot, node), BOOL, node) : invalid(node);
}

/** `reflect.build(draft)`. */
export function buildRecord(context: Context, node: ast.Call): Expression {
  const args = plainArguments(context, "build", node, 1);
  const draft = args && checkDraft(context, args[0], undefined);
  const type = draft?.type.parts[0];
  if (!draft || !type || isUnknown(type) || !hasFields(context, type, node)) return invalid(node);
  const slots = slotsOf(context.checker, type).filter(({ path }) => path.length === 1);
  return buildFrom(context, draft, slots, node, (fields) => ({ kind: "construct", type, span: node, fields }));
}

/** `variant.build(draft)`. */
export function buildVariant(context: Context, { subject, index }: ReflectedVariant, node: ast.Call): Expression {
  const draft = checkDraft(context, node.args[0].value, subject);
  if (!draft) return invalid(node);
  const shape = enumShape(context.checker, subject);
  const slots = slotsOfVariant(context.checker, subject, index);
  return buildFrom(context, draft, slots, node, (payload) => variantOf(subject, shape, index, payload, node));
}

/** An embedded record is set either as a whole or by its own fields. */
function buildFrom(
  context: Context,
  given: Expression,
  slots: readonly Slot[],
  span: Span,
  make: (values: Expression[]) => Expression,
): Expression {
  const steps: Expression[] = [];
  const draft = context.hold(given, steps);
  const isSet = (slot: Slot): Expression => apply("isPresent", optionFor(context, draft, slot, span), BOOL);
  const areComplete = (list: readonly Slot[]): Expression =>
    allOf(list.map((slot) => (slot.inner ? logical("or", isSet(slot), areComplete(slot.inner), span) : isSet(slot)))) ??
    truth(true, span);
  const valueIn = (slot: Slot): Expression => {
    const { type } = slot.field;
    const body = apply("content", optionFor(context, draft, slot, span), type);
    if (!slot.inner) return body;
    const otherwise: Expression = { kind: "construct", type, span, fields: slot.inner.map(valueIn) };
    return conditional([{ condition: isSet(slot), body }], otherwise, type, span);
  };
  const built = make(slots.map(valueIn));
  const type = admit(context, context.types.option(built.type), span);
  const branches = [{ condition: areComplete(slots), body: apply("present", built, type) }];
  return sequence(steps, conditional(branches, blank(type, span), type, span));
}

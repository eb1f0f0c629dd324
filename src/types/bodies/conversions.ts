/** Makes the implicit conversions explicit, or reports that a value has the wrong type. */

import type { Hint } from "../../source/diagnostic.js";
import { textOf } from "../../source/file.js";
import { conversionAdvice } from "../advice/conversions.js";
import { noteLateWidening } from "../advice/notes.js";
import { box, missingFrom } from "../declarations/interfaces.js";
import { apply, blank, conditional, field, invalid, numberAs, sequence } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INVALID, isNamed, isNumber, isValue, NEVER, quoted, type Type, withoutOptions } from "../model/type.js";
import { canConvert, optionDepth } from "../rules/conversions.js";
import type { Context } from "../state/context.js";

export function isNoneLiteral({ kind, type, span }: Expression): boolean {
  return kind === "blank" && type.kind === "option" && textOf(span) === "none";
}

export function convert(context: Context, value: Expression, to: Type, advice?: Hint): Expression {
  const { type: from, span } = value;
  if (from === to) return value;
  if (from === INVALID || to === INVALID) return invalid(span);
  if (from === NEVER) return sequence([value], blank(to, span));
  if (!canConvert(context, from, to)) return reportMismatch(context, value, to, advice);
  if (isNumber(to)) return widen(context, value, to);
  if (to.kind === "interface") return box(context, value, to);
  if (to.kind === "option" && optionDepth(from) < optionDepth(to)) {
    return apply("present", convert(context, value, to.content), to);
  }
  const steps: Expression[] = [];
  const held = context.hold(value, steps);
  if (to.kind === "option") {
    const body = apply("present", convert(context, apply("content", held, from.parts[0]), to.content), to);
    return sequence(
      steps,
      conditional([{ condition: apply("isPresent", held, BOOL), body }], blank(to, span), to, span),
    );
  }
  const fields = to.parts.map((part, index) => convert(context, field(held, index, from.parts[index], span), part));
  return sequence(steps, { kind: "construct", type: to, span, fields });
}

/** For an index or a size that `std/` takes as an `i64` only to accept any integer. No note is due on its widening. */
export function convertQuietly(context: Context, value: Expression, to: Type): Expression {
  const widens = isNumber(value.type) && isNumber(to) && canConvert(context, value.type, to);
  return widens ? numberAs(value, to) : convert(context, value, to);
}

/** Converts a number that the program does not ask to have converted. */
export function widen(context: Context, value: Expression, to: Type): Expression {
  noteLateWidening(context, value, to);
  return numberAs(value, to);
}

export function reportMismatch(context: Context, value: Expression, to: Type, advice?: Hint): Expression {
  const { type: from, span } = value;
  const target = withoutOptions(to);
  const missing =
    target?.kind === "interface" &&
    !target.isOpen &&
    isValue(from) &&
    from.kind !== "option" &&
    missingFrom(context, from, target);
  if (missing) {
    return context.error(
      span,
      `${quoted(from)} does not meet the interface ${quoted(target)}: ${missing.problem}`,
      missing.detail,
    );
  }
  const isNone = isNoneLiteral(value);
  const hint =
    advice ??
    (isNone
      ? `only an option such as ${quoted(context.types.option(to))} can hold \`none\``
      : conversionAdvice(context, value, to));
  const found = isNone ? "`none`" : quoted(from);
  const [one, other] = [to, from].map((type) => (isNamed(type) ? type.symbol.file : undefined));
  // Two versions of a package have the same modules, but not the same paths.
  const isSameName = one?.module.name === other?.module.name;
  const [first, second] = [one, other].map((file) => (isSameName ? file?.shortPath : `\`${file?.module.name}\``));
  const origins =
    found === quoted(to) && one && other
      ? [`one is from ${isSameName ? "" : "the module "}${first} and the other from ${second}`]
      : [];
  return context.error(span, `expected ${quoted(to)}, but found ${found}`, { hints: hint ? [hint] : origins });
}

/** Writes expressions that give numbers, truth values and strings. */

import type { Production } from "./author.js";
import { type Context, condition, operand } from "./context.js";
import { bounded, type Expr, written } from "./machine.js";
import { bare, binary, cast, checkedIndex, choice, compare, lengthOf, literal, logical, strict } from "./nodes.js";
import { COMPARISONS, convert, interesting, narrow, widens } from "./numbers.js";
import { indexInto, ofType, path } from "./paths.js";
import {
  BOOL,
  equal,
  hasEquality,
  INT,
  isPrintable,
  type NumberType,
  STRING,
  show,
  type Type,
  U8,
  type Value,
} from "./types.js";

/** Half of them are hidden from the optimiser behind `zero`, the length of the program's empty input. */
export function constant({ rng }: Context, type: NumberType, value = interesting(rng, type)): Expr {
  if (rng.chance(0.5)) return literal(type, value);
  return { ...literal(type, value), text: () => `(${type.name}(zero) + ${bare(type, value).text()})` };
}

export function pickOperator({ rng }: Context, type: NumberType): string {
  if (type.kind === "float") return rng.pick(["+", "+", "-", "-", "*", "*", "/", "%"]);
  return rng.pick(["+", "+", "+", "-", "-", "*", "*", "/", "%", "&", "|", "^", "^", "<<", ">>"]);
}

export function rightOperand(context: Context, type: NumberType, operator: string): Expr {
  const { rng, world } = context;
  if (operator === "<<" || operator === ">>") {
    return rng.chance(0.6) ? bare(INT, BigInt(rng.between(0, type.bits + 1))) : operand(context, world.integerType());
  }
  const divides = type.kind === "integer" && (operator === "/" || operator === "%");
  if (rng.chance(divides ? 0.6 : 0.3)) return bare(type, interesting(rng, type) || convert(7, type));
  if (divides && !rng.chance(world.risk)) return binary(type, operand(context, type), "|", bare(type, 1n));
  const narrower = world.numberType();
  // A branch or a fallback would take the expected type, so only a path stands for a narrower operand.
  return (widens(narrower, type) && path(context, (each) => each === narrower)) || operand(context, type);
}

function arithmetic(context: Context, type: NumberType): Expr {
  const operator = pickOperator(context, type);
  return binary(type, operand(context, type), operator, rightOperand(context, type, operator));
}

function unary(context: Context, type: NumberType): Expr {
  const value = operand(context, type);
  if (context.rng.chance(0.3)) {
    return strict(type, written`abs(${value})`, (x) =>
      typeof x === "number" ? Math.abs(x) : narrow(type, x < 0 ? -x : x),
    );
  }
  if (type.kind === "integer" && context.rng.chance(0.5))
    return strict(type, written`(~${value})`, (x) => narrow(type, ~x));
  return strict(type, written`(-${value})`, (x) => narrow(type, -x));
}

/** Not on floats: the language leaves open which zero is the smaller. */
function extreme(context: Context, type: NumberType): Expr | undefined {
  if (type.kind === "float") return undefined;
  const name = context.rng.pick(["min", "max"]);
  const form = written`${name}(${operand(context, type)}, ${operand(context, type)})`;
  return strict(type, form, (a, b) => (a < b === (name === "min") ? a : b));
}

/** Shapes that optimisers look for, which use an operand twice: rotations, clamps, and sums of multiples. */
function idiom(context: Context, type: NumberType): Expr | undefined {
  const { rng } = context;
  const x = path({ ...context, depth: 0 }, (each) => each === type);
  if (!x) return undefined;
  const number = () => bare(type, interesting(rng, type) || convert(3, type));
  const apply = (left: Expr) => {
    const operator = pickOperator(context, type);
    return binary(type, left, operator, rightOperand({ ...context, depth: 0 }, type, operator));
  };
  if (type.kind === "integer" && rng.chance(0.2)) {
    const by = rng.between(1, type.bits - 1);
    const [left, right] = [by, type.bits - by].map((count) => bare(INT, BigInt(count)));
    return binary(type, binary(type, x, "<<", left), rng.pick(["|", "^", "+"]), binary(type, x, ">>", right));
  }
  if (rng.chance(0.4)) return choice(compare(x, pickComparison(context), number()), apply(x), rng.pick([x, apply(x)]));
  return rng.chance(0.5) ? apply(apply(apply(x))) : binary(type, apply(x), rng.pick(["+", "-", "*"]), x);
}

function measure(context: Context, type: NumberType): Expr | undefined {
  const sized = path(context, ({ kind }) => kind === "array" || kind === "string" || kind === "map");
  if (!sized) return undefined;
  if (sized.type !== STRING || context.rng.chance(0.5)) return cast(type, lengthOf(sized));
  const form = written`${sized}[${indexInto(context, sized)}]`;
  return cast(
    type,
    strict(U8, form, (text, at) => BigInt(text.charCodeAt(checkedIndex(at, text.length)))),
  );
}

export const NUMBERS: Production<[Context, NumberType], Expr>[] = [
  [12, arithmetic],
  [2, unary],
  [1, extreme],
  [3, idiom],
  [1, measure],
  [4, (context, type) => cast(type, operand(context, context.world.numberType()))],
  [1, (context, type) => (type.kind === "integer" ? cast(type, condition(context)) : undefined)],
];

export const pickComparison = ({ rng }: Context) => rng.pick(Object.keys(COMPARISONS));

function comparison(context: Context): Expr {
  const { rng, world } = context;
  const type = rng.chance(0.05) ? STRING : world.numberType();
  const right = type !== STRING && rng.chance(0.4) ? bare(type, interesting(rng, type as NumberType)) : undefined;
  return compare(operand(context, type), pickComparison(context), right ?? operand(context, type));
}

function equality(context: Context): Expr | undefined {
  const type = context.world.anyType();
  if (!hasEquality(type)) return undefined;
  return strict(BOOL, written`(${operand(context, type)} == ${operand(context, type)})`, (a, b) => equal(type, a, b));
}

function membership(context: Context): Expr | undefined {
  const holder = path(context, (type) => type.kind === "map" || (type.kind === "array" && hasEquality(type)));
  if (holder?.type.kind === "map") {
    return strict(BOOL, written`(${operand(context, holder.type.key)} in ${holder})`, (key, map) => map.has(key));
  }
  if (holder?.type.kind !== "array") return undefined;
  const { element } = holder.type;
  const form = written`(${operand(context, element)} in ${holder})`;
  return strict(BOOL, form, (sought, items) => items.some((item: Value) => equal(element, sought, item)));
}

export const TRUTHS: Production<[Context], Expr>[] = [
  [14, comparison],
  [1, equality],
  [1, membership],
  [4, (context) => logical(condition(context), context.rng.pick(["and", "or"] as const), condition(context))],
  [1, (context) => strict(BOOL, written`(not ${condition(context)})`, (value) => !value)],
];

function described(context: Context): Expr | undefined {
  const type: Type = context.world.anyType();
  if (!isPrintable(type)) return undefined;
  const value = path({ ...context, depth: 0 }, ofType(type));
  return value && strict(STRING, written`"<\${${value}}>"`, (x) => bounded(`<${show(type, x)}>`));
}

export const TEXTS: Production<[Context], Expr>[] = [
  [
    1,
    (context) =>
      strict(STRING, written`(${operand(context, STRING)} + ${operand(context, STRING)})`, (a, b) => bounded(a + b)),
  ],
  [1, (context) => strict(STRING, written`${operand(context, STRING)}[..1]`, (text) => text.slice(0, 1))],
  [1, (context) => strict(STRING, written`string(${operand(context, context.world.integerType())})`, String)],
  [1, described],
];

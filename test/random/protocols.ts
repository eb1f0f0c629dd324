/** Uses the methods that make a record act like a built-in type, and the generic helpers that have constraints. */
import type { Production } from "./author.js";
import { type Context, operand, type Protocols, type World } from "./context.js";
import { noted } from "./forms.js";
import { cell, type Expr, type Frame, type Place, type Stmt, type Variable, written } from "./machine.js";
import { bare, binary, call, invoke, placeOf, promoted, type Routine, read, runAll, strict } from "./nodes.js";
import { compute } from "./numbers.js";
import { ofType, path, place } from "./paths.js";
import { BOOL, equal, hasEquality, I64, INT, isKey, isRecord, STRING, type Type, type Value } from "./types.js";

export const CONSTRAINED = `fn larger<T: Ordered> T a, T b -> T => return if a < b: b else a;
fn sum<T: Number> T a, T b -> T => return a + b;
fn low<T: Integer> T a -> T => return a & 7;
fn alike<T: Equatable> T a, T b -> bool => return a == b;
fn tally<T: Hashable + Equatable> T[] keys -> int => {
  Map<T, int> counts;
  for key in keys: counts[key] += 1;
  return counts.len * 10 + counts[keys[0]];
}`;

type Name = keyof Protocols;

/** Operators are not passed on by embedding. */
const PASSED_ON: Name[] = ["contains", "next", "iter"];

/** The method, and how to get from a value of the type to the record that declares it. */
function lookUp(world: World, type: Type, name: Name): { method: Routine; owner(value: Expr): Expr } | undefined {
  const method = world.protocols.get(type.name)?.[name];
  if (method) return { method, owner: (value) => value };
  const inner = isRecord(type) && type.embeds && PASSED_ON.includes(name) && lookUp(world, type.fields[0], name);
  return inner ? { method: inner.method, owner: (value) => inner.owner(promoted(value)) } : undefined;
}

export const has = (world: World, type: Type, name: Name): boolean => lookUp(world, type, name) !== undefined;

/** A value whose type has the method. */
function receiverFor(context: Context, ...names: Name[]): Expr | undefined {
  const { rng, world } = context;
  const types = world.types.filter((type) => names.some((name) => has(world, type, name)));
  if (types.length === 0) return undefined;
  const type = rng.pick(types);
  return path(context, ofType(type)) ?? (context.depth > 0 ? operand(context, type) : undefined);
}

const operandsFor = (context: Context, { parameters }: Routine): Expr[] =>
  parameters.slice(1).map(({ type }) => operand(context, type));

function indexed(context: Context): Expr | undefined {
  const self = receiverFor(context, "[]");
  const method = self && lookUp(context.world, self.type, "[]")?.method;
  if (!method) return undefined;
  const indexes = operandsFor(context, method);
  return noted("[]", { ...call(method, [self, ...indexes]), ...written`${self}[${indexes}]` });
}

function negated(context: Context): Expr | undefined {
  const self = receiverFor(context, "-");
  const method = self && lookUp(context.world, self.type, "-")?.method;
  return method && noted("unary minus", { ...call(method, [self]), ...written`(-${self})` });
}

export function contained(context: Context): Expr | undefined {
  const self = receiverFor(context, "contains");
  const found = self && lookUp(context.world, self.type, "contains");
  if (!found) return undefined;
  const [sought] = operandsFor(context, found.method);
  const isNegated = context.rng.chance(0.3);
  const run = (frame: Frame) => {
    const [value, owner] = runAll([sought, found.owner(self)], frame);
    return invoke(found.method, [cell(owner), cell(value)], frame) !== isNegated;
  };
  return noted("contains", { type: BOOL, ...written`(${sought} ${isNegated ? "not in" : "in"} ${self})`, run });
}

/** `v[i] = e` runs `v`, the indexes, `e` and `[]=`, and `+=` runs `[]` before `e`. A struct `v` is lent meanwhile. */
export function indexedAssignment(context: Context): Stmt | undefined {
  const { rng, world } = context;
  const type = receiverFor({ ...context, depth: 0 }, "[]=")?.type;
  const { "[]": getter, "[]=": setter } = (type && world.protocols.get(type.name)) ?? {};
  const self = type && (type.kind === "class" ? path : place)(context, ofType(type));
  if (!self || !getter || !setter) return undefined;
  const [indexes, value] = [operandsFor(context, getter), operand(context, getter.result)];
  const element = getter.result;
  const operator = element.kind === "integer" && rng.chance(0.6) ? rng.pick(["+", "-", "*", "^"]) : "";
  const run = (frame: Frame) => {
    const { lent } = frame.machine;
    const lentBefore = lent.length;
    try {
      const target: Place = type.kind === "class" ? cell(self.run(frame)) : placeOf(self, frame);
      target.get();
      if (target.array) lent.push(target.array);
      const at = runAll(indexes, frame);
      const old = operator && invoke(getter, [target.get(), ...at].map(cell), frame);
      const given = value.run(frame);
      const stored = operator && element.kind === "integer" ? compute(element, operator, old, given) : given;
      invoke(setter, [target, ...[...at, stored].map(cell)], frame);
    } finally {
      lent.length = lentBefore;
    }
  };
  return noted(operator ? "compound []=" : "[]=", { ...written`${self}[${indexes}] ${operator}= ${value};`, run });
}

export interface Iterated {
  source: Expr;
  element: Type;
  items(frame: Frame): Iterable<Value>;
}

/** A value for `for` to go through. The loop advances a variable of its own, which for a struct is a copy. */
export function iterated(context: Context): Iterated | undefined {
  const { world } = context;
  const source = receiverFor(context, "iter", "next");
  if (!source) return undefined;
  const iter = lookUp(world, source.type, "iter");
  const start = iter ? noted("iter", call(iter.method, [iter.owner(source)])) : source;
  if (start.type.kind === "array") return { source, element: start.type.element, items: (frame) => start.run(frame) };
  const next = lookUp(world, start.type, "next");
  if (next?.method.result.kind !== "option") return undefined;
  const iterator: Variable = world.variable(start.type);
  const form = start.type.kind === "class" ? "class iterator" : "struct iterator";
  const advance = noted(form, call(next.method, [next.owner(read(iterator))]));
  const items = function* (frame: Frame) {
    frame.declare(iterator, start.run(frame));
    for (let item = advance.run(frame); item.length > 0; item = advance.run(frame)) yield item[0];
  };
  return { source, element: next.method.result.element, items };
}

/** The name of a generic helper, at times with its type argument. */
function helper({ rng }: Context, name: string, type: Type): string {
  return rng.chance(0.5) ? name : `${name}.<${type.name}>`;
}

function tally(context: Context): Expr | undefined {
  const { rng, world } = context;
  const keys = world.types.filter(isKey);
  const own = keys.filter((each) => isRecord(each) && each.comparedBy !== undefined);
  const type = rng.pick(own.length > 0 && rng.chance(0.8) ? own : keys);
  const form = written`${helper(context, "tally", type)}([${rng.several(2, 5, () => operand(context, type))}])`;
  const made = strict(INT, form, (...all) => {
    const distinct = all.filter((key, at) => all.findIndex((other) => equal(type, key, other)) === at);
    return BigInt(distinct.length * 10 + all.filter((key) => equal(type, key, all[0])).length);
  });
  return own.includes(type) ? noted("own == as a key", made) : made;
}

function constrained(context: Context, type: Type): Expr | undefined {
  const pair = (name: string, of: Type) =>
    written`${helper(context, name, of)}(${operand(context, of)}, ${operand(context, of)})`;
  if (type === STRING) return strict(type, pair("larger", type), (...texts) => texts.sort()[1]);
  if (type.kind === "float") return strict(type, pair("sum", type), (a, b) => compute(type, "+", a, b));
  if (type.kind === "integer") {
    const value = operand(context, type);
    return { ...binary(type, value, "&", bare(type, 7n)), ...written`${helper(context, "low", type)}(${value})` };
  }
  const compared = context.world.anyType();
  if (type !== BOOL || !hasEquality(compared)) return undefined;
  return strict(BOOL, pair("alike", compared), (a, b) => equal(compared, a, b));
}

/** Through the interface. */
function measurement(context: Context): Expr | undefined {
  const { rng, world } = context;
  const holders = world.holders();
  if (holders.length === 0) return undefined;
  const type = rng.pickRecent(holders);
  const [self, scale] = [operand(context, type), operand(context, I64)];
  const [measure] = world.methods.get(type.name) ?? [];
  return { ...call(measure, [self, scale]), ...written`measured(${self}).measure(${scale})` };
}

/** Each gives a value of whatever type it finds. */
export const PROTOCOLS: Production<[Context, Type], Expr>[] = [
  [3, indexed],
  [2, negated],
  [2, tally],
  [1, measurement],
  [
    2,
    (context, type) => {
      const made = constrained(context, type);
      return made && noted("constraint", made);
    },
  ],
];

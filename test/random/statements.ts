/** Writes statements and the bodies of functions. */

import type { Production } from "./author.js";
import { type Context, condition, inside, operand } from "./context.js";
import { callOf, closureCall, exit, methodCall, optional } from "./expressions.js";
import { noted } from "./forms.js";
import { LOOPS, overIterator, whileVariant } from "./loops.js";
import { type Expr, type Frame, type Stmt, type Variable, written } from "./machine.js";
import {
  assignment,
  bare,
  binary,
  block,
  branch,
  cast,
  compare,
  declaration,
  deferring,
  element,
  field,
  jump,
  lengthOf,
  logical,
  placeOf,
  print,
  read,
  runAll,
  sequence,
  update,
} from "./nodes.js";
import { compute } from "./numbers.js";
import { ofType, path, place } from "./paths.js";
import { match, patternTest } from "./patterns.js";
import { indexedAssignment } from "./protocols.js";
import { pickOperator, rightOperand } from "./scalars.js";
import { staticFor, staticIf } from "./static.js";
import { F32, F64, INT, isNumber, isPrintable, isRecord, type Type, type Value } from "./types.js";

export function statements(context: Context, low = 1, high = 4): Stmt[] {
  const made = context.rng.several(low, high, () => context.world.produce(STATEMENTS, context));
  return made.filter((each) => each !== undefined);
}

/** What can be printed of a value. */
function visible(value: Expr): Expr[] {
  const { type } = value;
  if (isPrintable(type)) return [value];
  if (type === F32) return [cast(F64, value)];
  if (isRecord(type)) return type.fields.flatMap((_, i) => visible(field(value, i)));
  return type.kind === "array" ? visible(element(value, bare(INT, 0n))) : [];
}

export const report = (variables: Variable[]): Stmt[] =>
  variables.flatMap((each) => visible(read(each))).map((each) => print([each]));

/** Statements that often end by printing what they declared, so that little of their work is dead. */
function observed(scope: Context, low?: number, high?: number): Stmt[] {
  const known = scope.variables.length;
  const made = statements(scope, low, high);
  return [...made, ...report(scope.variables.slice(known).filter(() => scope.rng.chance(0.6)))];
}

const inner = (context: Context, variables: Variable[] = []) => block(observed(inside(context, variables), 1, 3));

export function body(scope: Context, result: Type): Stmt {
  const made = scope.nesting < 0 ? [] : observed(scope, 0, scope.nesting > 1 ? 7 : 2);
  return block([...made, jump("return", scope.expression(scope, result))]);
}

export function declare(context: Context, type = context.world.anyType()): Stmt {
  const { rng, world } = context;
  const variable = world.variable(type, rng.chance(0.1) ? "constant" : "variable");
  const made = declaration(variable, context.expression(context, type), rng.chance(0.5));
  context.variables.push(variable);
  return made;
}

/** More live values than there are registers. */
const crowd = (context: Context): Stmt =>
  sequence(context.rng.several(6, 20, () => declare({ ...context, depth: 1 }, context.world.numberType())));

function assign(context: Context): Stmt | undefined {
  const target = place(context, ofType(context.world.anyType()));
  return target && assignment(target, context.expression(context, target.type));
}

function compound(context: Context): Stmt | undefined {
  const target = place(context, isNumber);
  if (!target || !isNumber(target.type)) return undefined;
  const operator = pickOperator(context, target.type);
  return update(target, operator, rightOperand(context, target.type, operator));
}

/** Rotates values among places, which in a loop makes cycles of moves. */
function rotate(context: Context): Stmt | undefined {
  const wanted = ofType(context.world.anyType());
  const targets = context.rng.several(2, 4, () => place({ ...context, depth: 0 }, wanted));
  if (!targets.every((each) => each !== undefined)) return undefined;
  const values = [...targets.slice(1), targets[0]];
  const run = (frame: Frame) => {
    const places = targets.map((target) => placeOf(target, frame));
    for (const [i, value] of runAll(values, frame).entries()) places[i].set(value);
  };
  return { ...written`${targets} = ${values};`, run };
}

function output(context: Context): Stmt | undefined {
  const type = context.world.anyType();
  const values = visible(context.expression(context, type)).slice(0, 1);
  return values.length > 0 ? print(values) : undefined;
}

function callStatement(context: Context): Stmt | undefined {
  const { rng, world } = context;
  const named = () => (world.functions.length > 0 ? callOf(context, rng.pickRecent(world.functions)) : undefined);
  const made = rng.pick([named, named, named, methodCall, methodCall, closureCall])(context);
  if (!made) return undefined;
  if (rng.chance(0.3)) return { ...written`_ = ${made};`, run: (frame) => made.run(frame) };
  const variable = world.variable(made.type);
  context.variables.push(variable);
  return declaration(variable, made, true);
}

function changeArray(context: Context): Stmt | undefined {
  const array = path({ ...context, depth: 0 }, ({ kind }) => kind === "array");
  if (array?.type.kind !== "array") return undefined;
  const resizing = (form: Pick<Stmt, "parts" | "text">, change: (items: Value[], item: Value) => void): Stmt => ({
    ...form,
    run(frame) {
      const [items, item] = runAll(form.parts as Expr[], frame);
      frame.machine.resize(items);
      change(items, item);
    },
  });
  if (context.rng.chance(0.15)) return resizing(written`${array}.reverse();`, (items) => items.reverse());
  if (context.rng.chance(0.65)) {
    return resizing(written`${array}.push(${operand(context, array.type.element)});`, (items, item) =>
      items.push(item),
    );
  }
  const pop = resizing(written`${array}.pop();`, (items) => items.pop());
  return { ...branch(compare(lengthOf(array), ">", bare(INT, 1n)), block([pop])), parts: [] };
}

function changeMap(context: Context): Stmt | undefined {
  const { rng } = context;
  const map = path(context, ({ kind }) => kind === "map");
  if (map?.type.kind !== "map") return undefined;
  const { key: keyType, element: type } = map.type;
  const key = binary(keyType, operand(context, keyType), "&", bare(keyType, rng.pick([3n, 31n])));
  if (rng.chance(0.2)) {
    return { ...written`${map}.remove(${key});`, run: (frame) => map.run(frame).delete(key.run(frame)) };
  }
  const value = operand(context, type);
  const adds = type.kind === "integer" && rng.chance(0.5);
  const run = (frame: Frame) => {
    const [entries, at] = runAll([map, key], frame);
    const old = entries.get(at) ?? 0n;
    entries.set(at, adds ? compute(type, "+", old, value.run(frame)) : value.run(frame));
  };
  return { ...written`${map}[${key}] ${adds ? "+=" : "="} ${value};`, run };
}

function conditional(context: Context): Stmt {
  return branch(condition(context), inner(context), context.rng.chance(0.5) ? inner(context) : undefined);
}

/** Tests an index as a person would, or with some risk not quite, so that the optimiser may drop the bounds check. */
function guardedIndex(context: Context): Stmt | undefined {
  const { rng, world } = context;
  const source = path(context, ({ kind }) => kind === "array");
  if (!source) return undefined;
  const [array, index] = [world.variable(source.type, "constant"), world.variable(INT, "constant")];
  const slips = rng.chance(world.risk * 3);
  const offset = () => binary(INT, read(index), "+", bare(INT, by));
  const by = BigInt(rng.between(-1, 2));
  const low = compare(slips ? read(index) : offset(), ">=", bare(INT, 0n));
  const test = logical(low, "and", compare(offset(), slips ? "<=" : "<", lengthOf(read(array))));
  const scope = inside(context, [array, index], { elements: [() => element(read(array), offset())] });
  const value = binary(INT, operand(context, INT), rng.pick(["%", "&", ">>"]), bare(INT, rng.pick([3n, 7n, 29n])));
  return block([declaration(array, source), declaration(index, value), branch(test, block(observed(scope)))]);
}

function unwrap(context: Context): Stmt | undefined {
  const option = optional(context);
  if (option?.type.kind !== "option") return undefined;
  const content = context.world.variable(option.type.element, "constant");
  const [yes, no] = [inner(context, [content]), inner(context)];
  const run = (frame: Frame) => {
    const held = option.run(frame);
    if (held.length > 0) frame.declare(content, held[0]);
    (held.length > 0 ? yes : no).run(frame);
  };
  return { ...written`if var ${content.name} = ${option}: ${yes} else ${no}`, run };
}

function leave(context: Context): Stmt | undefined {
  const out = exit(context);
  return out && branch(condition(context), block([out]));
}

function ifVariant(context: Context): Stmt | undefined {
  const test = patternTest(context);
  return test && noted("if var pattern", branch(test, inner(context, test.bound), inner(context)));
}

const defer = (context: Context): Stmt => deferring(inner({ ...context, routine: undefined, inLoop: false }));

const briefly = (scope: Context) => observed(scope, 1, 2);

const nested =
  (make: (context: Context) => Stmt | undefined) =>
  (context: Context): Stmt | undefined =>
    context.nesting > 0 ? make(context) : undefined;

const STATEMENTS: Production<[Context], Stmt>[] = [
  [8, (context) => declare(context)],
  [8, assign],
  [8, compound],
  [2, rotate],
  [3, output],
  [5, callStatement],
  [2, changeArray],
  [2, changeMap],
  [3, leave],
  [0.5, nested(crowd)],
  [4, nested(conditional)],
  [7, nested((context) => context.world.produce(LOOPS, context, observed))],
  [1.5, nested(guardedIndex)],
  [1.5, nested(unwrap)],
  [1, nested((context) => match(context, (scope) => block(briefly(scope)), ""))],
  [1, nested(defer)],
  [5, indexedAssignment],
  [1.5, nested(ifVariant)],
  [4, nested((context) => overIterator(context, briefly))],
  [1.5, nested((context) => whileVariant(context, briefly))],
  [0.7, nested((context) => staticIf(context, briefly))],
  [1, nested((context) => staticFor(context, briefly))],
];

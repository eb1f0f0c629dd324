/** Writes loops of every shape. Each ends by construction, since nothing else may assign its counter. */

import type { Production } from "./author.js";
import { type Context, condition, inside, operand } from "./context.js";
import { noted } from "./forms.js";
import { type Expr, type Frame, type Label, type Stmt, type Variable, written } from "./machine.js";
import {
  assignment,
  bare,
  binary,
  block,
  branch,
  cast,
  choice,
  compare,
  declaration,
  deferring,
  element,
  jump,
  jumpTo,
  lengthOf,
  literal,
  logical,
  loop,
  print,
  rangeLoop,
  read,
  update,
} from "./nodes.js";
import { highest, interesting, lowest, narrow } from "./numbers.js";
import { path } from "./paths.js";
import { patternTest } from "./patterns.js";
import { iterated } from "./protocols.js";
import { constant, pickComparison, pickOperator } from "./scalars.js";
import { arrayOf, BOOL, F64, INT, type IntegerType, type NumberType, type Value } from "./types.js";

/** Writes the statements of a loop's body. */
export type Filler = (scope: Context) => Stmt[];

export function within(context: Context, variables: Variable[], elements: (() => Expr)[] = []): Context {
  const outer = (context.inLoop && context.labels) || [];
  const labels = [...outer, { name: context.world.name("l"), isUsed: false }];
  return inside(context, variables, { inLoop: true, labels, elements: [...context.elements, ...elements] });
}

/** `scope` comes from `within`. */
export const loopBody = (scope: Context, fill: Filler): Stmt => ({
  ...block(fill(scope)),
  label: scope.labels?.at(-1),
});

const int = (n: number) => bare(INT, BigInt(n));
const ownPlace = (counter: Variable): Expr => ({ ...read(counter), place: (frame) => frame.find(counter) });

/** Bounds a few steps apart, often at an end of the type. */
function bounds({ rng }: Context, type: IntegerType): [bigint, bigint] {
  const span = BigInt(rng.pick([0, 1, 2, 3, 4, 5, 8, 9, 17]));
  const low = rng.pick([0n, 0n, 1n, lowest(type), highest(type) - span, interesting(rng, type)]);
  return low + span > highest(type) ? [low - span, low] : [low, low + span];
}

function overRange(context: Context, fill: Filler): Stmt {
  const { rng, world } = context;
  const type = world.integerType();
  const counter = world.variable(type, "constant");
  const masked = () => binary(type, operand(context, type), rng.pick(["&", "%"]), bare(type, 7n));
  const [from, to] = rng.chance(0.3)
    ? [masked(), masked()]
    : bounds(context, type).map((n) => constant(context, type, n));
  return rangeLoop(counter, from, rng.pick(["..", "..="]), to, loopBody(within(context, [counter]), fill));
}

function threePartLoop(counter: Variable, start: Expr, test: Expr, step: Stmt, body: Stmt): Stmt {
  const stepText = () => step.text().slice(0, -1);
  const head = () => `for ${counter.type.name} ${counter.name} = ${start.text()}, ${test.text()}, ${stepText()}:`;
  return loop({ parts: [body], text: () => `${head()} ${body.text()}` }, body, function* (frame) {
    for (frame.declare(counter, start.run(frame)); test.run(frame); step.run(frame)) yield;
  });
}

/** Counts up or down by any step, and with `!=` even across the point where the type wraps. */
function stepping(context: Context, fill: Filler): Stmt {
  const { rng, world } = context;
  const type = world.integerType();
  const counter = world.variable(type, "counter");
  const [step, rounds] = [BigInt(rng.pick([1, 1, 2, 3, 7])), BigInt(rng.between(0, 9))];
  const isUp = rng.chance(0.6);
  const start = rng.pick(bounds(context, type));
  const end = start + (isUp ? step : -step) * rounds;
  const mayWrap = end + step > highest(type) || end - step < lowest(type);
  const relation = mayWrap ? "!=" : rng.pick(isUp ? ["<", "<=", "!="] : [">", ">=", "!="]);
  const test = compare(read(counter), relation, constant(context, type, narrow(type, end)));
  const advance = update(ownPlace(counter), isUp ? "+" : "-", bare(type, step));
  return threePartLoop(
    counter,
    constant(context, type, start),
    test,
    advance,
    loopBody(within(context, [counter]), fill),
  );
}

function whileLoop(context: Context, fill: Filler): Stmt {
  const { rng, world } = context;
  const fuel = world.variable(INT, "counter");
  const scope = within(context, [fuel]);
  const hasFuel = compare(read(fuel), ">", int(0));
  const burn = update(ownPlace(fuel), "-", int(1));
  const start = declaration(fuel, constant(context, INT, BigInt(rng.between(0, 8))));
  // A jump in the condition is left out: it would belong to the loop outside.
  const test = rng.chance(0.5) ? hasFuel : logical(hasFuel, "and", condition({ ...scope, inLoop: false }));
  const isBare = rng.chance(0.4);
  const leaving = isBare ? [branch(test, block([]), block([jump("break")]))] : [];
  const body = loopBody(scope, () => [burn, ...leaving, ...fill(scope)]);
  const goesOn = isBare ? literal(BOOL, true) : test;
  const form = isBare ? written`loop ${body}` : written`while ${test}: ${body}`;
  const rounds = function* (frame: Frame) {
    while (goesOn.run(frame)) yield;
  };
  return block([start, loop(form, body, rounds)]);
}

function overItems(context: Context, fill: Filler): Stmt | undefined {
  const { world } = context;
  const source = path(context, ({ kind }) => kind === "array" || kind === "map");
  if (source?.type.kind !== "array" && source?.type.kind !== "map") return undefined;
  const isMap = source.type.kind === "map";
  const key = world.variable(source.type.kind === "map" ? source.type.key : INT, "constant");
  const item = world.variable(source.type.element, "constant");
  const body = loopBody(within(context, [key, item]), fill);
  // A map is copied, since adding a key to it would panic.
  const form = written`for ${key.name}, ${item.name} in ${source}${isMap ? ".copy()" : ""}: ${body}`;
  return loop(form, body, function* (frame) {
    const items = source.run(frame);
    for (const [at, value] of (isMap ? new Map<Value, Value>(items) : items).entries()) {
      frame.declare(key, BigInt(at));
      yield frame.declare(item, value);
    }
  });
}

export function overIterator(context: Context, fill: Filler): Stmt | undefined {
  const { rng, world } = context;
  const found = iterated(context);
  if (!found) return undefined;
  const [index, item] = [INT, found.element].map((type) => world.variable(type, "constant"));
  const bound = rng.chance(0.5) ? [index, item] : [item];
  const body = loopBody(within(context, bound), fill);
  return loop(written`for ${bound.map(({ name }) => name)} in ${found.source}: ${body}`, body, function* (frame) {
    let count = 0n;
    for (const value of found.items(frame)) {
      frame.declare(index, count++);
      yield frame.declare(item, value);
    }
  });
}

export function whileVariant(context: Context, fill: Filler): Stmt | undefined {
  const fuel = context.world.variable(INT, "counter");
  const test = patternTest({ ...context, inLoop: false });
  if (!test) return undefined;
  const scope = within(context, [fuel, ...test.bound]);
  const burn = [branch(compare(read(fuel), "==", int(0)), block([jump("break")])), update(ownPlace(fuel), "-", int(1))];
  const body = loopBody(scope, () => [...burn, ...fill(scope)]);
  const rounds = function* (frame: Frame) {
    while (test.run(frame)) yield;
  };
  const made = noted("while var pattern", loop(written`while ${test}: ${body}`, body, rounds));
  return block([declaration(fuel, literal(INT, BigInt(context.rng.between(1, 4)))), made]);
}

/** Two loops with a `defer` in each, and a jump from the inner to the outer. */
function crossing(context: Context, fill: Filler): Stmt {
  const { rng, world } = context;
  const [row, column] = [0, 1].map(() => world.variable(INT, "constant"));
  const outer = within(context, [row]);
  const inner = within(outer, [column]);
  const leaving = (counter: Variable): Stmt => deferring(print([read(counter)]));
  const jumpOut = jumpTo(rng.pick(["break", "next"] as const), (outer.labels ?? []).at(-1) as Label);
  const innerBody = loopBody(inner, () => [
    leaving(column),
    branch(condition(inner), block([jumpOut])),
    ...fill(inner),
  ]);
  const innerLoop = rangeLoop(column, int(0), "..", int(2), innerBody);
  return rangeLoop(
    row,
    int(0),
    "..",
    int(2),
    loopBody(outer, () => [leaving(row), innerLoop]),
  );
}

/** Indexes around the counter, within bounds that are just tight enough, or with some risk one too wide. */
function overIndexes(context: Context, fill: Filler): Stmt | undefined {
  const { rng, world } = context;
  const source = path(context, ({ kind }) => kind === "array");
  if (!source) return undefined;
  const array = world.variable(source.type, "constant");
  const counter = world.variable(INT, "counter");
  const [before, after] = [rng.pick([0, 0, 1, 2]), rng.pick([0, 0, 1, 2])];
  const slip = () => (rng.chance(world.risk * 3) ? 1 : 0);
  const from = literal(INT, BigInt(before - slip()));
  const to = binary(INT, lengthOf(read(array)), "-", int(after - slip()));
  const near = () => element(read(array), binary(INT, read(counter), "+", int(rng.between(-before, after))));
  const body = loopBody(within(context, [array, counter], [near]), fill);
  const step = (operator: string) => update(ownPlace(counter), operator, int(rng.pick([1, 1, 2])));
  const shapes = [
    () => rangeLoop(counter, from, "..", to, body),
    () => threePartLoop(counter, from, compare(read(counter), "<", to), step("+"), body),
    () => threePartLoop(counter, binary(INT, to, "-", int(1)), compare(read(counter), ">=", from), step("-"), body),
  ];
  return block([declaration(array, source), rng.pick(shapes)()]);
}

/** A loop plain enough to unroll or vectorise, over arrays that may be one and the same. */
function kernel(context: Context): Stmt {
  const { rng, world } = context;
  const type: NumberType = world.numberType();
  const length = rng.between(3, 45);
  const [first, second] = [0, 1].map(() => world.variable(arrayOf(type), "constant"));
  const [total, scale] = [0, 1].map(() => world.variable(type));
  const counter = world.variable(INT, "constant");
  const numbers = (): Expr => {
    const values = Array.from({ length }, () => interesting(rng, type));
    const text = `[${values.map((value) => bare(type, value).text()).join(", ")}]`;
    return { type: first.type, parts: [], text: () => text, run: () => [...values] };
  };
  const reach = rng.pick([0, 0, 1, 2]);
  const item = () => {
    const offset = rng.between(0, reach);
    return element(
      read(rng.pick([first, second])),
      offset ? binary(INT, read(counter), "+", int(offset)) : read(counter),
    );
  };
  const term = (depth: number): Expr => {
    if (depth === 0) return rng.pick([item, item, item, () => read(scale), () => cast(type, read(counter))])();
    const operator = pickOperator(context, type);
    const needsConstant = type.kind === "integer" && "/%<<>>".includes(operator);
    return binary(
      type,
      term(depth - 1),
      operator,
      needsConstant ? bare(type, BigInt(rng.between(1, 9))) : term(rng.between(0, depth - 1)),
    );
  };
  const actions = [
    () => assignment(item(), term(rng.between(0, 2))),
    () => update(item(), rng.pick(["+", "-", "*"]), term(rng.between(0, 1))),
    () =>
      update(read(total), rng.pick(type.kind === "float" ? ["+"] : ["+", "+", "^", "|", "&"]), term(rng.between(0, 2))),
    () => branch(compare(item(), pickComparison(context), read(total)), block([assignment(read(total), item())])),
  ];
  const body = block(rng.several(1, rng.pick([1, 1, 3]), () => rng.pick(actions)()));
  const spare = reach + (rng.chance(world.risk * 2) ? -1 : rng.pick([0, 0, 1]));
  const end = rng.pick([
    binary(INT, lengthOf(read(first)), "-", int(spare)),
    constant(context, INT, BigInt(length - spare)),
  ]);
  const shown = (value: Expr) => print([type.kind === "float" ? cast(F64, value) : value]);
  const showAll = (array: Variable) =>
    rangeLoop(counter, int(0), "..", int(length), block([shown(element(read(array), read(counter)))]));
  const isShared = compare(constant(context, INT, BigInt(rng.between(0, 2))), "==", int(0));
  return block([
    declaration(first, numbers()),
    declaration(second, choice(isShared, read(first), numbers())),
    ...[total, scale].map((each) => declaration(each, operand(context, type))),
    rangeLoop(counter, constant(context, INT, BigInt(rng.pick([0, 0, 1, 3]))), "..", end, body),
    shown(read(total)),
    showAll(first),
    showAll(second),
  ]);
}

export const LOOPS: Production<[Context, Filler], Stmt>[] = [
  [3, overRange],
  [2, stepping],
  [2, whileLoop],
  [2, overItems],
  [4, overIndexes],
  [1, kernel],
  [1, crossing],
];

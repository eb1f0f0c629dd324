/** Writes expressions of any type: constructions, calls, branches, matches and fallbacks. */

import type { Production } from "./author.js";
import { type Context, condition, operand } from "./context.js";
import { noted } from "./forms.js";
import { bounded, catching, cell, type Expr, type Frame, type Node, type Stmt, written } from "./machine.js";
import {
  block,
  call,
  cast,
  choice,
  defaultOf,
  field,
  invoke,
  jump,
  jumpTo,
  literal,
  promoted,
  type Routine,
  read,
  runAll,
  strict,
  update,
} from "./nodes.js";
import { ofType, path, place } from "./paths.js";
import { match } from "./patterns.js";
import { contained, PROTOCOLS } from "./protocols.js";
import { constant, NUMBERS, TEXTS, TRUTHS } from "./scalars.js";
import {
  type ArrayType,
  BOOL,
  bareName,
  type FunctionType,
  functionOf,
  I64,
  isNumber,
  isRecord,
  MEASURED,
  optionOf,
  STRING,
  type Type,
  type Value,
} from "./types.js";

export function expression(context: Context, type: Type): Expr {
  const { rng, world } = context;
  let found: Expr | undefined;
  if (context.depth > 0 && rng.chance(0.8)) {
    if (rng.chance(0.25)) found = world.produce(ANY_TYPE, context, type);
    else if (isNumber(type)) found = world.produce(NUMBERS, context, type);
    else if (type === BOOL || type === STRING) found = world.produce(type === BOOL ? TRUTHS : TEXTS, context);
  }
  if (!found && rng.chance(isNumber(type) ? 0.85 : 0.6)) found = path(context, ofType(type));
  return found ?? construction(context, type);
}

export function construction(context: Context, type: Type): Expr {
  const { rng, world } = context;
  const operands = (types: Type[]) => types.map((each) => operand(context, each));
  const list = (...values: Value[]) => values;
  switch (type.kind) {
    case "integer":
    case "float":
      return constant(context, type);
    case "bool":
      return literal(type, rng.chance(0.5));
    case "string":
      if (rng.chance(0.25)) return rawString(context);
      return literal(type, rng.pick(["a", "ab", "b", "seven b", "longer than sixteen bytes"]));
    case "tuple":
    case "struct":
    case "class":
      return strict(type, written`${type.kind === "tuple" ? "" : bareName(type)}(${operands(type.fields)})`, list);
    case "array":
      return newArray(context, type);
    case "map": {
      const form = written`[${operand(context, type.key)}: ${operand(context, type.element)}]`;
      return strict(type, form, (key, value) => new Map([[key, value]]));
    }
    case "option":
      if (rng.chance(0.3)) return strict(type, written`none_like(${operand(context, type.element)})`, () => []);
      return strict(type, written`some(${operand(context, type.element)})`, list);
    case "enum": {
      const variant = rng.between(0, type.variants.length - 1);
      const payload = operands(type.variants[variant]);
      const name = `${bareName(type)}.V${variant}`;
      return strict(
        type,
        payload.length > 0 ? written`${name}(${payload})` : written`${name}`,
        list.bind(null, variant),
      );
    }
    case "interface": {
      // A later record may hold the interface itself, but the first cannot, so the nesting ends with it.
      const records = world.holders();
      const held = context.depth > 0 ? rng.pick(records) : records[0];
      return strict(type, written`measured(${operand(context, held)})`, (value) => [held, value]);
    }
    case "function":
      return (rng.chance(0.5) && functionValue(context, type)) || lambda(context, type);
    case "nothing":
      throw new Error("there is no value of no type");
    case "parameter": {
      const found = path({ ...context, depth: 0 }, ofType(type));
      if (!found) throw new Error("generic code must have a value of its type parameter");
      return found;
    }
  }
}

/** A block indents all its lines alike, and a string of several lines loses that indentation again. */
function rawString({ rng }: Context): Expr {
  const lines = rng.several(1, 3, () => rng.pick(["\\n", "${a}", '"b"', " // c", "d\\"]));
  const text = lines.length === 1 ? `\`${lines[0]}\`` : ["`", ...lines, "`"].join("\n ");
  return noted("raw string", { type: STRING, parts: [], text: () => text, run: () => lines.join("\n") });
}

function newArray(context: Context, type: ArrayType): Expr {
  const { rng } = context;
  const item = () => operand(context, type.element);
  if (rng.chance(0.6))
    return strict(type, written`[${rng.several(1, isNumber(type.element) ? 7 : 2, item)}]`, (...items) => items);
  const [each, length] = [item(), rng.between(1, isNumber(type.element) ? 40 : 3)];
  const run = (frame: Frame) =>
    Array.from({ length }, () => {
      frame.machine.step();
      return each.run(frame);
    });
  return { type, ...written`[${each}; ${length}]`, run };
}

function functionValue({ rng, world }: Context, type: FunctionType): Expr | undefined {
  const count = type.parameters.length;
  const fitting = world.functions.filter((routine) => typeOfRoutine(routine, count)?.name === type.name);
  if (fitting.length === 0) return undefined;
  const routine = rng.pick(fitting);
  const run = () => (values: Value[], caller: Frame) => invoke(routine, values.map(cell), caller);
  if (count === routine.parameters.length) return { type, parts: [], text: () => routine.name, run };
  // Only a type that is expected of it leaves its defaults out.
  return noted("function without its defaults", { type, ...written`same.<${type.name}>(${routine.name})`, run });
}

/** Only for a function that these programs can use as a value, which takes `count` arguments. */
export function typeOfRoutine(routine: Routine, count: number): FunctionType | undefined {
  const { parameters, result, canFail, isGeneric } = routine;
  if (count < parameters.length && !defaultOf(routine, count)) return undefined;
  if (canFail || isGeneric || parameters.some(({ role }) => role === "mut")) return undefined;
  return functionOf(
    parameters.slice(0, count).map(({ type }) => type),
    result,
  );
}

/** A statement that changes a variable of the innermost scopes, as a counter's closure does. */
function changeOfCaptured(scope: Context): Stmt[] {
  const counters = scope.variables.filter(({ type, role }) => role === "variable" && isNumber(type));
  if (counters.length === 0 || scope.rng.chance(0.4)) return [];
  const counter = read(scope.rng.pickRecent(counters));
  return [update(counter, "+", operand({ ...scope, depth: 1 }, counter.type))];
}

function lambda(context: Context, type: FunctionType): Expr {
  const parameters = type.parameters.map((each) => context.world.variable(each));
  const signature = { result: type.result, canFail: false };
  const shared = context.variables.filter(({ role }) => role !== "mut");
  const variables = [...shared, ...parameters];
  const nesting = Math.min(context.nesting, 1) - 1;
  const scope = { ...context, variables, elements: [], routine: signature, inLoop: false, nesting };
  const routine = {
    name: "",
    parameters,
    ...signature,
    body: block([
      ...changeOfCaptured({ ...scope, variables: shared }),
      context.body({ ...scope, depth: Math.max(context.depth - 1, 0) }, type.result),
    ]),
  };
  // The type of a lambda's parameter cannot start with a parenthesis, so such a one goes through an alias.
  const head = parameters.map(({ name, type: each }) => `${each.name.replace(/^\(.*/, "Just<$&>")} ${name}`);
  const run = (frame: Frame) => {
    const captured = new Map(frame.variables);
    return (values: Value[], caller: Frame) => invoke(routine, values.map(cell), caller, captured);
  };
  return { type, ...written`(fn(${head}) -> ${type.result.name} => ${routine.body})`, run };
}

/** A way out of the enclosing loop or function. */
export function exit(context: Context): Stmt | undefined {
  const { rng, routine } = context;
  if (context.inLoop && rng.chance(0.75)) {
    const kind = rng.pick(["break", "next"] as const);
    return context.labels && rng.chance(0.4) ? jumpTo(kind, rng.pick(context.labels)) : jump(kind);
  }
  if (!routine) return undefined;
  if (routine.canFail && rng.chance(0.5)) return jump("fail", literal(STRING, "no"));
  return jump("return", operand(context, routine.result));
}

/** What follows `or`. */
function fallback(context: Context, type: Type): Node {
  const leave = context.rng.chance(0.25) ? exit(context) : undefined;
  if (!leave) return operand(context, type);
  return { ...leave, text: () => leave.text().slice(0, -1) };
}

/** The parameters that a call gives: some by position, and then others by name in any order. */
function givenParameters({ rng }: Context, routine: Routine, least: number): { unnamed: number[]; named: number[] } {
  const all = [...routine.parameters.keys()];
  const required = all.length - (routine.defaults?.length ?? 0);
  const count = rng.between(rng.chance(0.3) ? least : required, all.length);
  const named = all.slice(count).filter((index) => index < required || rng.chance(0.3));
  return { unnamed: all.slice(0, count), named: rng.shuffled(named) };
}

export function callOf(context: Context, routine: Routine, receiver?: Expr): Expr | undefined {
  const { unnamed, named } = givenParameters(context, routine, receiver ? 1 : 0);
  const writesTypeArgument = routine.isGeneric && context.rng.chance(0.4);
  const manner = { isMethod: receiver !== undefined, named, writesTypeArgument };
  const args = [...unnamed, ...named].map((i) => {
    const { type, role } = routine.parameters[i];
    if (receiver && i === 0) return receiver;
    return role === "mut" ? place(context, ofType(type)) : operand(context, type);
  });
  if (!args.every((arg) => arg !== undefined)) return undefined;
  const made = call(routine, args, manner);
  if (!routine.canFail) return made;
  // The call is left out of the parts, since it cannot stand without its handler.
  if (context.routine?.canFail && context.rng.chance(0.6)) return { ...made, text: () => `(try ${made.text()})` };
  const otherwise = fallback(context, routine.result);
  // A failure that an argument passes on with `try` belongs to the enclosing function, and not to this `or`.
  const run = (frame: Frame) => {
    const body = {
      ...routine.body,
      run: (inner: Frame) =>
        catching(
          "fail",
          () => routine.body.run(inner),
          () => {},
        ),
    };
    return call({ ...routine, body }, args, manner).run(frame) ?? otherwise.run(frame);
  };
  return { ...made, parts: [...args, otherwise], text: () => `(${made.text()} or ${otherwise.text()})`, run };
}

export function methodCall(context: Context): Expr | undefined {
  const { world, rng } = context;
  let receiver = path(context, ({ name }) => world.methods.has(name) || name === MEASURED.name);
  if (receiver?.type === MEASURED) {
    const [boxed, argument] = [receiver, operand(context, I64)];
    const run = (frame: Frame) => {
      const [[type, held], value] = runAll([boxed, argument], frame);
      return invoke((world.methods.get(type.name) ?? [])[0], [cell(held), cell(value)], frame);
    };
    return { type: I64, ...written`${receiver}.measure(${argument})`, run };
  }
  while (receiver && world.methods.get(receiver.type.name)?.[0].isPromoted) {
    receiver = noted("promoted method", promoted(receiver));
  }
  const method = receiver && rng.pick(world.methods.get(receiver.type.name) ?? []);
  if (!receiver || !method || (method.parameters[0].role === "mut" && !receiver.place)) return undefined;
  return callOf(context, method, receiver);
}

export function closureCall(context: Context): Expr | undefined {
  const callee = path(context, ({ kind }) => kind === "function");
  if (callee?.type.kind !== "function") return undefined;
  const args = callee.type.parameters.map((each) => operand(context, each));
  const run = (frame: Frame) => callee.run(frame)(runAll(args, frame), frame);
  return { type: callee.type.result, ...written`${callee}(${args})`, run };
}

/** Makes what was found serve as the wanted type, if a field or a conversion will do it. */
function adapted(found: Expr | undefined, type: Type): Expr | undefined {
  if (!found || found.type.name === type.name) return found;
  if (isNumber(found.type) && isNumber(type)) return cast(type, found);
  if (found.type === BOOL && type.kind === "integer") return cast(type, found);
  const index = isRecord(found.type) ? found.type.fields.findIndex(ofType(type)) : -1;
  return index < 0 ? undefined : { ...field(found, index), place: undefined };
}

function functionCall(context: Context, type: Type): Expr | undefined {
  const { functions } = context.world;
  const fitting = functions.filter(({ result }) => result.name === type.name || (isNumber(result) && isNumber(type)));
  return fitting.length > 0 ? adapted(callOf(context, context.rng.pick(fitting)), type) : undefined;
}

function matchExpression(context: Context, type: Type): Expr {
  const arm = (scope: Context, isLast: boolean): Node => {
    const leave = !isLast && scope.rng.chance(0.15) ? exit(scope) : undefined;
    if (!leave) return operand(scope, type);
    return noted("jumping arm", { ...leave, text: () => leave.text().slice(0, -1) });
  };
  const node = match({ ...context, depth: Math.min(context.depth, 2) }, arm, ";");
  return { ...node, type, text: () => `(${node.text()})` };
}

/** An option, from a variable, a call or a map. */
export function optional(context: Context): Expr | undefined {
  const { rng, world } = context;
  const map = rng.chance(0.4) ? path(context, ({ kind }) => kind === "map") : undefined;
  if (map?.type.kind === "map") {
    const type = optionOf(map.type.element);
    const form = written`${map}.get(${operand(context, map.type.key)})`;
    return strict(type, form, (entries, key) => (entries.has(key) ? [entries.get(key)] : []));
  }
  const type = world.typeOfKind("option");
  return type && operand(context, type);
}

function unwrapped(context: Context, type: Type): Expr | undefined {
  const option = optional(context);
  if (option?.type.kind !== "option") return undefined;
  const otherwise = fallback(context, option.type.element);
  const run = (frame: Frame) => option.run(frame)[0] ?? otherwise.run(frame);
  return adapted({ type: option.type.element, ...written`(${option} or ${otherwise})`, run }, type);
}

function derivedArray(context: Context, type: Type): Expr | undefined {
  if (type.kind !== "array") return undefined;
  const source = operand(context, type);
  if (context.rng.chance(0.5)) return strict(type, written`${source}.copy()`, (items) => [...items]);
  return strict(type, written`(${source} + ${operand(context, type)})`, (a, b) => bounded([...a, ...b]));
}

/** `map` or `reduce`, whose function may change the elements that are still to come, but not their number. */
function traversal(context: Context, type: Type): Expr | undefined {
  const source = path(context, ({ kind }) => kind === "array");
  if (source?.type.kind !== "array") return undefined;
  const { element } = source.type;
  const each = (frame: Frame, items: Value[], visit: (item: Value) => void) => {
    frame.machine.lent.push(items);
    for (const item of items) visit(item);
    frame.machine.lent.pop();
  };
  if (type.kind === "array") {
    const transform = operand(context, functionOf([element], type.element));
    const run = (frame: Frame) => {
      const [items, apply] = runAll([source, transform], frame);
      const results: Value[] = [];
      each(frame, items, (item) => results.push(apply([item], frame)));
      return results;
    };
    return { type, ...written`${source}.map(${transform})`, run };
  }
  const [start, combine] = [operand(context, type), operand(context, functionOf([type, element], type))];
  const run = (frame: Frame) => {
    const [items, first, apply] = runAll([source, start, combine], frame);
    let total = first;
    each(frame, items, (item) => {
      total = apply([total, item], frame);
    });
    return total;
  };
  return { type, ...written`${source}.reduce(${start}, ${combine})`, run };
}

const ANY_TYPE: Production<[Context, Type], Expr>[] = [
  [4, (context, type) => choice(condition(context), operand(context, type), operand(context, type))],
  [5, functionCall],
  [2, (context, type) => adapted(methodCall(context), type)],
  [2, (context, type) => adapted(closureCall(context), type)],
  [4, (context, type) => adapted(context.world.produce(PROTOCOLS, context, type), type)],
  [1.5, (context, type) => adapted(contained(context), type)],
  [2, matchExpression],
  [1, traversal],
  [2, unwrapped],
  [1, derivedArray],
];

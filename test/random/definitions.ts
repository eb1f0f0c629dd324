/** Writes the definitions of types and functions, generic or not, and enters them in the world. */
import { type Context, condition, type Generic, type World } from "./context.js";
import { expression, typeOfRoutine } from "./expressions.js";
import { noted } from "./forms.js";
import { instantiate, substitute } from "./generics.js";
import { type Expr, type Frame, type Stmt, type Variable, written } from "./machine.js";
import { equalityOf, writeProtocols } from "./members.js";
import {
  bare,
  binary,
  block,
  branch,
  call,
  compare,
  defaultOf,
  field,
  jump,
  type Routine,
  read,
  sequence,
} from "./nodes.js";
import { body, statements } from "./statements.js";
import {
  arrayOf,
  type EnumType,
  functionOf,
  I64,
  MEASURED,
  mapOf,
  NOTHING,
  optionOf,
  type ParameterType,
  type RecordType,
  type Type,
  tupleOf,
  U8,
} from "./types.js";

/** A definition, which does nothing where it stands. */
const definition = (form: Pick<Stmt, "parts" | "text">): Stmt => ({ ...form, run() {} });

export function define(routine: Routine, start: string, parameters = routine.parameters): Stmt {
  const head = parameters.map((parameter) => {
    const declared = `${parameter.role === "mut" ? "mut " : ""}${parameter.type.name} ${parameter.name}`;
    const initial = defaultOf(routine, routine.parameters.indexOf(parameter));
    return initial ? definition(written`${declared} = ${initial}`) : declared;
  });
  const result = routine.result === NOTHING ? "" : ` -> ${routine.result.name}${routine.canFail ? "!" : ""}`;
  return definition(written`${start}fn ${routine.name}(${head})${result} => ${routine.body}`);
}

function defineMethod(method: Routine): Stmt {
  const [self, ...rest] = method.parameters;
  return define(method, self.role === "mut" ? "mut " : "", rest);
}

/** For some of the last parameters. Each prints a mark, which shows when it is evaluated. */
function defaultsFor(context: Context, parameters: Variable[]): Expr[] {
  const { rng, world } = context;
  if (world.parameter || rng.chance(0.5)) return [];
  const first = parameters.findLastIndex(({ role }) => role !== "variable") + 1;
  return parameters.slice(Math.max(first, parameters.length - rng.between(1, 3))).map(({ name, type }) => {
    const value = expression({ ...context, depth: 1, nesting: 0 }, type);
    const run = (frame: Frame) => {
      const result = value.run(frame);
      frame.machine.output += `${name}\n`;
      return result;
    };
    return { type, ...written`marked("${name}", ${value})`, run };
  });
}

function newRoutine(context: Context, name: string, parameters: Variable[], result: Type, canFail = false): Routine {
  const scope = { ...context, variables: [...context.variables, ...parameters], routine: { result, canFail } };
  return { name, parameters, result, canFail, defaults: defaultsFor(context, parameters), body: body(scope, result) };
}

/** A type argument. Never an option, since on one a pattern's name would bind the content. */
function argumentType(world: World): Type {
  const type = world.anyType();
  return type.kind === "option" ? world.numberType() : type;
}

function enter({ types }: World, type: Type): void {
  if (!types.some(({ name }) => name === type.name)) types.push(type);
}

/** A type that needs no definition, made of the element and earlier types. */
function composite(world: World, element: Type): Type {
  const { rng } = world;
  const some = (low: number, high: number) => rng.several(low, high, () => world.anyType());
  const closure = () => functionOf(some(0, rng.pick([1, 3])), element);
  return rng.pick([
    () => arrayOf(element),
    () => arrayOf(element),
    () => tupleOf([element, ...some(1, rng.pick([1, 2, 7]))]),
    () => (element.kind === "option" ? element : optionOf(element)),
    () => mapOf(world.integerType(), element),
    closure,
    () => arrayOf(closure()),
  ])();
}

/**
 * Runs `write` in a world that has a new type parameter, types made of it, and the instances of earlier generics for
 * it. Afterwards the world has instances of what `write` defined, in place of all those.
 */
function generically(world: World, write: (parameter: ParameterType) => { made: Stmt; generic: Generic }): Stmt {
  const { rng, types, functions, generics } = world;
  const parameter: ParameterType = { kind: "parameter", name: `${world.name("T")}_` };
  const [typeCount, functionCount] = [types.length, functions.length];
  world.parameter = parameter;
  types.push(parameter, parameter);
  for (const earlier of generics) if (rng.chance(0.6)) earlier(parameter);
  for (const type of rng.several(0, 2, () => composite(world, parameter))) enter(world, type);
  const { made, generic } = write(parameter);
  world.parameter = undefined;
  types.length = typeCount;
  functions.length = functionCount;
  generics.push(generic);
  for (const argument of rng.several(1, 2, () => argumentType(world))) generic(argument);
  return made;
}

/** In a generic record, `change` takes a value of the type parameter, since a lambda cannot capture a `mut` self. */
function defineRecord(context: Context, type: RecordType): Stmt {
  const { world } = context;
  const scope = { ...context, nesting: 1, depth: 2 };
  const isClass = type.kind === "class";
  const method = (name: string, role: Variable["role"], parameter: Type, result: Type) =>
    newRoutine(scope, name, [{ name: "self", type, role }, world.variable(parameter)], result);
  const methods =
    type.embeds && world.rng.chance(0.7)
      ? [promotedMeasure(world, type)]
      : [
          method("measure", "constant", I64, I64),
          method("change", isClass ? "constant" : "mut", world.parameter ?? world.anyType(), world.anyType()),
        ];
  const protocols = world.parameter ? {} : writeProtocols(context, type);
  world.methods.set(type.name, methods);
  world.protocols.set(type.name, protocols);
  const own = [...methods, ...Object.values(protocols)].filter(({ isPromoted }) => !isPromoted);
  const fields = type.fields.map(({ name }, i) => (type.embeds && i === 0 ? `embed ${name};` : `${name} f${i};`));
  const members = { ...sequence(own.map(defineMethod)), isList: false };
  return definition(written`${type.kind} ${type.name} {\n${fields.join(" ")}\n${members}\n${equalityOf(type)}}`);
}

/** What an interface value runs for a record whose `measure` is that of the record which it embeds. */
function promotedMeasure(world: World, type: RecordType): Routine {
  const parameters = [world.variable(type, "constant"), world.variable(I64)];
  const [self, scale] = parameters.map(read);
  const [inner] = world.methods.get(type.fields[0].name) ?? [];
  const body = noted("promoted method through an interface", jump("return", call(inner, [field(self, 0), scale])));
  return { name: "measure", parameters, result: I64, canFail: false, isPromoted: true, body };
}

function defineEnum(type: EnumType): Stmt {
  const variants = type.variants.map((payload, v) =>
    payload.length > 0 ? `V${v}(${payload.map(({ name }, i) => `${name} f${i}`).join(", ")})` : `V${v}`,
  );
  return definition(written`enum ${type.name} { ${variants} }`);
}

/** A struct, class or enum. A generic one starts each list of parts with its parameter, which lets that be inferred. */
function namedType(context: Context, parameter?: ParameterType): { type: Type; made: Stmt } {
  const { rng, world } = context;
  const kind = rng.pick(["struct", "struct", "class", "class", "enum", "enum"] as const);
  const name = `${world.name(kind === "enum" ? "E" : "R")}${parameter ? `<${parameter.name}>` : ""}`;
  const parts = (low: number, high: number) =>
    parameter
      ? [parameter, ...rng.several(0, 2, () => world.anyType())]
      : rng.several(low, high, () => world.anyType());
  if (kind === "enum") {
    const type = { kind, name, variants: rng.several(1, 5, () => parts(0, rng.pick([0, 1, 3]))) };
    return { type, made: defineEnum(type) };
  }
  const type: RecordType = { kind, name, fields: parts(1, rng.pick([2, 4, 9])) };
  if (!parameter) {
    // `next` and `==` need an integer to look at.
    if (rng.chance(0.7)) type.fields[0] = world.integerType();
    const records = world.holders();
    type.embeds = records.length > 0 && rng.chance(0.6);
    if (type.embeds) type.fields.unshift(rng.pickRecent(records));
    const integer = type.fields.findIndex(({ kind }) => kind === "integer");
    if (integer >= 0 && rng.chance(0.4)) type.comparedBy = integer;
  }
  return { type, made: defineRecord(context, type) };
}

function genericType(context: Context): Stmt {
  const { world } = context;
  return generically(world, (parameter) => {
    const { type, made } = namedType(context, parameter);
    const generic = (argument: Type) => {
      const instance = substitute(type, parameter, argument);
      const methods = world.methods.get(type.name)?.map((method) => instantiate(method, parameter, argument));
      if (methods) world.methods.set(instance.name, methods);
      enter(world, instance);
    };
    return { made, generic };
  });
}

/** Adds a type made of earlier ones, and gives the definition that it needs, if any. */
export function addType(context: Context): Stmt[] {
  const { rng, world } = context;
  if (world.holders().length > 0 && rng.chance(0.4)) enter(world, MEASURED);
  if (rng.chance(0.15)) return [genericType(context)];
  if (rng.chance(0.6)) {
    enter(world, composite(world, world.anyType()));
    return [];
  }
  const { type, made } = namedType(context);
  enter(world, type);
  return [made];
}

export function aliasesForPatterns(world: World): Stmt[] {
  const renamed = world.holders().filter((holder) => world.patternName(holder) !== holder.name);
  return renamed.map((holder) => definition(written`alias ${world.patternName(holder)} = ${holder.name};`));
}

/** Calls itself once or twice, with its first parameter counting down, in or near tail position. */
function recursive(context: Context): Routine {
  const { rng, world } = context;
  const fuel = world.variable(U8, "counter");
  const result = world.numberType();
  const parameters = [fuel, ...rng.several(1, 8, () => world.variable(world.anyType()))];
  const steps: Stmt[] = [];
  const routine = { name: world.name("work"), parameters, result, canFail: false, body: block(steps) };
  const scope = { ...context, variables: [...context.variables, ...parameters], routine, nesting: 1, depth: 2 };
  const left = () => binary(U8, read(fuel), "%", bare(U8, 6n));
  const again = () =>
    call(routine, [
      binary(U8, left(), "-", bare(U8, 1n)),
      ...parameters.slice(1).map(({ type }) => expression(scope, type)),
    ]);
  const combined = (a = again(), b = again()) => binary(result, a, rng.pick(["+", "+", "*", "-"]), b);
  steps.push(branch(compare(left(), "==", bare(U8, 0n)), block([jump("return", expression(scope, result))])));
  steps.push(...statements(scope, 0, 2));
  if (rng.chance(0.3)) steps.push(branch(condition(scope), block([jump("return", again())])));
  const endings = [
    again,
    combined,
    () => combined(expression(scope, result)),
    () => combined(again(), expression(scope, result)),
  ];
  steps.push(jump("return", rng.pick(endings)()));
  return routine;
}

function plainRoutine(context: Context, first: Variable[] = []): Routine {
  const { rng, world } = context;
  const parameter = () => world.variable(world.anyType(), rng.chance(0.15) ? "mut" : "variable");
  const parameters = [...first, ...rng.several(0, rng.pick([2, 4, 14]), parameter)];
  // A function that returns a closure is how the closure escapes the variables that it shares.
  const result = (rng.chance(0.3) && world.typeOfKind("function")) || world.anyType();
  return newRoutine(context, world.name("work"), parameters, result, rng.chance(0.2));
}

const ATTRIBUTES = ["", "", "", "@noinline ", "@noinline "];

function genericFunction(context: Context): Stmt {
  const { rng, world } = context;
  return generically(world, (parameter) => {
    const routine = { ...plainRoutine(context, [world.variable(parameter)]), isGeneric: true };
    const made = define({ ...routine, name: `${routine.name}<${parameter.name}>` }, rng.pick(ATTRIBUTES));
    return { made, generic: (argument) => world.functions.push(instantiate(routine, parameter, argument)) };
  });
}

export function addFunction(context: Context): Stmt {
  const { rng, world } = context;
  if (rng.chance(0.25)) return genericFunction(context);
  const isRecursive = rng.chance(0.15);
  const routine = isRecursive ? recursive(context) : plainRoutine(context);
  world.functions.push(routine);
  const omitted = rng.between(0, routine.defaults?.length ?? 0);
  const asValue = typeOfRoutine(routine, routine.parameters.length - omitted);
  if (asValue && asValue.parameters.length < 4 && rng.chance(omitted > 0 ? 0.8 : 0.3)) enter(world, asValue);
  return define(routine, rng.pick(isRecursive ? ATTRIBUTES : [...ATTRIBUTES, "@inline "]));
}

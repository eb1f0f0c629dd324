/** Writes a whole random program from a seed, and works out what it must print. */
import { type Context, condition, World } from "./context.js";
import { callOf, expression } from "./expressions.js";
import { Frame, Machine, type Node, Panic, type Stmt, Unusable, type Variable, written } from "./machine.js";
import {
  bare,
  binary,
  block,
  branch,
  call,
  compare,
  declaration,
  jump,
  literal,
  type Routine,
  read,
  sequence,
} from "./nodes.js";
import { Rng } from "./rng.js";
import { body, declare, report, statements } from "./statements.js";
import {
  arrayOf,
  BOOL,
  F32,
  F64,
  I64,
  INT,
  INTEGERS,
  MEASURED,
  type RecordType,
  STRING,
  type Type,
  U8,
} from "./types.js";

export interface Expected {
  stdout: string;
  panic?: string;
}

const PROLOGUE = `import io;
const zero = io.read_all().len;
interface Measured { fn measure i64 scale -> i64; }
fn measured Measured value -> Measured => return value;`;

/** A definition, which does nothing where it stands. */
const definition = (form: Pick<Stmt, "parts" | "text">): Stmt => ({ ...form, run() {} });

function define(routine: Routine, start: string, parameters = routine.parameters): Stmt {
  const head = parameters.map(({ name, type, role }) => `${role === "mut" ? "mut " : ""}${type.name} ${name}`);
  const result = `${routine.result.name}${routine.canFail ? "!" : ""}`;
  return definition(written`${start}fn ${routine.name}(${head}) -> ${result} => ${routine.body}`);
}

function newRoutine(context: Context, name: string, parameters: Variable[], result: Type, canFail = false): Routine {
  const scope = { ...context, variables: [...context.variables, ...parameters], routine: { result, canFail } };
  return { name, parameters, result, canFail, body: body(scope, result) };
}

function defineRecord(context: Context, type: RecordType): Stmt {
  const { world } = context;
  const scope = { ...context, nesting: 1, depth: 2 };
  const isClass = type.kind === "class";
  const method = (name: string, role: Variable["role"], parameter: Type, result: Type) =>
    newRoutine(scope, name, [{ name: "self", type, role }, world.variable(parameter)], result);
  const methods = [
    method("measure", "constant", I64, I64),
    method("change", isClass ? "constant" : "mut", world.anyType(), world.anyType()),
  ];
  world.methods.set(type.name, methods);
  const [measure, change] = methods.map((each) => {
    const [self, ...rest] = each.parameters;
    return define(each, self.role === "mut" ? "mut " : "", rest);
  });
  const fields = type.fields.map((each, i) => `${each.name} f${i};`).join(" ");
  return definition(written`${type.kind} ${type.name} {\n${fields}\n${measure}\n${change}\n}`);
}

/** Adds a type made of earlier ones, and gives the definitions that it needs. */
function addType(context: Context): Stmt[] {
  const { rng, world } = context;
  const some = (low: number, high: number) => rng.several(low, high, () => world.anyType());
  const add = (type: Type, ...definitions: Stmt[]) => {
    if (world.types.some(({ name }) => name === type.name)) return [];
    world.types.push(type);
    return definitions;
  };
  const element = world.anyType();
  const kinds = [
    "array",
    "array",
    "struct",
    "struct",
    "class",
    "tuple",
    "option",
    "enum",
    "map",
    "function",
    "interface",
  ] as const;
  const kind = rng.pick(kinds);
  switch (kind) {
    case "array":
      return add(arrayOf(element));
    case "struct":
    case "class": {
      const type = { kind, name: world.name("R"), fields: some(1, rng.pick([2, 4, 9])) };
      return add(type, defineRecord(context, type));
    }
    case "tuple": {
      const fields = some(2, rng.pick([2, 3, 8]));
      return add({ kind, name: `(${fields.map(({ name }) => name).join(", ")})`, fields });
    }
    case "option": {
      if (element.kind === "option") return [];
      const [id, name] = [world.types.length, `${element.name}?`];
      const some = definition(written`fn some${id} ${element.name} value -> ${name} => return value;`);
      return add({ kind, name, element, id }, some, definition(written`fn none${id} -> ${name} => return none;`));
    }
    case "enum": {
      const type = { kind, name: world.name("E"), variants: rng.several(1, 5, () => some(0, rng.pick([0, 1, 3]))) };
      const variants = type.variants.map((payload, v) =>
        payload.length > 0 ? `V${v}(${payload.map(({ name }, i) => `${name} f${i}`).join(", ")})` : `V${v}`,
      );
      return add(type, definition(written`enum ${type.name} { ${variants} }`));
    }
    case "map": {
      const key = world.integerType();
      return add({ kind, name: `Map<${key.name}, ${element.name}>`, key, element });
    }
    case "function": {
      const parameters = rng.several(0, 3, () => world.numberType());
      const type = { kind, name: world.name("F"), parameters, result: element };
      const alias = written`alias ${type.name} = fn(${parameters.map(({ name }) => name)}) -> ${element.name};`;
      return add(type, definition(alias));
    }
    case "interface":
      return world.methods.size > 0 ? add(MEASURED) : [];
  }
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

function addFunction(context: Context): Stmt {
  const { rng, world } = context;
  const parameter = () => world.variable(world.anyType(), rng.chance(0.15) ? "mut" : "variable");
  const routine = rng.chance(0.15)
    ? recursive(context)
    : newRoutine(
        context,
        world.name("work"),
        rng.several(0, rng.pick([2, 4, 14]), parameter),
        world.anyType(),
        rng.chance(0.2),
      );
  world.functions.push(routine);
  return define(
    routine,
    rng.pick(
      ["", "", "", "@noinline ", "@noinline ", "@inline "].slice(0, routine.parameters[0]?.role === "counter" ? 5 : 6),
    ),
  );
}

function writeProgram(rng: Rng): Stmt {
  const world = new World(rng);
  world.types.push(...new Set([INT, ...rng.several(1, 5, () => rng.pick([...INTEGERS, I64, F32, F64, F64]))]), BOOL);
  if (rng.chance(0.4)) world.types.push(STRING);
  const limits = { depth: rng.between(2, 3), nesting: rng.between(2, 3) };
  const top: Context = { world, rng, variables: [], elements: [], inLoop: false, expression, body, ...limits };
  const types = rng.several(0, 8, () => addType(top)).flat();
  const globals = rng.several(0, 6, () => declare({ ...top, depth: 1, nesting: 0 }));
  const functions = rng.several(1, 5, () => addFunction({ ...top, nesting: rng.between(1, limits.nesting) }));
  // The main part declares something of each type, and calls each function.
  const scope = { ...top, variables: [...top.variables] };
  const main = [...world.types.map((type) => declare({ ...scope, depth: 1 }, type)), ...statements(scope, 2, 6)];
  for (const routine of world.functions) {
    const [variable, value] = [world.variable(routine.result), callOf({ ...scope, depth: 1 }, routine)];
    if (!value) continue;
    main.push(declaration(variable, value));
    scope.variables.push(variable);
  }
  main.push(...report(scope.variables));
  const routine = {
    name: "start",
    parameters: [],
    result: INT,
    canFail: false,
    body: block([...main, jump("return", literal(INT, 0n))]),
  };
  // The optimiser works harder on what may run many times, so most programs run in a loop of one round.
  const head = rng.chance(0.8) ? "for _ in 0..=zero: " : "";
  const once = (node: Node, end: string): Stmt => ({
    ...written`${head}${node}${end}`,
    run: (frame) => node.run(frame),
  });
  const entry = rng.chance(0.3) ? [once(block(main), "")] : [define(routine, ""), once(call(routine, []), ";")];
  return sequence([...types, ...globals, ...functions, ...entry]);
}

export const sourceOf = (program: Stmt): string => `${PROLOGUE}\n${program.text()}\n`;

/** Gives nothing for a program that is of no use as a test. */
export function evaluate(program: Stmt): Expected | undefined {
  const machine = new Machine();
  try {
    program.run(new Frame(machine, machine.globals));
    return { stdout: machine.output };
  } catch (thrown) {
    if (thrown instanceof Panic) return { stdout: machine.output, panic: thrown.message };
    if (thrown instanceof Unusable) return undefined;
    throw thrown;
  }
}

export function generate(seed: number): { program: Stmt; expected: Expected } {
  const rng = new Rng(seed);
  for (;;) {
    const program = writeProgram(rng);
    const expected = program.text().length < 30_000 ? evaluate(program) : undefined;
    if (expected) return { program, expected };
  }
}

/** Writes a whole random program from a seed, and works out what it must print. */
import { type Context, World } from "./context.js";
import { addFunction, addType, aliasesForPatterns, define } from "./definitions.js";
import { callOf, expression } from "./expressions.js";
import type { Form } from "./forms.js";
import { Frame, Machine, type Node, Panic, type Stmt, Unusable, type Variable, written } from "./machine.js";
import { assignment, block, call, declaration, jump, literal, read, sequence } from "./nodes.js";
import { convert } from "./numbers.js";
import { CONSTRAINED } from "./protocols.js";
import { Rng } from "./rng.js";
import { body, declare, report, statements } from "./statements.js";
import { BOOL, F32, F64, I64, INT, INTEGERS, type NumberType, STRING } from "./types.js";

export interface Expected {
  stdout: string;
  panic?: string;
  /** Those that the run met. */
  forms?: ReadonlySet<Form>;
}

const PROLOGUE = `import io;
import reflect;
const zero = io.read_all().len;
interface Measured { fn measure i64 scale -> i64; }
fn measured Measured value -> Measured => return value;
alias Just<T> = T;
fn some<T> T value -> T? => return value;
fn none_like<T> T value -> T? => return none;
fn same<T> T value -> T => return value;
fn marked<T> string mark, T value -> T => { println mark; return value; }
${CONSTRAINED}`;

/**
 * Top-level code, and then the declarations of the late globals. The code cannot name those, but the functions that it
 * calls can, and find zero in them.
 */
function startUp(early: Context, late: (Variable & { type: NumberType })[]): Stmt[] {
  const zeroing: Stmt = {
    parts: [],
    text: () => "",
    run(frame) {
      for (const global of late) frame.declare(global, convert(0, global.type));
    },
  };
  const code = statements(early, 0, 3);
  const declarations = late.map((global) => {
    const value = expression(early, global.type);
    return { ...declaration(global, value), run: assignment(read(global), value).run };
  });
  return [zeroing, ...code, ...declarations];
}

function writeProgram(rng: Rng): Stmt {
  const world = new World(rng);
  world.types.push(...new Set([INT, ...rng.several(1, 5, () => rng.pick([...INTEGERS, I64, F32, F64, F64]))]), BOOL);
  if (rng.chance(0.4)) world.types.push(STRING);
  const limits = { depth: rng.between(2, 3), nesting: rng.between(2, 3) };
  const top: Context = { world, rng, variables: [], elements: [], inLoop: false, expression, body, ...limits };
  const types = rng.several(0, 8, () => addType(top)).flat();
  const globals = rng.several(0, 6, () => declare({ ...top, depth: 1, nesting: 0 }));
  const early = { ...top, variables: [...top.variables], depth: 2, nesting: 1 };
  const late = rng.several(0, 3, () => world.numberType()).map((type) => ({ ...world.variable(type), type }));
  top.variables.push(...late);
  const functions = rng.several(1, 5, () => addFunction({ ...top, nesting: rng.between(1, limits.nesting) }));
  const start = startUp(early, late);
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
  const all = [...types, ...aliasesForPatterns(world), ...globals, ...start, ...functions, ...entry];
  // The top level runs its deferred statements as a block does, but has no braces.
  return { ...block(all), text: sequence(all).text };
}

export const sourceOf = (program: Stmt): string => `${PROLOGUE}\n${program.text()}\n`;

/** Gives nothing for a program that is of no use as a test. */
export function evaluate(program: Stmt): Expected | undefined {
  const machine = new Machine();
  try {
    program.run(new Frame(machine, machine.globals));
    return { stdout: machine.output, forms: machine.forms };
  } catch (thrown) {
    if (thrown instanceof Panic) return { stdout: machine.output, panic: thrown.message, forms: machine.forms };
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

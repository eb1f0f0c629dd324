/** Writes `static if` and `static for`, whose choices the generator makes from the types as the compiler must. */
import { type Context, inside, operand } from "./context.js";
import { noted } from "./forms.js";
import { mentions } from "./generics.js";
import { type Filler, loopBody, within } from "./loops.js";
import { type Expr, type Frame, type Stmt, written } from "./machine.js";
import { assignment, block, declaration, field, loop, read } from "./nodes.js";
import { fieldName, isRecord, type Type } from "./types.js";

const kindOf = ({ kind }: Type): string => kind[0].toUpperCase() + kind.slice(1);

const UNTAKEN: Stmt = { ...written`{ undeclared(1 + "a"); }`, run() {} };

/** Asks about an expression that is not evaluated. The branch that is not taken would not compile. */
export function staticIf(context: Context, fill: Filler): Stmt | undefined {
  const { rng, world } = context;
  const [type, other] = [world.anyType(), world.anyType()];
  if (world.parameter && [type, other].some((each) => world.parameter && mentions(each, world.parameter))) {
    return undefined;
  }
  const subject = operand({ ...context, depth: 1, inLoop: false, routine: undefined }, type).text();
  const [test, holds] = rng.pick([
    [`reflect.kind(${subject}) == reflect.Kind.${kindOf(other)}`, type.kind === other.kind],
    [`reflect.kind.<${type.name}>() != reflect.Kind.${kindOf(other)}`, type.kind !== other.kind],
    [`reflect.same_type.<${type.name}, ${other.name}>()`, type.name === other.name],
  ] as const);
  const taken = block(fill(inside(context)));
  const [yes, no] = holds ? [taken, UNTAKEN] : [UNTAKEN, taken];
  return noted("static if", { ...written`static if ${test}: ${yes} else ${no}`, parts: [taken], run: taken.run });
}

/** Goes through the fields of a variable. Each copy of the body may have code for its own field's type. */
export function staticFor(context: Context, fill: Filler): Stmt | undefined {
  const { rng, world } = context;
  const records = context.variables.filter(({ type }) => isRecord(type));
  if (records.length === 0) return undefined;
  const record = read(rng.pickRecent(records));
  const { type } = record;
  if (!isRecord(type)) return undefined;
  const name = world.name("field");
  const position = world.variable(type);
  const scope = within(context, []);
  const announce: Stmt = {
    ...written`println ${name}.index, ${name}.name;`,
    run(frame) {
      const index = frame.find(position).get();
      frame.machine.output += `${index} ${fieldName(type, index)}\n`;
    },
  };
  const only = (index: number): Stmt => {
    const part: Expr = { ...field(record, index), ...written`${name}.of(${record})` };
    const copy = world.variable(part.type);
    const inner = { ...scope, variables: [...scope.variables, copy] };
    const steps = [declaration(copy, part, true), ...fill(inner)];
    if (record.place) {
      const value = operand(inner, part.type);
      steps.push({ ...assignment(part, value), ...written`${name}.set(mut ${record}, ${value});` });
    }
    const taken = block(steps);
    const run = (frame: Frame) => (frame.find(position).get() === index ? taken.run(frame) : undefined);
    return { ...written`static if ${name}.index == ${index}: ${taken}`, run };
  };
  const chosen = rng.shuffled([...type.fields.keys()]).slice(0, rng.between(1, 2));
  const body = loopBody(scope, () => [announce, ...chosen.map(only)]);
  const rounds = function* (frame: Frame) {
    for (const index of type.fields.keys()) yield frame.declare(position, index);
  };
  return noted("static for", loop(written`static for ${name} in reflect.fields(${record}): ${body}`, body, rounds));
}

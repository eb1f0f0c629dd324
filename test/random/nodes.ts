/** The nodes that many productions share: their ulp text, and what the language says that they do. */
import { noted } from "./forms.js";
import {
  catching,
  cell,
  type Expr,
  Frame,
  Jump,
  type Label,
  Panic,
  type Place,
  type Stmt,
  type Variable,
  written,
} from "./machine.js";
import { COMPARISONS, compute, convert } from "./numbers.js";
import {
  type ArrayType,
  BOOL,
  fieldName,
  INT,
  isNumber,
  type NumberType,
  type RecordType,
  show,
  type Type,
  type Value,
} from "./types.js";

export const runAll = (exprs: Expr[], frame: Frame): Value[] => exprs.map((each) => each.run(frame));

/** For an expression that evaluates all its operands in order, and then needs only their values. */
export function strict(type: Type, form: Pick<Expr, "parts" | "text">, apply: (...values: Value[]) => Value): Expr {
  return { type, ...form, run: (frame) => apply(...runAll(form.parts as Expr[], frame)) };
}

const digits = (value: Value) => (typeof value === "number" ? value.toExponential() : JSON.stringify(value));

/** A literal that depends on its context for its type, which is why the reducer must not move it. */
export function bare(type: Type, value: Value): Expr {
  const text = typeof value === "bigint" ? String(value) : digits(value);
  return { type: { ...type, name: "literal" }, parts: [], text: () => text, run: () => value };
}

export function literal(type: Type, value: Value): Expr {
  const { text } = bare(type, value);
  return { type, parts: [], text: isNumber(type) ? () => `${type.name}(${text()})` : text, run: () => value };
}

export function read(variable: Variable): Expr {
  const place = (frame: Frame) => frame.find(variable);
  const isFixed = variable.role === "constant" || variable.role === "counter";
  const run = (frame: Frame) => place(frame).get();
  return { type: variable.type, parts: [], text: () => variable.name, run, place: isFixed ? undefined : place };
}

/** An operand of a narrower type converts by itself. */
export const widened = (type: NumberType, value: Value) => (type.kind === "float" ? Number(value) : value);

export const binary = (type: NumberType, left: Expr, operator: string, right: Expr): Expr =>
  strict(type, written`(${left} ${operator} ${right})`, (a, b) =>
    compute(type, operator, widened(type, a), widened(type, b)),
  );

export const compare = (left: Expr, operator: string, right: Expr): Expr =>
  strict(BOOL, written`(${left} ${operator} ${right})`, COMPARISONS[operator]);

export const cast = (type: NumberType, operand: Expr): Expr =>
  strict(type, written`${type.name}(${operand})`, (value) => convert(value, type));

export const lengthOf = (operand: Expr): Expr =>
  strict(INT, written`${operand}.len`, (value) => BigInt(value.length ?? value.size));

export function logical(left: Expr, operator: "and" | "or", right: Expr): Expr {
  const run = (frame: Frame) => (left.run(frame) === (operator === "or") ? operator === "or" : right.run(frame));
  return { type: BOOL, ...written`(${left} ${operator} ${right})`, run };
}

export function choice(condition: Expr, yes: Expr, no: Expr): Expr {
  const run = (frame: Frame) => (condition.run(frame) ? yes : no).run(frame);
  return { type: yes.type, ...written`(if ${condition}: ${yes} else ${no})`, run };
}

export function placeOf(target: Expr, frame: Frame): Place {
  if (!target.place) throw new Error(`${target.text()} is no place`);
  return target.place(frame);
}

export function field(owner: Expr, index: number): Expr {
  const type = owner.type as RecordType;
  const place = (frame: Frame): Place => {
    if (type.kind === "class") {
      const object = owner.run(frame);
      return { get: () => object[index], set: (value) => object.splice(index, 1, value) };
    }
    const whole = placeOf(owner, frame);
    return { ...whole, get: () => whole.get()[index], set: (value) => whole.set(whole.get().with(index, value)) };
  };
  const name = fieldName(type, index);
  const node: Expr = {
    ...strict(type.fields[index], written`${owner}.${name}`, (value) => value[index]),
    place: type.kind === "class" || owner.place ? place : undefined,
    outer: type.embeds && index === 0 ? owner : undefined,
  };
  // It is reached through the outer record, unless that has a field of the same name.
  const { outer } = owner;
  const hider = outer?.type as RecordType;
  if (!outer || hider.fields.some((_, i) => fieldName(hider, i) === name)) return node;
  return noted("promoted field", { ...node, text: () => `${outer.text()}.${name}` });
}

/** The record that is embedded in this one, written as the receiver of a method that is passed on. */
export const promoted = (outer: Expr): Expr => ({ ...field(outer, 0), text: () => outer.text() });

export function checkedIndex(index: bigint, length: number): number {
  if (index < 0 || index >= length) throw new Panic(`index ${index} is out of range for length ${length}`);
  return Number(index);
}

export function element(owner: Expr, index: Expr): Expr {
  const place = (frame: Frame): Place => {
    const [array, at] = runAll([owner, index], frame);
    return {
      array,
      get: () => array[checkedIndex(at, array.length)],
      set: (value) => array.splice(checkedIndex(at, array.length), 1, value),
    };
  };
  const type = (owner.type as ArrayType).element;
  return { type, ...written`${owner}[${index}]`, run: (frame) => place(frame).get(), place };
}

export interface Routine {
  name: string;
  parameters: Variable[];
  result: Type;
  canFail: boolean;
  isGeneric?: boolean;
  typeArgument?: Type;
  /** Those of the last parameters. They name only globals. */
  defaults?: Expr[];
  /** Whether it only stands for the method of an embedded record. */
  isPromoted?: boolean;
  body: Stmt;
}

export function defaultOf({ parameters, defaults = [] }: Routine, index: number): Expr | undefined {
  return defaults[index - parameters.length + defaults.length];
}

/** The parameters that have no place take their defaults, in order. */
export function invoke(routine: Routine, places: Place[], caller: Frame, captured?: Map<Variable, Place>): Value {
  const frame = new Frame(caller.machine, new Map(captured), caller.depth + 1);
  for (const [i, parameter] of routine.parameters.entries()) {
    if (!places[i]) frame.machine.forms.add("default");
    frame.variables.set(parameter, places[i] ?? cell(defaultOf(routine, i)?.run(frame)));
  }
  return catching(
    "return",
    () => routine.body.run(frame),
    (value) => value,
  );
}

export interface Manner {
  /** The first argument is the receiver. */
  isMethod?: boolean;
  /** The parameters that the last arguments are for, by name. */
  named?: number[];
  writesTypeArgument?: boolean;
}

export function call(routine: Routine, args: Expr[], { isMethod, named = [], writesTypeArgument }: Manner = {}): Expr {
  const unnamed = args.length - named.length;
  const indexOf = (at: number) => named[at - unnamed] ?? at;
  const isMut = (at: number) => routine.parameters[indexOf(at)].role === "mut";
  const text = () => {
    const texts = args.map((arg, at) => {
      const label = at < unnamed ? "" : `${routine.parameters[indexOf(at)].name}: `;
      return `${label}${isMut(at) && !(isMethod && at === 0) ? "mut " : ""}${arg.text()}`;
    });
    const applied = writesTypeArgument ? `.<${routine.typeArgument?.name}>` : "";
    return `${isMethod ? `${texts.shift()}.` : ""}${routine.name}${applied}(${texts.join(", ")})`;
  };
  const run = (frame: Frame) => {
    const { lent, forms } = frame.machine;
    const lentBefore = lent.length;
    if (named.length > 0) forms.add("named argument");
    if (writesTypeArgument) forms.add("type argument");
    const pass = (arg: Expr, at: number) => {
      if (!isMut(at)) return cell(arg.run(frame));
      const place = placeOf(arg, frame);
      place.get();
      if (place.array) lent.push(place.array);
      return place;
    };
    try {
      const places: Place[] = [];
      for (const [at, arg] of args.entries()) places[indexOf(at)] = pass(arg, at);
      return invoke(routine, places, frame);
    } finally {
      lent.length = lentBefore;
    }
  };
  return { type: routine.result, parts: args, text, run };
}

export function jump(kind: Jump["kind"], value?: Expr): Stmt {
  const run = (frame: Frame) => {
    throw new Jump(kind, value?.run(frame));
  };
  return { ...(value ? written`${kind} ${value};` : written`${kind};`), run };
}

export function jumpTo(kind: "break" | "next", label: Label): Stmt {
  label.isUsed = true;
  const run = () => {
    throw new Jump(kind, undefined, label);
  };
  return noted("labelled jump", { ...written`${kind} ${label.name};`, run });
}

export function declaration(variable: Variable, value: Expr, isInferred = false): Stmt {
  const type = isInferred ? "" : `${variable.type.name} `;
  const start = variable.role === "constant" ? `const ${type}` : type || "var ";
  return {
    ...written`${start}${variable.name} = ${value};`,
    run: (frame) => frame.declare(variable, value.run(frame)),
  };
}

export function assignment(target: Expr, value: Expr): Stmt {
  return { ...written`${target} = ${value};`, run: (frame) => placeOf(target, frame).set(value.run(frame)) };
}

export function update(target: Expr, operator: string, value: Expr): Stmt {
  const type = target.type as NumberType;
  const run = (frame: Frame) => {
    const place = placeOf(target, frame);
    place.set(compute(type, operator, place.get(), widened(type, value.run(frame))));
  };
  return { ...written`${target} ${operator}= ${value};`, run };
}

export function print(values: Expr[]): Stmt {
  // Showing waits for the last argument, which may change an array that an earlier one named.
  const run = (frame: Frame) => {
    const shown = runAll(values, frame).map((value, i) => show(values[i].type, value));
    frame.machine.output += `${shown.join(" ")}\n`;
  };
  return { ...written`println(${values});`, run };
}

export function branch(condition: Expr, yes: Stmt, no?: Stmt): Stmt {
  const form = no ? written`if ${condition}: ${yes} else ${no}` : written`if ${condition}: ${yes}`;
  return { ...form, run: (frame) => (condition.run(frame) ? yes : no)?.run(frame) };
}

export const deferring = (action: Stmt): Stmt => ({
  ...written`defer ${action}`,
  run: (frame) => frame.deferred.push(action),
});

/** Statements that share the scope in which they stand. */
export function sequence(statements: Stmt[]): Stmt {
  const run = (frame: Frame) => {
    for (const statement of statements) {
      frame.machine.step();
      statement.run(frame);
    }
  };
  return { parts: statements, isList: true, text: () => statements.map((each) => each.text()).join("\n"), run };
}

export function block(statements: Stmt[]): Stmt {
  const inner = sequence(statements);
  const run = (frame: Frame) => {
    const outer = frame.deferred;
    const deferred: Stmt[] = [];
    const leave = () => {
      frame.deferred = outer;
      for (const statement of deferred.reverse()) statement.run(frame);
    };
    frame.deferred = deferred;
    try {
      inner.run(frame);
    } catch (thrown) {
      if (!(thrown instanceof Jump)) throw thrown;
      if (thrown.label && deferred.length > 0) frame.machine.forms.add("labelled jump through a defer");
      leave();
      throw thrown;
    }
    leave();
  };
  return { ...inner, text: () => `{\n  ${inner.text().replaceAll("\n", "\n  ")}\n}`, run };
}

/** Runs the body once for each value of `rounds`, which sets up the round. */
export function loop(
  form: Pick<Stmt, "parts" | "text">,
  body: Stmt,
  rounds: (frame: Frame) => Iterable<unknown>,
): Stmt {
  const nothing = () => {};
  const { label } = body;
  const runRounds = (frame: Frame) => {
    for (const _ of rounds(frame)) {
      frame.machine.step();
      catching("next", () => body.run(frame), nothing, label);
    }
  };
  const text = () => `${label?.isUsed ? `${label.name}: ` : ""}${form.text()}`;
  return { ...form, text, run: (frame) => catching("break", () => runRounds(frame), nothing, label) };
}

export function rangeLoop(counter: Variable, from: Expr, dots: string, to: Expr, body: Stmt): Stmt {
  return loop(written`for ${counter.name} in ${from}${dots}${to}: ${body}`, body, function* (frame) {
    const [first, bound] = runAll([from, to], frame);
    for (let i = first; dots === ".." ? i < bound : i <= bound; i++) yield frame.declare(counter, i);
  });
}

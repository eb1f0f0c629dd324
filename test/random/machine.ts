/**
 * The pieces of a random program, and the state in which they run. A node can both write itself as ulp and run itself by
 * the language's rules, with no help from the compiler. Nodes reach their parts by identity, so that the reducer can
 * change one in place.
 */
import type { Form } from "./forms.js";
import type { Type, Value } from "./types.js";

export interface Expr {
  type: Type;
  parts: Node[];
  text(): string;
  run(frame: Frame): Value;
  /** Only on what can be assigned. Evaluates the operands; bounds are checked when the place is used. */
  place?(frame: Frame): Place;
  /** Only on an embedded field: the record that embeds it. */
  outer?: Expr;
}

export interface Stmt {
  parts: Node[];
  text(): string;
  run(frame: Frame): void;
  /** Its parts are statements that it runs in order, any of which the reducer may drop. */
  isList?: boolean;
  /** Only on the body of a loop. */
  label?: Label;
}

/** Every loop has one, which is written only if a jump names it. */
export interface Label {
  name: string;
  isUsed: boolean;
}

export type Node = Expr | Stmt;

export interface Place {
  get(): Value;
  set(value: Value): void;
  /** The array in which the place lies. */
  array?: Value[];
}

export interface Variable {
  name: string;
  type: Type;
  /** `counter` is read-only to all but its loop; `mut` cannot be captured. */
  role: "variable" | "constant" | "counter" | "mut";
}

export class Panic {
  constructor(readonly message: string) {}
}

export class Jump {
  constructor(
    readonly kind: "break" | "next" | "return" | "fail",
    readonly value?: Value,
    readonly label?: Label,
  ) {}
}

/** The program runs too long, or does something whose result this evaluator does not claim to know. */
export class Unusable {}

const STEP_LIMIT = 30_000;
const SIZE_LIMIT = 2000;
const DEPTH_LIMIT = 40;

export class Machine {
  output = "";
  readonly globals = new Map<Variable, Place>();
  /** The arrays that have an element on loan as a `mut` argument. */
  readonly lent: Value[][] = [];
  readonly forms = new Set<Form>();
  private steps = 0;

  step(): void {
    if (++this.steps > STEP_LIMIT || this.output.length > 200_000) throw new Unusable();
  }

  /** Call before an array's length changes. The panic has cases of its own. */
  resize(array: Value[]): void {
    if (this.lent.includes(bounded(array))) throw new Unusable();
  }
}

export function bounded<T extends { length: number }>(value: T): T {
  if (value.length > SIZE_LIMIT) throw new Unusable();
  return value;
}

export function cell(value: Value): Place {
  let held = value;
  return {
    get: () => held,
    set: (changed) => {
      held = changed;
    },
  };
}

export class Frame {
  /** Those of the innermost block. */
  deferred: Stmt[] = [];

  constructor(
    readonly machine: Machine,
    readonly variables = new Map<Variable, Place>(),
    readonly depth = 0,
  ) {
    if (depth > DEPTH_LIMIT) throw new Unusable();
  }

  declare(variable: Variable, value: Value): void {
    this.variables.set(variable, cell(value));
  }

  find(variable: Variable): Place {
    const place = this.variables.get(variable) ?? this.machine.globals.get(variable);
    if (!place) throw new Unusable();
    return place;
  }
}

/** Runs the action, and hands a jump of the given kind to `caught`, unless it names another label. */
export function catching(
  kind: Jump["kind"],
  action: () => Value,
  caught: (value: Value) => Value,
  label?: Label,
): Value {
  try {
    return action();
  } catch (thrown) {
    if (thrown instanceof Jump && thrown.kind === kind && (thrown.label ?? label) === label)
      return caught(thrown.value);
    throw thrown;
  }
}

/** A template whose nodes become the parts, and are written out anew each time. */
export function written(strings: TemplateStringsArray, ...slots: Slot[]): Pick<Node, "parts" | "text"> {
  const textOf = (slot: Slot): string =>
    Array.isArray(slot) ? slot.map(textOf).join(", ") : typeof slot === "object" ? slot.text() : String(slot);
  return {
    parts: slots.flat().filter((slot) => typeof slot === "object"),
    text: () => strings.reduce((text, piece, i) => text + textOf(slots[i - 1]) + piece),
  };
}
type Slot = Node | string | number | bigint | (Node | string)[];

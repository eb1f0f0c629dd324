/** What the generator knows as it writes: the program so far, and what may be said at one point of it. */
import { Author } from "./author.js";
import { mentions } from "./generics.js";
import type { Expr, Label, Variable } from "./machine.js";
import type { Routine } from "./nodes.js";
import type { Rng } from "./rng.js";
import { BOOL, INTEGERS, type IntegerType, isNumber, type NumberType, type ParameterType, type Type } from "./types.js";

/** Generic code, which adds its instance for a type argument to the world. */
export type Generic = (argument: Type) => void;

export type Protocols = Partial<Record<"[]" | "[]=" | "-" | "contains" | "next" | "iter", Routine>>;

export class World extends Author {
  /** Those that this program uses. With few of them, values meet each other more often. */
  readonly types: Type[] = [];
  readonly functions: Routine[] = [];
  /** By the name of their type. The first is `measure`. */
  readonly methods = new Map<string, Routine[]>();
  readonly protocols = new Map<string, Protocols>();
  readonly generics: Generic[] = [];
  /** That of the generic code that is being written. */
  parameter?: ParameterType;
  /** How often an index or a divisor goes unguarded. */
  readonly risk: number;

  constructor(rng: Rng) {
    super(rng);
    this.risk = rng.pick([0, 0, 0, 0.01, 0.1]);
  }

  variable(type: Type, role: Variable["role"] = "variable"): Variable {
    return { name: this.name("v"), type, role };
  }

  anyType(): Type {
    return this.rng.chance(0.5) ? this.numberType() : this.rng.pick(this.types);
  }

  /** The structs and classes that an interface value can hold, and a match can name. */
  holders(): Type[] {
    return this.types.filter(
      (type) => this.methods.has(type.name) && !(this.parameter && mentions(type, this.parameter)),
    );
  }

  /** A pattern takes no type arguments, so it names the instance of a generic by an alias. */
  patternName(holder: Type): string {
    return holder.name.includes("<") ? `Held${this.types.indexOf(holder)}` : holder.name;
  }

  numberType(): NumberType {
    return this.rng.pick(this.types.filter(isNumber));
  }

  integerType(): IntegerType {
    const type = this.numberType();
    return type.kind === "integer" ? type : this.rng.pick(INTEGERS);
  }

  typeOfKind<Kind extends Type["kind"]>(kind: Kind): (Type & { kind: Kind }) | undefined {
    const types = this.types.filter((type): type is Type & { kind: Kind } => type.kind === kind);
    return types.length > 0 ? this.rng.pick(types) : undefined;
  }
}

export interface Context {
  readonly world: World;
  readonly rng: Rng;
  /** Grows as the block declares more. */
  readonly variables: Variable[];
  /** Elements that the enclosing loops and tests suggest, such as `xs[i + 1]`. */
  readonly elements: (() => Expr)[];
  /** How much deeper expressions, and statements, may nest. */
  readonly depth: number;
  readonly nesting: number;
  /** What `return` and `fail` would leave. */
  readonly routine?: Pick<Routine, "result" | "canFail">;
  readonly inLoop: boolean;
  /** Those of the enclosing loops, which count only `inLoop`. */
  readonly labels?: Label[];
  /** The generators are passed down, since expressions and statements contain each other. */
  readonly expression: (context: Context, type: Type) => Expr;
  readonly body: (context: Context, result: Type) => Routine["body"];
}

export const operand = (context: Context, type: Type): Expr =>
  context.expression({ ...context, depth: context.depth - 1 }, type);

export const condition = (context: Context): Expr => operand(context, BOOL);

/** A scope inside this one. */
export const inside = (context: Context, variables: Variable[] = [], changes: Partial<Context> = {}): Context => ({
  ...context,
  variables: [...context.variables, ...variables],
  nesting: context.nesting - 1,
  ...changes,
});

/** What the generator knows as it writes: the program so far, and what may be said at one point of it. */
import type { Expr, Variable } from "./machine.js";
import type { Routine } from "./nodes.js";
import type { Rng } from "./rng.js";
import { BOOL, INTEGERS, type IntegerType, isNumber, type NumberType, type Type } from "./types.js";

/** A way to write something, which may find that it does not apply here. */
export type Production<Args extends unknown[], Result> = [weight: number, make: (...args: Args) => Result | undefined];

export class World {
  /** Those that this program uses. With few of them, values meet each other more often. */
  readonly types: Type[] = [];
  readonly functions: Routine[] = [];
  /** By the name of their type. The first is `measure`. */
  readonly methods = new Map<string, Routine[]>();
  /** How often an index or a divisor goes unguarded. */
  readonly risk: number;
  private readonly tastes = new Map<unknown, number>();
  private names = 0;

  constructor(readonly rng: Rng) {
    this.risk = rng.pick([0, 0, 0, 0.01, 0.1]);
  }

  name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  variable(type: Type, role: Variable["role"] = "variable"): Variable {
    return { name: this.name("v"), type, role };
  }

  anyType(): Type {
    return this.rng.chance(0.5) ? this.numberType() : this.rng.pick(this.types);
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

  /** Each program favours some productions and shuns others, which finds more faults than an even mix does. */
  produce<Args extends unknown[], Result>(productions: Production<Args, Result>[], ...args: Args): Result | undefined {
    for (const each of productions) {
      if (!this.tastes.has(each)) this.tastes.set(each, each[0] * this.rng.pick([0.02, 0.5, 1, 1, 1, 3]));
    }
    for (let tries = 0; tries < 8; tries++) {
      const [, make] = this.rng.weighted(productions, (each) => this.tastes.get(each) ?? 0);
      const result = make(...args);
      if (result) return result;
    }
    return undefined;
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

/**
 * The typed tree: what the checker makes of a program. It is a far smaller language than ulp. Generics are instantiated,
 * conversions are explicit, and printing, maps, patterns, `try` and `for` are spelt out as calls and plain control flow.
 * Statements are expressions of type `void` or `never`. Its depth is bounded, however long the program.
 */

import type { FunctionSymbol } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { ArithmeticOperator, ComparisonOperator, Field as FieldDefinition } from "../../syntax/ast.js";
import type { Target } from "../../target.js";
import type { IntegerType, NamedType, Type } from "./type.js";

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly owner: TypedFunction;
  /** A `reference` is a `mut` parameter. A `global` is owned by the function that starts its module. */
  readonly storage: "local" | "reference" | "global";
  /** Whether it may change after its declaration. */
  isAssigned: boolean;
  /** Whether a function other than its owner uses it. */
  isShared: boolean;
  /** For a global: a callback from C or a task could use it before its declaration has run, so each use checks at run time. */
  isGuarded: boolean;
  /** The value of a local constant that folds. */
  constant?: Expression;
  /** The lambda that its declaration gives it. */
  lambda?: TypedFunction;
}

export interface Traits {
  readonly inline?: "always" | "never";
  readonly noReturn?: boolean;
  readonly isCold?: boolean;
  readonly allocator?: "allocate" | "reallocate";
  /** It takes the position of its call as a hidden last argument. */
  readonly takesPosition?: boolean;
  /** The memory behind the pointer that it returns must stay alive until the calling block ends. */
  readonly isPinned?: boolean;
  /** It has no body: the lowering knows it by this name. */
  readonly intrinsic?: string;
  /** It has no body: it is the C function of this name. */
  readonly external?: string;
  /** The file of the shared library that has that function, if the C library does not. */
  readonly library?: string;
  /** All that it does is give its result, whatever memory it writes on the way. */
  readonly isPure?: boolean;
  readonly isStd?: boolean;
  /** It is a function or a method that the source defines. */
  readonly isNamed?: boolean;
  readonly isLambda?: boolean;
  /** It computes the default of a field or a parameter. */
  readonly isDefault?: boolean;
  /** It starts tasks, in which any function that it is given runs. */
  readonly startsTasks?: boolean;
  /** In a program with tasks, this function takes its place. */
  readonly withTasks?: FunctionSymbol;
  /** It has no source of its own, and only calls this function. */
  readonly forwardsTo?: TypedFunction;
}

export interface TypedFunction {
  /** For people to read; two functions may share it. */
  readonly name: string;
  readonly span: Span;
  readonly traits: Traits;
  parameters: Variable[];
  result: Type;
  /** Control never runs off its end. */
  body: Expression | undefined;
  /** The local variables of enclosing functions that a lambda uses. */
  readonly captures: Set<Variable>;
}

export interface Loop {
  hasBreak: boolean;
}

export interface Branch {
  readonly condition: Expression;
  readonly body: Expression;
}

/** One way into an arm of a `match`: the subject has this key, if there is one, and passes this test, if there is one. */
export interface Row {
  readonly key: bigint | undefined;
  readonly test: Expression | undefined;
  readonly arm: number;
}

export interface Arm {
  /** The steps that declare the names in its pattern. */
  readonly bindings: readonly Expression[];
  /** If it is false, the search goes on with the rows of the arms below. */
  readonly guard: Expression | undefined;
  readonly body: Expression;
}

type Node<Kind extends string, Parts = unknown> = {
  readonly kind: Kind;
  readonly type: Type;
  readonly span: Span;
} & Readonly<Parts>;

export type Expression =
  /** Also a `bool` or a plain enum. */
  | Node<"integer", { value: bigint }>
  | Node<"float", { value: number }>
  | Node<"string", { bytes: string }>
  /** All bits zero: `none`, for one. */
  | Node<"blank">
  | Node<"variable", { variable: Variable }>
  | Node<"field", { object: Expression; index: number }>
  /** Of an array or a string. */
  | Node<"element", { object: Expression; index: Expression; isChecked: boolean }>
  | Node<"dereference", { pointer: Expression }>
  /** A `mut` argument, of the type of the place. An array that holds the place is locked until the call or scope ends. */
  | Node<"reference", { place: Expression }>
  | Node<"unary", { operator: "-" | "~" | "not"; operand: Expression }>
  /** Both sides have one type, except for a shift, and for a pointer plus or minus an `i64`. */
  | Node<"arithmetic", { operator: ArithmeticOperator; left: Expression; right: Expression }>
  /** Of two values that are one scalar each. */
  | Node<"compare", { operator: ComparisonOperator; left: Expression; right: Expression }>
  | Node<"logical", { operator: "and" | "or"; left: Expression; right: Expression }>
  /** To a number, from a number, a `bool` or a plain enum. */
  | Node<"convert", { operand: Expression }>
  /** A struct, a tuple or a new object. A union has only the one field that is set. */
  | Node<"construct", { fields: readonly Expression[] }>
  | Node<"array", { elements: readonly Expression[] }>
  /** This and the next two are for enums with payloads. */
  | Node<"variant", { variant: number; payload: readonly Expression[] }>
  | Node<"tag", { operand: Expression }>
  | Node<"payload", { operand: Expression; variant: number; index: number }>
  /** This and the next two are for both options and the results of calls that can fail. */
  | Node<"present", { operand: Expression }>
  | Node<"isPresent", { operand: Expression }>
  | Node<"content", { operand: Expression }>
  | Node<"failure", { operand: Expression }>
  | Node<"errorOf", { operand: Expression }>
  /** To an interface, from any type that meets it. */
  | Node<"box", { operand: Expression }>
  | Node<"holds", { operand: Expression; held: Type }>
  | Node<"unbox", { operand: Expression }>
  /** Calls the runtime's `show` for the type that an interface value holds. */
  | Node<"showContent", { operand: Expression; isQuoted: Expression }>
  /** A lambda or a named function, as a value. */
  | Node<"closure", { function: TypedFunction }>
  /** The arguments are in the order of evaluation. If the parameters are in another, `positions` has that of each. */
  | Node<"call", { callee: TypedFunction; args: readonly Expression[]; positions?: readonly number[] }>
  | Node<"callValue", { callee: Expression; args: readonly Expression[] }>
  | Node<"callInterface", { object: Expression; method: string; args: readonly Expression[] }>
  | Node<"let", { variable: Variable; value: Expression }>
  /** The value is evaluated before the place. */
  | Node<"assign", { place: Expression; value: Expression }>
  /** Its value, if it has one, is that of the last step. A scope runs its `defer`s when it is left. */
  | Node<"block", { steps: readonly Expression[]; isScope: boolean; isUnsafe?: boolean }>
  | Node<"defer", { body: Expression }>
  | Node<"if", { branches: readonly Branch[]; otherwise: Expression }>
  /** Takes the first row that matches. If there is no `otherwise`, some row always does. */
  | Node<
      "match",
      {
        key: Expression | undefined;
        rows: readonly Row[];
        arms: readonly Arm[];
        otherwise: Expression | undefined;
      }
    >
  /** Repeats the body and then the step. A `next` jumps to the step. */
  | Node<"loop", { loop: Loop; body: Expression; step: Expression }>
  | Node<"break", { loop: Loop }>
  | Node<"next", { loop: Loop }>
  | Node<"return", { value: Expression }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;

export interface Field {
  readonly name: string;
  readonly type: Type;
  /** Absent in a tuple and in a payload. */
  readonly node?: FieldDefinition;
}

export interface Variant {
  readonly name: string;
  readonly span: Span;
  /** The number of a plain variant; the tag of any other. */
  readonly value: bigint;
  readonly payload: readonly Field[];
}

export interface EnumShape {
  readonly variants: readonly Variant[];
  readonly indexOfValue: ReadonlyMap<bigint, number>;
  readonly style: "plain" | "flags" | "union";
  /** What holds the value or the tag. */
  readonly base: IntegerType;
}

/** What an editor wants to know about a stretch of source. */
export interface Fact {
  readonly span: Span;
  readonly type: Type | undefined;
  /**
   * For the name of a field, method or variant: the name in its definition. Other names are the scope checker's. For an
   * operation, or the sequence of a `for`: the name of a method that it calls.
   */
  readonly definition: Span | undefined;
}

/** A field, method or variant that may follow a `.`. */
export interface Member {
  readonly kind: "field" | "method" | "static method" | "variant";
  readonly name: string;
  readonly type: Type;
  /** Absent for the fields of a tuple. */
  readonly definition: Span | undefined;
  readonly isPublic: boolean;
}

export interface CheckOptions {
  readonly target: "executable" | "library" | "test";
  readonly defines: ReadonlySet<string>;
  readonly release: boolean;
  readonly debug: boolean;
  /** Whether the optimiser will run. */
  readonly isOptimised?: boolean;
  readonly gcStress: boolean;
  /** What a test build does beside running its tests, or instead. */
  readonly measure?: "bench" | "coverage" | undefined;
  /** As YYYY-MM-DD, for `@deprecated`. */
  readonly today: string;
  readonly linkWithC: boolean;
  /** Whether to fill `TypedProgram.facts`. */
  readonly recordFacts?: boolean;
  /** Whether the program's own functions get code even if nothing calls them, so that it can be looked at. */
  readonly keepsUncalled?: boolean | undefined;
}

/**
 * The result of the type checker. `runtimeFunction`, `instanceOf` and `implementation` re-enter it: lowering calls them for
 * the functions that only it needs, and these are checked then.
 */
export interface TypedProgram {
  readonly options: CheckOptions;
  readonly target: Target;
  /** Starts each module in turn, then in a test build runs the tests. */
  readonly start: TypedFunction;
  /** Runs the top-level `defer`s that have been reached. */
  readonly cleanUp: TypedFunction;
  /** By symbol. */
  readonly exports: ReadonlyMap<string, TypedFunction>;
  /** The `bench_` functions, in a build that runs them. */
  readonly benchmarks: ReadonlySet<TypedFunction>;
  /** Whether the program itself declares a C function, or makes or calls a pointer to one. */
  readonly declaresC: boolean;
  /** Those checked so far. */
  readonly functions: readonly TypedFunction[];
  /** A span in a generic has a fact for each instance. */
  readonly facts: readonly Fact[];
  readonly errorType: Type;
  /** Of a struct, class or tuple, or of the runtime's definition of strings or arrays. */
  fieldsOf(type: Type): readonly Field[];
  enumShape(type: NamedType): EnumShape;
  /** Whether an enum contains itself, and so lies on the heap. */
  isBoxed(type: NamedType): boolean;
  membersOf(type: Type): Member[];
  runtimeFunction(name: string, typeArguments?: readonly Type[]): TypedFunction;
  /** A function of `std/` that is not generic. */
  instanceOf(symbol: FunctionSymbol): TypedFunction;
  /** What a call of this method of an interface runs, when the value holds the type `content`. */
  implementation(content: Type, target: Type, method: string): TypedFunction;
  /** The file's name in a panic. */
  shortPath(file: SourceFile): string;
}

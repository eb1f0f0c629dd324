/**
 * The abstract syntax of ulp. Trees are never changed once built: later stages keep what they learn beside them.
 *
 * Depth is bounded by the nesting limit, with one exception: the left operands of `binary` nodes form a spine as long
 * as the sum that was written, so walk it with a loop. Chains of `else if` are lists.
 */
import type { SourceFile, Span } from "../source/file.js";

export interface Program {
  readonly file: SourceFile;
  readonly items: readonly Item[];
  /** Translated from another language: it gets no warnings, and may import the private modules of `std/`. */
  readonly isGenerated?: boolean;
}

export type Item = Import | Definition | Statement;

export interface Name extends Span {
  readonly kind: "name";
  readonly text: string;
}

export interface Import extends Span {
  readonly kind: "import";
  readonly path: readonly Name[];
  readonly alias: Name | undefined;
  /** In `import math.{sqrt, pi};`, the names that are declared in place of the module's. */
  readonly names: readonly Name[] | undefined;
}

// Definitions

export type Definition = FunctionDefinition | RecordDefinition | EnumDefinition | InterfaceDefinition | AliasDefinition;

export interface Attribute extends Span {
  readonly name: Name;
  readonly args: readonly Argument[];
}

/** What stands in front of a definition, a member or a constant. */
export interface Marks {
  readonly isPublic: boolean;
  readonly attributes: readonly Attribute[];
}

/** `T`, or `T: Shape + Hashable`. */
export interface TypeParameter extends Span {
  readonly name: Name;
  readonly constraints: readonly TypeExpression[];
}

export interface Parameter extends Span {
  /** Its text is `_` where a lambda ignores the argument. */
  readonly name: Name;
  /** Only a lambda may leave it out. */
  readonly type: TypeExpression | undefined;
  readonly isMut: boolean;
  /** Its default. */
  readonly initial: Expression | undefined;
}

/** What follows `->`. `-> !` has no type. */
export interface Result extends Span {
  readonly type: TypeExpression | undefined;
  readonly canFail: boolean;
}

export interface FunctionDefinition extends Span, Marks {
  readonly kind: "function";
  /** An operator method is named by its signs, as `+` or `[]=`. */
  readonly name: Name;
  readonly modifier: "mut" | "static" | "extern" | undefined;
  readonly generics: readonly TypeParameter[];
  readonly parameters: readonly Parameter[];
  /** The `...` after them, if it takes any number of further arguments. */
  readonly ellipsis?: Span | undefined;
  readonly result: Result | undefined;
  /** Absent for `extern` functions and in interfaces. */
  readonly body: Statement | undefined;
}

export interface Field extends Span, Marks {
  readonly name: Name;
  readonly type: TypeExpression;
  readonly initial: Expression | undefined;
  /** `embed Widget;`. Its name has the span of the type's name. */
  readonly isEmbedded: boolean;
}

export interface WithMembers {
  /** A member did not parse and is left out, so later stages stay quiet about members that seem to be missing. */
  readonly isPartial?: boolean;
}

export interface RecordDefinition extends Span, Marks, WithMembers {
  readonly kind: "struct" | "class";
  readonly name: Name;
  readonly generics: readonly TypeParameter[];
  readonly fields: readonly Field[];
  readonly methods: readonly FunctionDefinition[];
}

export interface Variant extends Span {
  readonly name: Name;
  readonly payload: readonly Parameter[];
  readonly value: Expression | undefined;
}

export interface EnumDefinition extends Span, Marks, WithMembers {
  readonly kind: "enum";
  readonly name: Name;
  readonly generics: readonly TypeParameter[];
  readonly variants: readonly Variant[];
  /** The grammar admits fields here; the checker refuses them. */
  readonly fields: readonly Field[];
  readonly methods: readonly FunctionDefinition[];
}

export interface InterfaceDefinition extends Span, Marks, WithMembers {
  readonly kind: "interface";
  readonly name: Name;
  readonly generics: readonly TypeParameter[];
  readonly methods: readonly FunctionDefinition[];
}

export interface AliasDefinition extends Span, Marks {
  readonly kind: "alias";
  readonly name: Name;
  readonly generics: readonly TypeParameter[];
  readonly type: TypeExpression;
}

// Types

export type PrimitiveName =
  "int" | "float" | "bool" | "string" | "i8" | "i16" | "i32" | "i64" | "u8" | "u16" | "u32" | "u64" | "f32" | "f64";

export interface NamedType extends Span {
  readonly kind: "namedType";
  readonly path: readonly Name[];
  readonly args: readonly TypeExpression[];
}

export interface FunctionType extends Span {
  readonly kind: "functionType";
  readonly parameters: readonly { readonly type: TypeExpression; readonly isMut: boolean }[];
  readonly result: Result | undefined;
}

export type TypeExpression =
  | NamedType
  | FunctionType
  | Node<"primitiveType", { name: PrimitiveName }>
  | Node<"arrayType", { element: TypeExpression }>
  | Node<"optionType", { content: TypeExpression }>
  | Node<"tupleType", { elements: readonly TypeExpression[] }>
  /** The number in `c.Array<u8, 16>`. */
  | Node<"lengthType", { value: bigint }>;

type Node<Kind extends string, Parts = unknown> = Span & { readonly kind: Kind } & Readonly<Parts>;

// Statements

/** `x` or `(x, _, z)`. A name whose text is `_` binds nothing. */
export interface Binder extends Span {
  readonly names: readonly Name[];
  readonly isTuple: boolean;
}

/** `var v = x` after `if` or `while`. */
export type Unwrap = Node<"unwrap", { binder: Binder; value: Expression }>;
/** `var Num(n) = x` in the same places. */
export type PatternTest = Node<"patternTest", { pattern: Pattern; value: Expression }>;
export type Condition = Expression | Unwrap | PatternTest;

export interface Branch<Body> {
  readonly condition: Condition;
  readonly body: Body;
}

export interface Arm<Body> extends Span {
  readonly patterns: readonly Pattern[];
  readonly guard: Expression | undefined;
  readonly body: Body;
}

export type Block = Node<"block", { statements: readonly Statement[]; isUnsafe: boolean }>;

/** `int x = 1;`, `int x;`, `var (a, b) = t;` or `const x = 1;`. Only a top-level constant has marks. */
export type Declaration = Marks &
  Node<
    "declaration",
    { isConst: boolean; type: TypeExpression | undefined; binder: Binder; value: Expression | undefined }
  >;

/** `x = e`, or with an operator `x += e`. `x++` is `x += 1`, the `1` spanning the `++`. */
export type Assignment = Node<
  "assignment",
  { target: Expression; operator: ArithmeticOperator | undefined; value: Expression }
>;

/** `return a, b` holds a tuple. */
export type Jump =
  | Node<"return", { value: Expression | undefined }>
  | Node<"fail", { value: Expression }>
  | Node<"break", { label: Name | undefined }>
  | Node<"next", { label: Name | undefined }>;

/** What stands after `or`, or in an arm of a `match` expression: a value, or code that leaves in place of giving one. */
export type Outcome = Expression | Block | Jump;

/** The span of a loop takes in its label, and that of a static statement its `static`. */
interface LoopParts {
  readonly label?: Name;
  readonly body: Statement;
}

export type Loop = LoopParts &
  (
    | Node<"loop">
    | Node<"while", { condition: Condition }>
    /** `for int i = 0, i < n, i++`. The step is an `assignment` or a `discard`. */
    | Node<"forCounter", { counter: Declaration; condition: Expression; step: Statement }>
    /** Both kinds of `for … in` have one or two binders. */
    | Node<"forRange", { binders: readonly Binder[]; low: Expression; high: Expression; isInclusive: boolean }>
    | Node<"forEach", { binders: readonly Binder[]; sequence: Expression; isStatic?: boolean }>
  );

export type Statement =
  | Block
  | Declaration
  | Assignment
  | Jump
  | Loop
  | Node<"empty">
  /** `a, b = b, a`, or with one value that is a tuple. */
  | Node<"multipleAssignment", { targets: readonly Expression[]; values: readonly Expression[] }>
  /** `_ = e`. */
  | Node<"discard", { value: Expression }>
  /** A call, alone, under `try` or before `or`. `f;` and `f x, y;` hold calls too. */
  | Node<"callStatement", { value: Expression }>
  /** `A b;` or `m.A b;`: a declaration if the path names a type, else a call. Both readings are ready to use. */
  | Node<"declarationOrCall", { declaration: Declaration; call: Call }>
  | Node<"if", { branches: readonly Branch<Statement>[]; otherwise: Statement | undefined; isStatic?: boolean }>
  | Node<"match", { subject: Expression; arms: readonly Arm<Statement>[]; isStatic?: boolean }>
  | Node<"defer", { body: Statement }>
  | Node<"assert", { condition: Expression; message: Expression | undefined }>
  /**
   * Text that did not parse, already reported. `names` are all the names in it: any of them may have been declared or
   * used there, so later stages stay quiet about them, and do not ask whether control can pass this point.
   */
  | Node<"invalid", { names: readonly Name[] }>;

// Expressions

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "in" | "not in" | "and" | "or";

export interface Argument extends Span {
  readonly label: Name | undefined;
  readonly isMut: boolean;
  readonly value: Expression;
}

/** The parts of `${x:<+08.2e}`. */
export interface Format extends Span {
  readonly align: "<" | ">" | undefined;
  readonly plus: boolean;
  readonly zero: boolean;
  readonly width: number | undefined;
  readonly digits: number | undefined;
  readonly style: "x" | "X" | "b" | "o" | "e" | undefined;
}

export type StringPiece =
  /** With escapes resolved, as UTF-8: each character of `bytes` is one byte. Two never stand side by side. */
  Node<"text", { bytes: string }> | Node<"hole", { value: Expression; format: Format | undefined }>;

/** A minus sign directly before a number is part of the literal. */
export type IntegerLiteral = Node<"integer", { value: bigint }>;
/** `text` has the sign and no `_`; it is kept so that an `f32` is rounded only once. */
export type FloatLiteral = Node<"float", { text: string }>;
export type StringLiteral = Node<"string", { pieces: readonly StringPiece[]; isSingleQuoted: boolean }>;
export type BoolLiteral = Node<"bool", { value: boolean }>;
/** `int.max`. */
export type Limit = Node<"limit", { type: PrimitiveName; name: Name }>;
export type Call = Node<"call", { callee: Expression; args: readonly Argument[] }>;
export type Lambda = Node<
  "lambda",
  { parameters: readonly Parameter[]; result: Result | undefined; body: Expression | Block }
>;
/** Only `or` has a block or a jump on its right. `operatorStart` is the offset of the operator. */
export type Binary = Node<
  "binary",
  { operator: BinaryOperator; operatorStart: number; left: Expression; right: Outcome }
>;

/** Parentheses leave no node. The span of an expression takes in the parentheses of its operands, but not its own. */
export type Expression =
  | Name
  | IntegerLiteral
  | FloatLiteral
  | StringLiteral
  | BoolLiteral
  | Limit
  | Call
  | Lambda
  | Binary
  | Node<"self">
  | Node<"none">
  | Node<"unary", { operator: "-" | "~" | "not"; operand: Expression }>
  | Node<"try", { operand: Expression }>
  /** The type checker refuses an operand that is no call. */
  | Node<"spawn", { operand: Expression }>
  | Node<"conversion", { type: PrimitiveName; operand: Expression }>
  /** `x.name`; in `t.0` the name's text is the digits. */
  | Node<"member", { object: Expression; name: Name }>
  | Node<"index", { object: Expression; indexes: readonly Expression[] }>
  /** `f.<int>`. */
  | Node<"typeApplication", { object: Expression; typeArguments: readonly TypeExpression[] }>
  /** `embed "logo.png"`. */
  | Node<"embed", { path: StringLiteral }>
  | Node<
      "slice",
      { object: Expression; low: Expression | undefined; high: Expression | undefined; isInclusive: boolean }
    >
  | Node<"tuple", { elements: readonly Expression[] }>
  | Node<"array", { elements: readonly Expression[] }>
  /** `[element; count]`. */
  | Node<"repeat", { element: Expression; count: Expression }>
  | Node<"map", { entries: readonly { readonly key: Expression; readonly value: Expression }[] }>
  | Node<"ifExpression", { branches: readonly Branch<Expression>[]; otherwise: Expression }>
  | Node<"matchExpression", { subject: Expression; arms: readonly Arm<Outcome>[] }>;

// Patterns

export type PatternConstant = IntegerLiteral | StringLiteral | BoolLiteral | Limit;

export type Pattern =
  | Node<"wildcardPattern">
  | Node<"nonePattern">
  | Node<"constantPattern", { value: PatternConstant }>
  | Node<"rangePattern", { low: PatternConstant; high: PatternConstant; isInclusive: boolean }>
  /** A variant, a constant or a new variable; with a payload, a variant. */
  | Node<"pathPattern", { path: readonly Name[]; payload: readonly Pattern[] | undefined }>
  /** `Circle c`. */
  | Node<"typePattern", { type: NamedType; name: Name }>
  | Node<"tuplePattern", { elements: readonly Pattern[] }>;

export type ExpressionOf<Kind extends Expression["kind"]> = Extract<Expression, { kind: Kind }>;
export type StatementOf<Kind extends Statement["kind"]> = Extract<Statement, { kind: Kind }>;
export type PatternOf<Kind extends Pattern["kind"]> = Extract<Pattern, { kind: Kind }>;

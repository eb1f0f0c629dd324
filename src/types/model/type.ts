/** The types of ulp. Each is made once (see `TypeTable`), so `===` compares them. */

import type { FunctionSymbol, TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { unreachable } from "../../source/invariant.js";
import type { PrimitiveName } from "../../syntax/ast.js";
import { attributeText, hasAttribute } from "../../syntax/attributes.js";

export interface Measures {
  readonly id: number;
  /** The types that it is built from: elements, type arguments, or a function's parameters and then its result. */
  readonly parts: readonly Type[];
  readonly depth: number;
  /** The number of nodes in the type written out in full, which can be exponential in its depth. */
  readonly weight: number;
  /** Whether it holds a type parameter. Only signatures do, while the arguments of a call are being inferred. */
  readonly isOpen: boolean;
}

type Of<Kind extends string, Parts = unknown> = Measures & { readonly kind: Kind } & Readonly<Parts>;

export type IntegerType = Of<
  "integer",
  { name: string; bits: 8 | 16 | 32 | 64; isSigned: boolean; min: bigint; max: bigint }
>;
export type FloatType = Of<"float", { name: string; bits: 32 | 64 }>;
export type NumberType = IntegerType | FloatType;
export type ArrayType = Of<"array", { element: Type }>;
export type OptionType = Of<"option", { content: Type }>;
/** What a call that can fail gives. No variable has this type. */
export type FallibleType = Of<"fallible", { content: Type }>;
export type TupleType = Of<"tuple">;
/** `Ptr<T>`, or the runtime's `Slots<T>`. */
export type PointerType = Of<"pointer", { target: Type; isSlots: boolean }>;
export type FunctionType = Of<"function", { parameters: readonly Parameter[]; result: Type }>;
export type NamedType = Of<"struct" | "class" | "enum" | "interface", { symbol: TypeSymbol }>;

export interface Parameter {
  readonly type: Type;
  readonly isMut: boolean;
}

export type Type =
  | NumberType
  | ArrayType
  | OptionType
  | FallibleType
  | TupleType
  | PointerType
  | FunctionType
  | NamedType
  | Of<"parameter", { symbol: TypeParameterSymbol }>
  /** The number in `c.Array<u8, 16>`. No value has this type. */
  | Of<"length", { value: number }>
  /**
   * `never` is the type of code that does not finish. `invalid` is that of code with a reported error, and fits
   * anywhere.
   */
  | Of<"bool" | "string" | "void" | "never" | "invalid">;

export const FIXED_TYPE_COUNT = 15;

function leaf(id: number): Measures {
  return { id, parts: [], depth: 0, weight: 1, isOpen: false };
}

function integer(id: number, name: string, bits: IntegerType["bits"]): IntegerType {
  const isSigned = name.startsWith("i");
  const count = 1n << BigInt(bits);
  const min = isSigned ? -count / 2n : 0n;
  return { kind: "integer", ...leaf(id), name, bits, isSigned, min, max: min + count - 1n };
}

export const INT = integer(0, "int", 32);
export const I64 = integer(1, "i64", 64);
export const U8 = integer(2, "u8", 8);
export const U32 = integer(3, "u32", 32);
export const U64 = integer(4, "u64", 64);
export const FLOAT: FloatType = { kind: "float", ...leaf(5), name: "float", bits: 64 };
export const F32: FloatType = { kind: "float", ...leaf(6), name: "f32", bits: 32 };
export const BOOL: Type = { kind: "bool", ...leaf(7) };
export const STRING: Type = { kind: "string", ...leaf(8) };
export const VOID: Type = { kind: "void", ...leaf(9) };
export const NEVER: Type = { kind: "never", ...leaf(10) };
export const INVALID: Type = { kind: "invalid", ...leaf(11) };

export const PRIMITIVES: Readonly<Record<PrimitiveName, Type>> = {
  int: INT,
  i32: INT,
  i64: I64,
  u8: U8,
  u32: U32,
  u64: U64,
  float: FLOAT,
  f64: FLOAT,
  f32: F32,
  bool: BOOL,
  string: STRING,
  i8: integer(12, "i8", 8),
  i16: integer(13, "i16", 16),
  u16: integer(14, "u16", 16),
};

export function isNumber(type: Type): type is NumberType {
  return type.kind === "integer" || type.kind === "float";
}

export function isNamed(type: Type): type is NamedType {
  return type.kind === "struct" || type.kind === "class" || type.kind === "enum" || type.kind === "interface";
}

/** Whether a variable could hold it. */
export function isValue(type: Type): boolean {
  return type !== VOID && type !== NEVER && type.kind !== "fallible";
}

export function withoutOptions(type: Type | undefined): Type | undefined {
  return type?.kind === "option" ? withoutOptions(type.content) : type;
}

export function withoutFailure(type: Type): Type {
  return type.kind === "fallible" ? type.content : type;
}

export function wrap(value: bigint, type: IntegerType): bigint {
  return type.isSigned ? BigInt.asIntN(type.bits, value) : BigInt.asUintN(type.bits, value);
}

/** A type as it is written. */
export function typeText(type: Type): string {
  switch (type.kind) {
    case "integer":
    case "float":
      return type.name;
    case "bool":
    case "string":
    case "void":
    case "never":
      return type.kind;
    case "invalid":
      return "_";
    case "parameter":
      return type.symbol.name;
    case "length":
      return String(type.value);
    case "array":
      return `${grouped(type.element)}[]`;
    case "option":
      return `${grouped(type.content)}?`;
    case "fallible":
      return type.content === VOID ? "!" : `${grouped(type.content)}!`;
    case "tuple":
      return `(${type.parts.map(typeText).join(", ")})`;
    case "pointer":
      return applied(type.isSlots ? "Slots" : "Ptr", type.parts);
    case "function": {
      const parameters = type.parameters.map((each) => `${each.isMut ? "mut " : ""}${typeText(each.type)}`);
      return `fn(${parameters.join(", ")})${type.result === VOID ? "" : ` -> ${typeText(type.result)}`}`;
    }
    case "struct":
    case "class":
    case "enum":
    case "interface":
      return applied(type.symbol.name, type.parts);
    default:
      return unreachable(type);
  }
}

export function applied(name: string, args: readonly Type[]): string {
  return args.length === 0 || args[0] === VOID ? name : `${name}<${args.map(typeText).join(", ")}>`;
}

function grouped(type: Type): string {
  return type.kind === "function" ? `(${typeText(type)})` : typeText(type);
}

/** A type as a message shows it. */
export function quoted(type: Type): string {
  if (type === VOID || type === NEVER) return "no value";
  const text = typeText(type);
  return `\`${text.length > 200 ? `${text.slice(0, 200)}…` : text}\``;
}

export function builtinName(symbol: TypeSymbol | FunctionSymbol): string | undefined {
  return symbol.file.isStd ? attributeText(symbol.definition, "builtin") : undefined;
}

export function isMap(type: Type): boolean {
  return type.kind === "class" && builtinName(type.symbol) === "map";
}

export function isChannel(type: Type): boolean {
  return type.kind === "class" && builtinName(type.symbol) === "channel";
}

/** A task with no result is a `Task<void>`, which is written `Task`. */
export function isTask(type: Type): boolean {
  return type.kind === "class" && builtinName(type.symbol) === "task";
}

export function isDraft(type: Type): boolean {
  return type.kind === "struct" && builtinName(type.symbol) === "draft";
}

/** The length of a `c.Array`, whose first part is the type of its elements. */
export function fixedLengthOf(type: Type): number | undefined {
  const length = isFixedArray(type) ? type.parts[1] : undefined;
  return length?.kind === "length" ? length.value : undefined;
}

export function isFixedArray(type: Type): boolean {
  return type.kind === "struct" && builtinName(type.symbol) === "fixed array";
}

export function isUnion(type: Type): boolean {
  return type.kind === "struct" && hasAttribute(type.symbol.definition, "union");
}

/** Whether its parts lie in one stretch of bytes, and are not scalars of their own. */
export function isOverlaid(type: Type): boolean {
  return isUnion(type) || isFixedArray(type);
}

/** What a `Ptr<fn(…)>` calls: that is C's pointer to a function. */
export function pointedFunction(type: Type | undefined): FunctionType | undefined {
  return type?.kind === "pointer" && !type.isSlots && type.target.kind === "function" ? type.target : undefined;
}

/** Whether it stands for any type, in a generic that is checked without being used. */
export function isUnknown(type: Type | undefined): boolean {
  return type?.kind === "parameter" && !type.isOpen;
}

export function holdsUnknown(type: Type): boolean {
  return isUnknown(type) || type.parts.some(holdsUnknown);
}

/** Whether a member of the type did not parse, so that nothing can be said of what it lacks. */
export function isPartial(type: Type): boolean {
  return isNamed(type) && type.symbol.definition.kind !== "alias" && type.symbol.definition.isPartial === true;
}

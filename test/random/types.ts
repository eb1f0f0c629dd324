/** The types of random programs, and how their values print and compare. Two types are the same if their names are. */

export type IntegerType = { kind: "integer"; name: string; bits: number; signed: boolean };
export type FloatType = { kind: "float"; name: string; bits: number };
export type NumberType = IntegerType | FloatType;
export type RecordType = {
  kind: "tuple" | "struct" | "class";
  name: string;
  fields: Type[];
  /** Whether the first field is embedded. */
  embeds?: boolean;
  /** The integer field whose two low bits its own `==` compares. */
  comparedBy?: number;
};
export type ArrayType = { kind: "array"; name: string; element: Type };
export type MapType = { kind: "map"; name: string; key: IntegerType; element: Type };
export type OptionType = { kind: "option"; name: string; element: Type };
export type EnumType = { kind: "enum"; name: string; variants: Type[][] };
export type FunctionType = { kind: "function"; name: string; parameters: Type[]; result: Type };
/** The type parameter of generic code, within that code. Its name is no part of any other name. */
export type ParameterType = { kind: "parameter"; name: string };
export type Type =
  | NumberType
  | RecordType
  | ArrayType
  | MapType
  | OptionType
  | EnumType
  | FunctionType
  | ParameterType
  | { kind: "bool" | "string" | "interface" | "nothing"; name: string };

/**
 * An integer is a bigint and a float a number. A tuple, struct or class is the list of its fields, which only a class
 * changes in place. An option is a list of none or one, an enum `[variant, ...payload]`, an interface `[type, value]`.
 */
// biome-ignore lint/suspicious/noExplicitAny: the ulp type beside each value says what it is
export type Value = any;

export const INTEGERS: IntegerType[] = [8, 16, 32, 64].flatMap((bits) =>
  [true, false].map((signed) => ({ kind: "integer" as const, name: `${signed ? "i" : "u"}${bits}`, bits, signed })),
);
export const [, U8, , , INT, U32, I64] = INTEGERS;
export const F32: FloatType = { kind: "float", name: "f32", bits: 32 };
export const F64: FloatType = { kind: "float", name: "f64", bits: 64 };
export const BOOL: Type = { kind: "bool", name: "bool" };
export const STRING: Type = { kind: "string", name: "string" };
/** The result of `[]=`. */
export const NOTHING: Type = { kind: "nothing", name: "" };
/** Every struct and class of a random program meets this interface. */
export const MEASURED: Type = { kind: "interface", name: "Measured" };

export const arrayOf = (element: Type): ArrayType => ({ kind: "array", name: `${element.name}[]`, element });
export const optionOf = (element: Type): OptionType => ({ kind: "option", name: `${element.name}?`, element });
const listed = (types: Type[]) => types.map(({ name }) => name).join(", ");
export const tupleOf = (fields: Type[]): RecordType => ({ kind: "tuple", name: `(${listed(fields)})`, fields });
export function mapOf(key: IntegerType, element: Type): MapType {
  return { kind: "map", name: `Map<${listed([key, element])}>`, key, element };
}
export function functionOf(parameters: Type[], result: Type): FunctionType {
  return { kind: "function", name: `(fn(${listed(parameters)}) -> ${result.name})`, parameters, result };
}
/** The name without its type argument, as a value is built and printed. */
export const bareName = ({ name }: Type) => name.split("<")[0];
export const isNumber = (type: Type): type is NumberType => type.kind === "integer" || type.kind === "float";
export const isRecord = (type: Type): type is RecordType => "fields" in type;

export function fieldName(type: RecordType, index: number): string {
  if (type.embeds && index === 0) return bareName(type.fields[0]);
  return type.kind === "tuple" ? `${index}` : `f${index}`;
}

function partsOf(type: Type): Type[] {
  if (isRecord(type)) return type.fields;
  if (type.kind === "enum") return type.variants.flat();
  return "element" in type ? [type.element] : [];
}

const isOpaque = ({ kind }: Type) => kind === "interface" || kind === "parameter";

/** An f32 can have two shortest texts that are equally near, so it is printed only as an f64. */
export const isPrintable = (type: Type): boolean => type !== F32 && !isOpaque(type) && partsOf(type).every(isPrintable);

const ignoresParts = (type: Type) => type.kind === "class" || (isRecord(type) && type.comparedBy !== undefined);

export const hasEquality = (type: Type): boolean =>
  type.kind !== "function" && !isOpaque(type) && (ignoresParts(type) || partsOf(type).every(hasEquality));

export const isKey = (type: Type): boolean =>
  ignoresParts(type) ||
  (["integer", "bool", "string", "tuple", "struct", "enum", "option"].includes(type.kind) &&
    partsOf(type).every(isKey));

export function equal(type: Type, a: Value, b: Value): boolean {
  if (isRecord(type) && type.comparedBy !== undefined)
    return BigInt(a[type.comparedBy] ^ b[type.comparedBy]) % 4n === 0n;
  switch (type.kind) {
    case "tuple":
    case "struct":
      return type.fields.every((field, i) => equal(field, a[i], b[i]));
    case "array":
    case "option":
      return a.length === b.length && a.every((item: Value, i: number) => equal(type.element, item, b[i]));
    case "map":
      return a.size === b.size && [...a].every(([key, item]) => b.has(key) && equal(type.element, item, b.get(key)));
    case "enum":
      return a[0] === b[0] && type.variants[a[0]].every((part, i) => equal(part, a[i + 1], b[i + 1]));
    default:
      return a === b;
  }
}

function showFloat(x: number): string {
  if (Number.isNaN(x)) return "nan";
  if (x < 0 || Object.is(x, -0)) return `-${showFloat(-x)}`;
  if (x === Number.POSITIVE_INFINITY) return "inf";
  if (x !== 0 && (x < 1e-4 || x >= 1e16)) return x.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  return Number.isInteger(x) ? `${x}.0` : `${x}`;
}

export function show(type: Type, value: Value, nested = false): string {
  const named = (types: Type[], values: Value[]) =>
    types.map((t, i) => `${isRecord(type) ? fieldName(type, i) : `f${i}`}: ${show(t, values[i], true)}`).join(", ");
  switch (type.kind) {
    case "float":
      return showFloat(value);
    case "string":
      return nested ? JSON.stringify(value) : value;
    case "tuple":
      return `(${type.fields.map((field, i) => show(field, value[i], true)).join(", ")})`;
    case "struct":
    case "class":
      return `${bareName(type)}(${named(type.fields, value)})`;
    case "array":
      return `[${value.map((item: Value) => show(type.element, item, true)).join(", ")}]`;
    case "map":
      return `[${[...value].map(([key, item]) => `${key}: ${show(type.element, item, true)}`).join(", ") || ":"}]`;
    case "option":
      return value.length === 0 ? "none" : show(type.element, value[0], nested);
    case "enum":
      return value.length === 1 ? `V${value[0]}` : `V${value[0]}(${named(type.variants[value[0]], value.slice(1))})`;
    case "function":
      return "fn";
    default:
      return String(value);
  }
}

/** The words that cannot be names. */
import type { PrimitiveName } from "./ast.js";

export const PRIMITIVES: readonly PrimitiveName[] = [
  "int",
  "float",
  "bool",
  "string",
  "i8",
  "i16",
  "i32",
  "i64",
  "u8",
  "u16",
  "u32",
  "u64",
  "f32",
  "f64",
];

export const KEYWORDS: readonly string[] =
  `alias and as assert break class const defer else embed enum extern fail false
  fn for if import in interface loop match mut next none not or pub return self spawn static struct true try unsafe
  var while`.split(/\s+/);

/** Whether the lexer takes the word for something other than a name. */
export function isReserved(word: string): boolean {
  return word === "_" || KEYWORDS.includes(word) || PRIMITIVES.some((name) => name === word);
}

const SYNONYMS: Readonly<Partial<Record<PrimitiveName, string>>> = {
  string: "str String",
  bool: "boolean Boolean Bool",
  float: "double float64 number Number Float",
  f32: "float32",
  int: "int32 int32_t Int Integer integer rune",
  i64: "long int64 int64_t",
  u64: "size_t usize uint64 uint64_t",
  u32: "unsigned uint uint32 uint32_t",
  i16: "short",
  u8: "char byte uint8 uint8_t",
};

/** The built-in types, by their names in other languages. */
export const FOREIGN_TYPES: ReadonlyMap<string, string> = new Map(
  Object.entries(SYNONYMS).flatMap(([type, names]) => names.split(" ").map((name) => [name, type])),
);

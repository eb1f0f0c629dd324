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

export const KEYWORDS: readonly string[] = `alias and as assert break class const defer else enum extern fail false fn
  for if import in interface loop match mut next none not or pub return self static struct true try unsafe var
  while`.split(/\s+/);

/** Kept for features to come. */
export const RESERVED: readonly string[] = ["spawn", "embed"];

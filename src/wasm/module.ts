/** A WebAssembly module, as both the encoder and the printer take it. */
import type { Span } from "../source/file.js";
import type { AccessOpcode, IndexedOpcode, MemoryOpcode, PlainOpcode } from "./opcodes.js";

export const PAGE_BYTES = 65_536;
/** How a module with tasks imports its memory. It may grow to all that 32 bits can address. */
export const SHARED_MEMORY = { module: "ulp", name: "memory", minimum: 0, maximum: 65_536 } as const;

export type IntegerType = "i32" | "i64";
export type FloatType = "f32" | "f64";
export type ValueType = IntegerType | FloatType | "v128";

/** Whether a branch is likely to be taken. */
export type Hint = boolean | undefined;

export type Instruction =
  | { readonly kind: "plain"; readonly op: PlainOpcode }
  | { readonly kind: "indexed"; readonly op: IndexedOpcode; readonly index: number }
  | { readonly kind: "access"; readonly op: AccessOpcode; readonly offset: number }
  | { readonly kind: "memory"; readonly op: MemoryOpcode }
  | { readonly kind: "integer"; readonly op: `${IntegerType}.const`; readonly value: bigint }
  | { readonly kind: "float"; readonly op: `${FloatType}.const`; readonly value: number }
  | { readonly kind: "lanes"; readonly op: "v128.const" | "i8x16.shuffle"; readonly bytes: readonly number[] }
  /** Opens a construct that takes and gives no values. */
  | { readonly kind: "open"; readonly op: "block" | "loop" | "if"; readonly hint: Hint }
  | { readonly kind: "branch"; readonly op: "br_if"; readonly label: number; readonly hint: Hint }
  /** The last label is the default. */
  | { readonly kind: "table"; readonly op: "br_table"; readonly labels: readonly number[] };

export interface FunctionType {
  readonly params: readonly ValueType[];
  readonly results: readonly ValueType[];
}

export interface Import {
  readonly module: string;
  readonly name: string;
  readonly type: number;
}

export interface WasmFunction {
  readonly name: string;
  readonly type: number;
  readonly exportName: string | undefined;
  /** Those after the parameters. */
  readonly locals: readonly ValueType[];
  /** Without the final `end`. */
  readonly code: readonly Instruction[];
  /** For each instruction, the place in the source that it comes from. */
  readonly origins: readonly (Span | undefined)[];
  readonly origin: Span | undefined;
}

/** It is mutable. */
export interface Global {
  readonly name: string;
  readonly type: IntegerType | FloatType;
  readonly initial: number;
}

export interface Segment {
  readonly address: number;
  readonly bytes: Uint8Array;
}

export interface WasmModule {
  readonly types: readonly FunctionType[];
  /** They take the first function indices. */
  readonly imports: readonly Import[];
  readonly functions: readonly WasmFunction[];
  /** The functions whose address is taken, from table index 1. Without this, the module has no table. */
  readonly table: readonly number[] | undefined;
  readonly globals: readonly Global[];
  /** The initial size of the memory, which is exported as `memory`. */
  readonly pages: number;
  /** The memory is `SHARED_MEMORY` instead, which the module's own code grows and copies the segments into. */
  readonly sharesMemory: boolean;
  readonly segments: readonly Segment[];
}

/** What the functions of a module share while their code is written: indices, addresses, and the globals. */
import { Collectors } from "../ir/collectors.js";
import type { Data, Func, Module, Scalar } from "../ir/ir.js";
import { present } from "../source/invariant.js";
import { CallTable } from "./call-table.js";
import { Memory } from "./memory.js";
import type { FunctionType, Import } from "./module.js";
import { findRecursive } from "./recursion.js";

/** Engines refuse a function with more parameters or results. The rest pass through static memory, or globals. */
export const MAX_ARITY = 1000;
export const WORD_BYTES = 8;

/** External functions of the module `wasm` are not imported: each call becomes an instruction. */
const BUILT_INS = [
  "wasm.memory_size",
  "wasm.memory_grow",
  "wasm.set_stack_limit",
  "wasm.own_task_data",
  "wasm.wait",
  "wasm.notify",
] as const;
export type BuiltIn = (typeof BUILT_INS)[number];

/** A module that exports a function of this name checks its shadow stack, and calls that function when it is full. */
const STACK_OVERFLOW = "ulp_stack_overflow";

export type GlobalName =
  | "stack_pointer"
  | "stack_limit"
  | "stack_top"
  | "call_site"
  | "task_data"
  | "own_task_data"
  | `surplus_${number}_${Scalar}`;

export interface WasmOptions {
  /** Keeps a chain of frames on the shadow stack. */
  readonly debug?: boolean;
  /** The program goes on after a stack overflow, which must therefore strike only where the code checks for one. */
  readonly survivesOverflow?: boolean;
}

export class ProgramContext {
  readonly memory: Memory;
  readonly defined: readonly Func[];
  readonly imports: Import[] = [];
  readonly types: FunctionType[] = [];
  /** In the order of their indices. */
  readonly globals = new Map<GlobalName, { readonly index: number; readonly type: Scalar }>();
  readonly hasTasks: boolean;
  readonly overflowHandler: Func | undefined;
  /** The address of the parameters or results beyond `MAX_ARITY`. */
  readonly surplus: number;
  /** With tasks, the address of a word that holds the size to which any thread last grew the memory. */
  readonly publishedPages: number;
  readonly callTable: CallTable;
  readonly collectors: Collectors;
  readonly #indices = new Map<Func, number>();
  readonly #typeIndices = new Map<string, number>();
  readonly #table = new Map<Func, number>();
  readonly #recursive: ReadonlySet<Func>;
  #callsIndirectly = false;

  constructor(
    readonly module: Module,
    readonly options: WasmOptions,
  ) {
    this.hasTasks = module.tasks !== undefined;
    this.#recursive = this.hasTasks ? findRecursive(module) : new Set();
    this.defined = module.functions.filter((func) => func.linkage !== "external");
    for (const func of calledExternals(this.defined)) if (builtInOf(func) === undefined) this.#import(func);
    for (const [index, func] of this.defined.entries()) this.#indices.set(func, this.imports.length + index);
    this.overflowHandler = this.defined.find((func) => exportNameOf(func) === STACK_OVERFLOW);
    this.collectors = new Collectors(module);
    this.memory = new Memory(module.data.filter((data) => data !== module.callTable));
    const arity = this.defined.reduce((most, { params, results }) => Math.max(most, params.length, results.length), 0);
    this.surplus = this.memory.reserve(Math.max(arity - MAX_ARITY, 0) * WORD_BYTES, WORD_BYTES);
    this.publishedPages = this.hasTasks ? this.memory.reserve(WORD_BYTES, WORD_BYTES) : 0;
    this.callTable = new CallTable(module.callTable ? this.memory.place(module.callTable) : 0);
  }

  indexOf(func: Func): number {
    return present(this.#indices.get(func), `index of ${func.name}`);
  }

  /** A function's address is its index in the table. Index 0 stays empty, since a null pointer means `none`. */
  addressOf(target: Func | Data): number {
    if (target.kind === "data") return this.memory.addressOf(target);
    const index = this.#table.get(target) ?? this.#table.size + 1;
    this.#table.set(target, index);
    return index;
  }

  get table(): number[] | undefined {
    if (this.#table.size === 0 && !this.#callsIndirectly) return undefined;
    return [...this.#table.keys()].map((func) => this.indexOf(func));
  }

  typeOf(params: readonly Scalar[], results: readonly Scalar[]): number {
    const type = { params: params.slice(0, MAX_ARITY), results: results.slice(0, MAX_ARITY) };
    const key = `${type.params} -> ${type.results}`;
    const index = this.#typeIndices.get(key) ?? this.types.push(type) - 1;
    this.#typeIndices.set(key, index);
    return index;
  }

  typeOfIndirectCall(params: readonly Scalar[], results: readonly Scalar[]): number {
    this.#callsIndirectly = true;
    return this.typeOf(params, results);
  }

  global(name: GlobalName, type: Scalar = "i32"): number {
    const global = this.globals.get(name) ?? { index: this.globals.size, type };
    this.globals.set(name, global);
    return global.index;
  }

  /**
   * Whether each call of the function must take as much of the shadow stack as of the engine's. That one may overflow
   * anywhere, even while a task holds a lock, so the shadow stack has to be full first.
   */
  mirrorsEngineFrame(func: Func): boolean {
    if (!this.options.survivesOverflow) return this.#recursive.has(func);
    return func.blocks.some((block) => block.values.some(({ op }) => op === "call" || op === "callIndirect"));
  }

  /** The symbol of an import is its module, a dot and its name. */
  #import(func: Func): void {
    const [module, name] = symbolOf(func).split(/\.(.*)/s);
    const type = this.typeOf(func.params, func.results);
    const same = this.imports.findIndex(
      (other) => other.module === module && other.name === name && other.type === type,
    );
    this.#indices.set(func, same >= 0 ? same : this.imports.push({ module, name, type }) - 1);
  }
}

function symbolOf(func: Func): string {
  return func.name.replace(/#\d+$/, "");
}

export function exportNameOf(func: Func): string | undefined {
  return func.linkage === "exported" ? symbolOf(func) : undefined;
}

export function builtInOf(func: Func): BuiltIn | undefined {
  return func.linkage === "external" ? BUILT_INS.find((name) => name === symbolOf(func)) : undefined;
}

function calledExternals(functions: readonly Func[]): Set<Func> {
  const externals = new Set<Func>();
  for (const func of functions) {
    for (const block of func.blocks) {
      for (const { op, aux } of block.values) {
        if (op !== "call" && op !== "check" && op !== "address") continue;
        if (aux.kind === "function" && aux.linkage === "external") externals.add(aux);
      }
    }
  }
  return externals;
}

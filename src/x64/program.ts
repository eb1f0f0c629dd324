/** What the functions of one module share while their code is made. */
import type { Data, Func, Module } from "../ir/ir.js";
import { memoryOf } from "./code.js";
import { CALLER_SAVED, type RegisterSet, type Signature, signatureOf, WORD } from "./convention.js";
import type { Memory } from "./instruction.js";

export class ProgramContext {
  /** Whether a call may come to C, which needs the stack aligned to 16. */
  readonly alignsStack: boolean;
  readonly #constants = new Map<bigint, Data>();
  readonly #clobbers = new Map<Func, RegisterSet>();
  readonly #signatures = new Map<Func, Signature>();

  constructor(
    module: Module,
    /** Every function keeps the chain of frame pointers. */
    readonly isDebug: boolean,
  ) {
    this.alignsStack = module.entry === undefined || module.functions.some((func) => func.linkage === "external");
  }

  get constants(): Data[] {
    return [...this.#constants.values()];
  }

  /** A read-only word with these bits. */
  constant(bits: bigint): Memory {
    let data = this.#constants.get(bits);
    if (data === undefined) {
      const bytes = new Uint8Array(WORD);
      new DataView(bytes.buffer).setBigUint64(0, bits, true);
      const name = `float ${bits.toString(16)}`;
      data = { kind: "data", name, align: WORD, isWritable: false, parts: [{ kind: "bytes", bytes }] };
      this.#constants.set(bits, data);
    }
    return memoryOf(data);
  }

  signatureOf(func: Func): Signature {
    let signature = this.#signatures.get(func);
    if (signature === undefined) {
      signature = signatureOf(func.params, func.results);
      this.#signatures.set(func, signature);
    }
    return signature;
  }

  isFinished(func: Func): boolean {
    return func.linkage === "external" || this.#clobbers.has(func);
  }

  /** What a call may overwrite: less than the convention allows, once the function's code is made. */
  clobbersOf(func: Func): RegisterSet {
    return this.#clobbers.get(func) ?? CALLER_SAVED;
  }

  recordClobbers(func: Func, clobbers: RegisterSet): void {
    this.#clobbers.set(func, clobbers & CALLER_SAVED);
  }
}

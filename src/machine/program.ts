/** What the functions of one module share while their code is made. */
import { Collectors } from "../ir/collectors.js";
import type { Data, Func, Module } from "../ir/ir.js";
import { DEFAULT_TARGET, type Target } from "../target.js";
import { memoryOf } from "./code.js";
import { type Convention, type Signature, signatureOfFunction } from "./convention.js";
import type { Memory } from "./instruction.js";
import { intersection, type RegisterSet } from "./registers.js";

export class ProgramContext {
  readonly target: Target;
  /** Whether it is linked with C, which may call it. */
  readonly isHosted: boolean;
  /** Whether its file may get unwind tables. */
  readonly mayBeUnwound: boolean;
  /** Whether a call may come to C, which needs the stack aligned to 16. */
  readonly alignsStack: boolean;
  readonly collectors: Collectors;
  readonly #constants = new Map<string, Data>();
  readonly #clobbers = new Map<Func, RegisterSet>();
  readonly #signatures = new Map<Func, Signature>();

  constructor(
    private readonly module: Module,
    readonly convention: Convention,
    /** Every function keeps the chain of frame pointers. */
    readonly isDebug: boolean,
    hasSymbols: boolean,
  ) {
    this.target = module.target ?? DEFAULT_TARGET;
    this.collectors = new Collectors(module);
    this.isHosted = module.entry === undefined;
    this.mayBeUnwound = this.isHosted || isDebug || hasSymbols;
    this.alignsStack = this.isHosted || module.functions.some(leadsToC);
  }

  /** A debug build keeps each frame but a thunk's, in which a debugger would stop with no line to show. */
  mayTailCall(caller: Func): boolean {
    return !this.isDebug || this.module.debug?.thunks.get(caller) !== undefined;
  }

  get constants(): Data[] {
    return [...this.#constants.values()];
  }

  /** Read-only words with these bits. */
  constant(...words: bigint[]): Memory {
    const name = `bits ${words.map((word) => BigInt.asUintN(64, word).toString(16)).join(" ")}`;
    let data = this.#constants.get(name);
    if (data === undefined) {
      const bytes = new Uint8Array(BigUint64Array.from(words).buffer);
      data = { kind: "data", name, align: bytes.length, isWritable: false, parts: [{ kind: "bytes", bytes }] };
      this.#constants.set(name, data);
    }
    return memoryOf(data);
  }

  signatureOf(func: Func): Signature {
    let signature = this.#signatures.get(func);
    if (signature === undefined) {
      signature = signatureOfFunction(this.convention, func);
      this.#signatures.set(func, signature);
    }
    return signature;
  }

  isFinished(func: Func): boolean {
    return func.linkage === "external" || this.#clobbers.has(func);
  }

  /** What a call may overwrite: less than the convention allows, once the function's code is made. */
  clobbersOf(func: Func): RegisterSet {
    return this.#clobbers.get(func) ?? this.convention.callerSaved;
  }

  recordClobbers(func: Func, clobbers: RegisterSet): void {
    this.#clobbers.set(func, intersection(clobbers, this.convention.callerSaved));
  }
}

function leadsToC({ linkage, blocks }: Func): boolean {
  return linkage === "external" || blocks.some(({ values }) => values.some(({ op }) => op === "callForeign"));
}

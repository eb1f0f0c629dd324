/** Which calls may run the collector, and which of those may go on doing so for long. */
import { calleesFirst, directCallees } from "./call-order.js";
import { table } from "./cfg.js";
import type { Func, Module, Type, Value } from "./ir.js";

export class Collectors {
  readonly #functions = new Set<Func>();
  /** The signatures of those among them whose address is taken. */
  readonly #signatures = new Set<string>();
  /** Those that allocate only so many times for each call. */
  readonly #brief = new Set<Func>();

  constructor(module: Module) {
    const callers = new Map<Func | string, Func[]>();
    const addressed = new Set<unknown>();
    for (const { parts } of module.data)
      for (const part of parts) if (part.kind === "address") addressed.add(part.target);
    for (const func of module.functions) {
      for (const block of func.blocks) {
        for (const value of block.values) {
          if (value.op === "flushedStack") this.#functions.add(func);
          else if (value.op === "address") addressed.add(value.aux);
          const target = targetOf(value);
          if (target !== undefined && callers.get(target)?.push(func) === undefined) callers.set(target, [func]);
        }
      }
    }
    for (const func of this.#functions) {
      for (const caller of callers.get(func) ?? []) this.#functions.add(caller);
      const signature = signatureOf(func.params, func.results);
      if (!addressed.has(func) || this.#signatures.has(signature)) continue;
      this.#signatures.add(signature);
      for (const caller of callers.get(signature) ?? []) this.#functions.add(caller);
    }
    const calleesOf = (func: Func): Func[] => directCallees(func).filter((callee) => this.#functions.has(callee));
    for (const func of calleesFirst([...this.#functions], calleesOf)) if (this.#isBrief(func)) this.#brief.add(func);
  }

  /** Whether the collector may look at the caller's frame during the value, and the program then go on. */
  mayCollect(value: Value): boolean {
    const target = targetOf(value);
    return typeof target === "string"
      ? this.#signatures.has(target)
      : target !== undefined && this.#functions.has(target);
  }

  /** Whether a call that may collect can do so any number of times. */
  mayLast(call: Value): boolean {
    return call.op === "callIndirect" || (call.op === "call" && !this.#brief.has(call.aux));
  }

  /** Its callees must have been judged, but for those that lead back to it. */
  #isBrief({ role, isCold, isStandard, blocks, blockCount }: Func): boolean {
    if (role !== undefined || (isCold && isStandard)) return true;
    // In any order of the blocks, each block of a loop lies between the ends of an edge that runs backward.
    const isPassed = table(blockCount, false);
    let openEdges = 0;
    for (const block of blocks) {
      for (const { id } of block.predecessors) if (!isPassed[id]) openEdges++;
      if (block.values.some((value) => this.mayCollect(value) && (openEdges > 0 || this.mayLast(value)))) return false;
      isPassed[block.id] = true;
      for (const { id } of block.successors) if (isPassed[id]) openEdges--;
    }
    return true;
  }
}

/** The function that a value calls, or the signature of those that it may call. A panic does not count. */
function targetOf(value: Value): Func | string | undefined {
  if (value.op === "call") return value.aux.noReturn && value.aux.isCold ? undefined : value.aux;
  if (value.op !== "callIndirect") return undefined;
  return signatureOf(
    value.args.slice(1).map(({ type }) => type),
    value.aux,
  );
}

function signatureOf(params: readonly Type[], results: readonly Type[]): string {
  return `${params} -> ${results}`;
}

/** The calls and checks that name each function, for the passes that work on both sides of a call. */
import type { Func, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";

export type CallSite = ValueOf<"call"> | ValueOf<"check">;

/** A check's condition comes before its arguments. */
export function firstArgument(site: CallSite): number {
  return site.op === "check" ? 1 : 0;
}

export class CallSites {
  readonly #byCallee = new Map<Func, CallSite[]>();

  constructor(bodies: readonly Body[]) {
    for (const body of bodies) this.#addFrom(body);
  }

  #addFrom({ summary }: Body): void {
    for (const value of summary.memoryOperations) {
      if (value.op !== "call" && value.op !== "check") continue;
      const sites = this.#byCallee.get(value.aux);
      if (sites === undefined) this.#byCallee.set(value.aux, [value]);
      else sites.push(value);
    }
  }

  of(callee: Func): readonly CallSite[] {
    return this.#byCallee.get(callee) ?? [];
  }
}

/** Whether all calls of a function are known. An allocator never counts, since its role fixes its signature. */
export function areAllCallsKnown({ graph }: Program, func: Func): boolean {
  return !graph.of(func).hasUnknownCallers && func.role === undefined;
}

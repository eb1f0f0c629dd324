/** The method tables of one interface, and the calls whose callee is not named, while they are being collected. */
import type { Data, Func } from "../ir/ir.js";
import { remembered } from "../source/remembered.js";
import type { Type } from "../types/model/type.js";

/**
 * An entry of a method table: a method by its name, the runtime's `show`, the shape by which the content crosses between
 * tasks, or the table of the same type for another interface.
 */
export type Slot = string | typeof SHOW | typeof SHAPE | Type;
export const SHOW = Symbol("show");
export const SHAPE = Symbol("shape");

export interface Dispatch {
  readonly slots: Slot[];
  readonly tables: Map<Type, Data>;
  /** The types that some value really holds; other tables are only compared with. */
  readonly held: Set<Type>;
}

export type IndirectCall =
  | { readonly kind: "closure"; readonly type: Type }
  | { readonly kind: "method"; readonly type: Type; readonly slot: Slot }
  /** The body of a task. */
  | { readonly kind: "function"; readonly func: Func };

export class IndirectCalls {
  readonly #calls = new Map<Func, IndirectCall[]>();

  note(caller: Func, call: IndirectCall): void {
    remembered(this.#calls, caller, () => []).push(call);
  }

  of(caller: Func): readonly IndirectCall[] {
    return this.#calls.get(caller) ?? [];
  }
}

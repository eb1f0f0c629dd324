/** The method tables of one interface, while they are being collected. */
import type { Data } from "../ir/ir.js";
import type { Type } from "../types/model/type.js";

/**
 * An entry of a method table: a method by its name, the runtime's `show`, or the table of the same type for another
 * interface.
 */
export type Slot = string | typeof SHOW | Type;
export const SHOW = Symbol("show");

export interface Dispatch {
  readonly slots: Slot[];
  readonly tables: Map<Type, Data>;
  /** The types that some value really holds; other tables are only compared with. */
  readonly held: Set<Type>;
}

/** The analyses of one function, and the locals and code that are made from them. */
import { Dominators } from "../ir/dominators.js";
import type { Block, Func, Type, Value } from "../ir/ir.js";
import { Loops } from "../ir/loops.js";
import { findUnlikely } from "../ir/unlikely.js";
import { Code } from "./code.js";
import { Liveness } from "./liveness.js";
import { assignLocals, type Locals } from "./locals.js";
import type { ValueType } from "./module.js";
import { findNarrow } from "./narrow.js";
import { MAX_ARITY, type ProgramContext } from "./program.js";
import { findRoots, type Roots } from "./roots.js";
import { Trees } from "./trees.js";

/** Engines refuse more than 50,000 locals. Those beyond this many lie in the frame, which leaves room for scratch. */
export const MAX_LOCALS = 49_000;

export class FunctionContext {
  readonly code = new Code();
  readonly dominators: Dominators;
  readonly loops: Loops;
  readonly trees: Trees;
  readonly liveness: Liveness;
  readonly roots: Roots;
  readonly locals: Locals;
  /** The function's real locals, the parameters first. */
  readonly declared: ValueType[];
  readonly #isNarrow: readonly boolean[];
  readonly #isUnlikely: readonly boolean[];
  readonly #scratch = new Map<string, number>();

  constructor(
    readonly func: Func,
    readonly program: ProgramContext,
  ) {
    this.dominators = new Dominators(func);
    this.loops = new Loops(func, this.dominators);
    const blocks = this.dominators.order;
    this.#isUnlikely = findUnlikely({ ...func, blocks });
    this.trees = new Trees(func, blocks);
    this.liveness = new Liveness(func, blocks, this.trees);
    this.roots = findRoots(func, blocks, this.liveness, {
      mayCollect: (call) => program.collectors.mayCollect(call),
      isUnlikely: (block) => this.isUnlikely(block),
      loops: this.loops,
      keepsAll: program.options.debug ?? false,
    });
    this.#isNarrow = findNarrow(func, blocks, this.trees, this.roots);
    this.locals = assignLocals(func, blocks, this.liveness, func.params.slice(0, MAX_ARITY), (value) =>
      this.typeOf(value),
    );
    this.declared = this.locals.types.slice(0, MAX_LOCALS);
  }

  /** The type in which the value is computed. */
  typeOf(value: Value): ValueType {
    return this.#isNarrow[value.id] ? "i32" : valueType(value.type);
  }

  localOf(value: Value): number {
    return this.locals.indices[value.id];
  }

  isUnlikely(block: Block): boolean {
    return this.#isUnlikely[block.id];
  }

  /**
   * A local that no value has. Code that computes other values must not run while it is in use, unless its name is its
   * own.
   */
  scratch(type: ValueType, name: string): number {
    const key = `${type} ${name}`;
    const local = this.#scratch.get(key) ?? this.declared.push(type) - 1;
    this.#scratch.set(key, local);
    return local;
  }
}

export function valueType(type: Type): ValueType {
  if (type === "void" || type === "v256") throw new Error(`WebAssembly has no value of type \`${type}\``);
  return type;
}

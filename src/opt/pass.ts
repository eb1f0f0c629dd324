/** What a pass is, and the runner that times and verifies each. */
import type { Func, Module } from "../ir/ir.js";
import { verifyFunction, verifyModule } from "../ir/verify.js";
import type { Body } from "./body.js";
import type { Program } from "./program.js";
import { simplify } from "./simplify.js";
import { cleanUp, simplifyCfg } from "./simplify-cfg.js";

export interface Pass {
  readonly name: string;
  readonly purpose: string;
  /**
   * Returns whether it changed anything. It may leave copies, dead values and unreachable blocks for the runner to
   * remove. It must call `body.graphChanged()` if it changed blocks or edges.
   */
  readonly run: (body: Body, program: Program) => boolean;
  /** Whether `simplify` runs after it, if it changed anything. */
  readonly thenSimplify?: boolean;
}

/** An interprocedural pass. Unlike a `Pass`, it cleans up each function that it changes. */
export interface ProgramPass {
  readonly name: string;
  readonly purpose: string;
  readonly run: (program: Program) => void;
}

export interface RunOptions {
  /** Checks the IR after each pass. */
  readonly verify?: boolean;
  /** Called after each pass, with the function that it saw unless it saw the whole program. */
  readonly onPass?: (name: string, module: Module, func?: Func) => void;
  /** In milliseconds. Without it, nothing is timed. */
  readonly clock?: () => number;
}

export class Runner {
  /** Milliseconds by the name of a pass, including the clean-up after it. */
  readonly times = new Map<string, number>();

  constructor(
    readonly program: Program,
    readonly options: RunOptions,
  ) {}

  /** Returns whether it changed the function. */
  run(body: Body, pass: Pass): boolean {
    const started = this.options.clock?.() ?? 0;
    const hasChanged = this.#apply(body, pass);
    this.#report(pass.name, started, body.func);
    return hasChanged;
  }

  runWhole({ name, run }: ProgramPass): void {
    const started = this.options.clock?.() ?? 0;
    run(this.program);
    if (this.options.verify) verifyAfter(name, () => verifyModule(this.program.module));
    this.#report(name, started, undefined);
  }

  #apply(body: Body, pass: Pass): boolean {
    if (!pass.run(body, this.program)) return false;
    if (pass.thenSimplify) {
      if (body.isGraphDirty) simplifyCfg(body);
      simplify(body, this.program);
    }
    cleanUp(body);
    if (this.options.verify) verifyAfter(pass.name, () => verifyFunction(body.func));
    return true;
  }

  #report(name: string, started: number, func: Func | undefined): void {
    const { clock, onPass } = this.options;
    if (clock !== undefined) this.times.set(name, (this.times.get(name) ?? 0) + clock() - started);
    onPass?.(name, this.program.module, func);
  }
}

function verifyAfter(name: string, verify: () => void): void {
  try {
    verify();
  } catch (error) {
    throw new Error(`after the pass "${name}": ${error instanceof Error ? error.message : error}`, { cause: error });
  }
}

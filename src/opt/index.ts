/** The optimiser: runs the table of passes over each function that the program reaches. */
import type { Module } from "../ir/ir.js";
import { verifyModule } from "../ir/verify.js";
import { Body } from "./body.js";
import { tidy } from "./clean-graph.js";
import { finish } from "./finish.js";
import { foldConstants } from "./fold.js";
import { Program } from "./program.js";
import { promoteSlots } from "./promote.js";
import { simplifyAndExpand } from "./simplify.js";

export interface OptimiseOptions {
  readonly level: 0 | 1;
  readonly verify?: boolean;
  readonly onPass?: (name: string, module: Module) => void;
  readonly clock?: () => number;
  readonly onTime?: (pass: string, milliseconds: number) => void;
}

export function optimise(module: Module, options: OptimiseOptions): void {
  new Program(module).prune((func) => {
    const body = new Body(func);
    tidy(body);
    for (const pass of [promoteSlots, options.level === 0 ? foldConstants : simplifyAndExpand]) {
      if (pass(body)) tidy(body);
    }
    finish(body);
  });
  if (options.verify) verifyModule(module);
}

/** A module while it is optimised, with its interprocedural analyses and the removal of unreachable symbols. */
import { calleesFirst } from "../ir/call-order.js";
import type { Data, Func, Module } from "../ir/ir.js";
import type { Body } from "./body.js";
import { CallGraph } from "./call-graph.js";
import { Effects } from "./mod-ref.js";

export class Program {
  /** For each function that has blocks. */
  readonly bodies = new Map<Func, Body>();

  /** What calls may do. Until the program is analysed, that is anything. */
  effects: Effects;
  /** As of the last analysis, except that the inliner keeps the counts of call sites up to date. */
  graph = new CallGraph({ functions: [], data: [], entry: undefined, callTable: undefined }, this.bodies);
  /** The function that overflows the stack, made when tail call elimination first needs it. */
  overflow: Func | undefined = undefined;

  constructor(readonly module: Module) {
    this.effects = new Effects(module.tasks !== undefined);
  }

  /** Computes the mod/ref summaries anew, or without a graph discards them. */
  summarise(graph: CallGraph | undefined): void {
    this.effects = new Effects(this.effects.hasTasks, graph);
  }

  /** What is used from outside the module. */
  roots(): (Func | Data)[] {
    const { functions, entry, callTable, destructor, tasks } = this.module;
    const roots: (Func | Data)[] = functions.filter((func) => func.linkage === "exported");
    return roots.concat(
      entry ?? [],
      callTable ?? [],
      destructor ?? [],
      tasks ? [tasks.start, tasks.end, tasks.mainBlock] : [],
    );
  }

  /** Each body after those that it calls or takes the address of, except within a cycle. */
  bottomUp(): Body[] {
    const symbols = calleesFirst(this.roots().reverse(), (symbol) => this.symbolsIn(symbol));
    return symbols.flatMap((symbol) => (symbol.kind === "function" ? (this.bodies.get(symbol) ?? []) : []));
  }

  /** Drops the functions and data that no root leads to. `prepare` sees each function before its uses are read. */
  prune(prepare?: (func: Func) => void): void {
    const reached = new Set(this.roots());
    for (const symbol of reached) {
      if (symbol.kind === "function" && symbol.blocks.length > 0) prepare?.(symbol);
      for (const named of this.symbolsIn(symbol)) reached.add(named);
    }
    const { module } = this;
    for (const func of module.functions) if (!reached.has(func)) this.bodies.delete(func);
    module.functions = module.functions.filter((func) => reached.has(func));
    module.data = module.data.filter((data) => reached.has(data));
  }

  /** The functions and data that a symbol names, with repeats. */
  symbolsIn(symbol: Func | Data): (Func | Data)[] {
    const symbols: (Func | Data)[] = [];
    if (symbol.kind === "data") {
      for (const part of symbol.parts) if (part.kind === "address") symbols.push(part.target);
      return symbols;
    }
    for (const value of this.bodies.get(symbol)?.summary.memoryOperations ?? []) {
      if (value.op === "call" || value.op === "check" || value.op === "address") symbols.push(value.aux);
    }
    return symbols;
  }
}

/**
 * Makes a function of a debug build fit for a debugger: each statement has code, and each variable lies in memory. An
 * optimised build only marks its lines, since the optimiser would leave stale values in that memory.
 */
import { type DebugScope, type DebugVariable, isRuntime } from "../ir/debug.js";
import { ANYWHERE, type Func, type Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { foldValue } from "../types/model/constants.js";
import type { Expression, TypedFunction, Variable } from "../types/model/tree.js";
import { describeType } from "./debug-types.js";
import type { Frame } from "./frame.js";
import { REFERENCE, strideOf } from "./layout.js";
import type { Unit } from "./unit.js";

/**
 * Call it once the parameters and the captured variables are bound. The runtime's functions get no debug information,
 * and nor does code in which there is nothing to see.
 */
export function attachDebugger(frame: Frame, typed: TypedFunction, func: Func): void {
  const { forwardsTo, isDefault } = typed.traits;
  if (forwardsTo) return void markThunk(frame.unit, func, forwardsTo);
  if (isRuntime(func) || (isDefault && givesConstant(typed))) return;
  if (typed.name === "top_level" && typed.span.end === 0) {
    frame.unit.debug.main = func;
    // Only a function of its own can be named as the program's main one.
    func.inline = "never";
  }
  frame.debugger = new Debugger(frame, typed, func);
}

/** Lets a debugger step through a function that has no lines, to the one that it calls. */
export function markThunk(unit: Unit, thunk: Func, callee: TypedFunction): Func {
  const target = callee.traits.forwardsTo ?? callee;
  const { external, intrinsic } = target.traits;
  const { debug, isOptimised } = unit.program.options;
  if (debug) unit.debug.thunks.set(thunk, isOptimised || external || intrinsic ? undefined : unit.funcOf(target));
  return thunk;
}

function givesConstant({ body }: TypedFunction): boolean {
  return body?.kind === "return" && (body.value.kind === "blank" || foldValue(body.value) !== undefined);
}

export class Debugger {
  readonly #onlyLines: boolean;
  #scope: DebugScope | undefined;
  #hasLines = true;
  #stop: Expression | undefined;

  constructor(
    private readonly frame: Frame,
    { parameters, captures }: TypedFunction,
    func: Func,
  ) {
    this.#onlyLines = frame.unit.program.options.isOptimised ?? false;
    const described = this.#onlyLines ? [] : parameters.map((parameter) => this.#describe(parameter));
    frame.unit.debug.parameters.set(func, described);
    for (const variable of captures) this.#declare(variable);
  }

  /** Wraps the lowering of each node. */
  watch(node: Expression, lowerNode: (frame: Frame, node: Expression) => Value[]): Value[] {
    const { builder } = this.frame;
    const outer = this.#scope;
    if (this.#hasLines && node.span.end > node.span.start) {
      builder.origin = this.#originOf(node.span);
      if (!this.#onlyLines && (isStatement(node) || node === this.#stop)) this.#publish(builder.zero("i64"));
    }
    const values = lowerNode(this.frame, node);
    if (node.kind === "let" && builder.isReachable) this.#declare(node.variable);
    else if (endsScopes(node)) this.#scope = outer;
    return values;
  }

  /** A pattern's code belongs to no line, so that a breakpoint on an arm stops once it is chosen and its names are set. */
  withoutLines(lower: () => void): void {
    const outer = this.#hasLines;
    this.#hasLines = false;
    lower();
    this.#hasLines = outer;
  }

  /** The branches that follow a guard belong to its line, so that a step does not go back to that of the `match`. */
  onLineOf(guard: Expression, lower: () => void): void {
    const { builder } = this.frame;
    this.stopAt(guard);
    builder.origin = this.#originOf(guard.span);
    lower();
    // The tests of the later arms belong to no line, as those of any pattern.
    builder.origin = guard.span;
  }

  /** Lowers a branch or an arm. The variables that it declares go out of scope after it. */
  inScope(lower: () => Value[]): Value[] {
    const outer = this.#scope;
    const values = lower();
    this.#scope = outer;
    return values;
  }

  /** Lets a breakpoint stop at a value that might otherwise need no code. */
  stopAt(node: Expression): void {
    if (node.kind !== "block") this.#stop = node;
  }

  #originOf({ file, start, end }: Span): Span {
    const origin = { file, start, end };
    this.frame.unit.debug.scopes.set(origin, this.#scope);
    return origin;
  }

  #declare(variable: Variable): void {
    if (this.#onlyLines || !/^[A-Za-z_]/.test(variable.name)) return;
    const described = this.#describe(variable);
    if ("op" in described.home) this.#scope = { kind: "variable", variable: described, outer: this.#scope };
    else this.frame.unit.debug.globals.push(described);
  }

  /** What would lie only in registers gets a copy in the frame. */
  #describe(variable: Variable): DebugVariable {
    const { frame } = this;
    const binding = frame.variables.get(variable);
    const known = { name: variable.name, type: describeType(frame.unit, variable.type), isIndirect: false };
    if (binding === undefined) return { ...known, home: frame.unit.global(variable) };
    if (!Array.isArray(binding) && binding.address.op === "slot") {
      return { ...known, home: this.#publish(binding.address) };
    }
    const isIndirect = !Array.isArray(binding);
    const layout = isIndirect ? REFERENCE : frame.layoutOf(variable.type);
    const home = this.#publish(frame.builder.slot(strideOf(layout)));
    const values = isIndirect ? [binding.address] : binding;
    frame.store({ address: home, offset: 0, aliasClass: frame.unit.aliasClasses.raw }, layout, values);
    return { ...known, home, isIndirect };
  }

  /**
   * Stores a value to a dummy global. No pass of a debug build removes the store, or promotes a slot whose address it
   * leaks.
   */
  #publish(value: Value): Value {
    const { builder, unit } = this.frame;
    const mark = unit.once(Debugger, () => unit.addData("debug_mark", 8, true, [{ kind: "zeros", size: 8 }]));
    builder.store(builder.address(mark), { cell: "i64", offset: 0, region: ANYWHERE }, value);
    return value;
  }
}

function isStatement({ kind, type }: Expression): boolean {
  return (type.kind === "void" || type.kind === "never") && kind !== "block" && kind !== "blank";
}

function endsScopes(node: Expression): boolean {
  return node.kind === "block" ? node.isScope : node.kind === "if" || node.kind === "loop";
}

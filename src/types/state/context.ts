/** The state of the checker inside one body. */

import type { ScopeSymbol } from "../../scopes/symbols.js";
import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { define, newVariable, read } from "../model/build.js";
import { foldValue } from "../model/constants.js";
import type { Expression, Loop, TypedFunction, Variable } from "../model/tree.js";
import type { NamedType, Type } from "../model/type.js";
import type { Checker } from "./checker.js";
import { Site } from "./site.js";
import type { Slot, Surroundings } from "./tables.js";

/** What the `return`s of the current function must give. */
export interface Returns {
  /** Absent until it is inferred. */
  type: Type | undefined;
  readonly isInferred: boolean;
  /** Whether it may turn out to give no value: so far, all its `return`s of one are in static code that was not taken. */
  mayBeVoid: boolean;
  /** A lambda may be known to fail, or to give an option, before its result is known. */
  readonly canFail: boolean;
  readonly isOptional: boolean;
  /** The type that a returned literal takes if no other `return` decides. */
  readonly hint: Type | undefined;
  /** Literals returned before the type was known. `fill` puts the checked value into the typed tree. */
  readonly waiting: { readonly node: ast.Expression; fill(value: Expression): void }[];
  /** Completes each `try` and `fail` that came before the type was known. */
  readonly earlyExits: ((result: Type) => void)[];
}

/** What the variable of a `static for` stands for, in one copy of its body. `index` counts the copies. */
export type Reflected =
  | { readonly kind: "field"; readonly subject: Type; readonly index: number; readonly slot: Slot }
  | { readonly kind: "variant"; readonly subject: NamedType; readonly index: number };

/** A loop, as the `break` and `next` inside it see it. */
export interface EnclosingLoop {
  readonly label: ScopeSymbol | undefined;
  readonly loop: Loop;
  /** A `static for` has no next iteration to go to. There `next` breaks out of this, which lies round one copy. */
  readonly copy?: Loop;
  readonly outer: EnclosingLoop | undefined;
}

export interface Unhandled {
  readonly span: Span;
  readonly hints: readonly Hint[];
}

/** A `spawn`, a call of a function that starts tasks, or the making of a channel. */
export interface TaskUse {
  readonly site: Site;
  readonly owner: TypedFunction;
  readonly span: Span;
  /** As a message names it. */
  readonly subject: string;
  /** The call that runs in other tasks, or that runs its argument there. */
  readonly call?: Expression;
  /** How to get a value back from those tasks. */
  readonly remedy?: string;
  /** The variables whose changes there have had a warning. */
  readonly warnedOf?: ReadonlySet<Variable>;
}

/** The body of one function or lambda, or top-level code. */
export class Context extends Site {
  /** Shared with the lambdas inside. */
  readonly variables: Map<ScopeSymbol, Variable>;
  readonly reflected: Map<ScopeSymbol, Reflected>;
  /** The calls that a `try` covers, and whether each could fail. */
  readonly covered = new Map<ast.Call, boolean>();
  /** Absent at top level. */
  returns: Returns | undefined;
  loop: EnclosingLoop | undefined;
  /** The innermost block. `pins` is the variable that keeps pinned memory alive until the block ends. */
  block: { pins: Variable | undefined } | undefined;
  /**
   * Inside a `try`: the unhandled calls. They are reported at its end, since their hints depend on whether it handled
   * any call.
   */
  uncovered: Unhandled[] | undefined;
  /** The innermost binary expression that is expected to give a number. Hints about its operands use that type. */
  calculation: { readonly node: ast.Binary; readonly wanted: Type } | undefined;
  /** The last `or` that takes an option or a failure, for the hints about its fallback. */
  unwrapping: ast.Binary | undefined;
  /** The last call whose failure nothing handles. */
  unhandled: Span | undefined;
  /** The last `while true` that nothing breaks out of, for the hint that it could be a `loop`. */
  endlessWhile: ast.Statement | undefined;
  /** For each enclosing `static for`, the copy of its body that is being checked. */
  readonly copies = new Map<Span, number>();
  isInDefer = false;
  isUnsafe: boolean;
  assertsContinue = false;
  isTest = false;

  constructor(
    checker: Checker,
    surroundings: Surroundings,
    readonly owner: TypedFunction,
    /** The code around a lambda. */
    readonly outer?: Context,
  ) {
    super(checker, surroundings);
    this.variables = outer?.variables ?? new Map();
    this.reflected = outer?.reflected ?? new Map();
    this.isUnsafe = outer?.isUnsafe ?? this.file.isStd;
    if (!outer && this.#isInstance) checker.agreement.enter(owner.span, this.bindings);
  }

  get #isInstance(): boolean {
    return this.bindings.size > 0 && !this.file.isStd;
  }

  protected override offer(fix: Fix): void {
    for (const [loop, index] of this.copies) this.checker.agreement.offer(loop, index, fix);
    if (this.outer) this.outer.offer(fix);
    else if (this.#isInstance) this.checker.agreement.offer(this.owner.span, this.bindings, fix);
  }

  /** Gives a variable to the symbol that the scope checker declared at this span. */
  declare(span: Span, type: Type, storage: Variable["storage"] = "local"): Variable {
    const symbol = this.symbolOf(span);
    const variable = newVariable(symbol?.name ?? "_", type, this.owner, storage);
    if (symbol) this.variables.set(symbol, variable);
    if (symbol?.name !== "self" && symbol?.name !== "err") this.note(span, type);
    return variable;
  }

  /** What is said of it comes after all bodies are checked, when any attempt that this is part of has ended. */
  recordTaskUse(use: Omit<TaskUse, "site" | "owner">): void {
    const { checker, file, request, owner } = this;
    if (!file.isStd) checker.taskUses.push({ ...use, site: new Site(checker, { file, request }), owner });
  }

  temporary(type: Type): Variable {
    return newVariable("", type, this.owner, "local");
  }

  /** Adds a step that evaluates the value, and gives an expression that can be repeated to read it. */
  hold(value: Expression, steps: Expression[]): Expression {
    const constant = value.kind === "blank" ? value : foldValue(value);
    if (constant) return constant === value ? value : { ...constant, span: value.span };
    const variable = this.temporary(value.type);
    steps.push(define(variable, value, value.span));
    return read(variable, value.span);
  }
}

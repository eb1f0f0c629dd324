/** The checker's state: that of the whole program, and that of the piece of code in hand. */
import type { ModuleFile } from "../../scopes/modules.js";
import type { ScopeSymbol, Scopes, TopLevelSymbol, TypeSymbol } from "../../scopes/symbols.js";
import {
  type Detail,
  type Diagnostic,
  type Diagnostics,
  diagnostic,
  type Hint,
  type Related,
  type Severity,
} from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { define, invalid, newVariable, read } from "../model/build.js";
import { type Bindings, TypeTable } from "../model/table.js";
import type { CheckOptions, Expression, Fact, Loop, TypedFunction, Variable } from "../model/tree.js";
import type { Type } from "../model/type.js";
import { Agreement } from "./agreement.js";

/** Why an instance of a generic exists: the use that asked for it, and what asked for the code around that use. */
export interface Request {
  readonly span: Span;
  readonly isInStd: boolean;
  readonly name: () => string;
  readonly parent: Request | undefined;
}

/** Declares a table that a part of the checker keeps for each program. */
export function perProgram<Table>(make: (checker: Checker) => Table): (checker: Checker) => Table {
  const tables = new WeakMap<Checker, Table>();
  return (checker) => {
    let table = tables.get(checker);
    if (table === undefined) {
      table = make(checker);
      tables.set(checker, table);
    }
    return table;
  };
}

export class Checker {
  readonly types = new TypeTable();
  readonly functions: TypedFunction[] = [];
  readonly facts: Fact[] = [];
  readonly agreement = new Agreement();
  /** The functions of `std/` that call an `@unsafe` operator of the program, each with that operator. */
  readonly unsafeCallsInStd = new Map<TypedFunction, TypedFunction>();
  /** Work that can wait, so that checking one function does not nest inside checking another. */
  readonly #queue: (() => void)[] = [];
  readonly #blamed = new Set<string>();
  #done = 0;

  constructor(
    readonly scopes: Scopes,
    readonly options: CheckOptions,
    readonly diagnostics: Diagnostics,
  ) {}

  /** Tells whether this is the first fault laid to a use of a generic. One is enough. */
  blame({ file, start }: Span): boolean {
    const count = this.#blamed.size;
    return this.#blamed.add(`${file.path}:${start}`).size > count;
  }

  later(job: () => void): void {
    this.#queue.push(job);
  }

  drain(): void {
    while (this.#done < this.#queue.length) this.#queue[this.#done++]();
  }
}

/** One try at checking something whose type is inferred. What it finds counts only if it met no type still pending. */
export interface Attempt {
  readonly diagnostics: Diagnostic[];
  readonly facts: Fact[];
  metPending: boolean;
}

/** What the `return`s of the function in hand must give. */
export interface Returns {
  /** Absent until it is inferred. */
  type: Type | undefined;
  readonly isInferred: boolean;
  /** A lambda may be known to fail, or to give an option, before its result is known. */
  readonly canFail: boolean;
  readonly isOptional: boolean;
  /** What a literal becomes if nothing else decides. */
  readonly hint: Type | undefined;
  /** Literals returned before the type was known, each with the way to put it in its place. */
  readonly waiting: { readonly node: ast.Expression; fill(value: Expression): void }[];
  /** Completes each `try` and `fail` that came before the type was known. */
  readonly earlyExits: ((result: Type) => void)[];
}

/** What the variable of a loop over `fields_of` or `variants_of` stands for. */
export type Reflected =
  | { readonly kind: "field"; readonly owner: Type; readonly variant: number | undefined; readonly index: number }
  | { readonly kind: "variant"; readonly owner: Type; readonly index: number };

export interface Unhandled {
  readonly span: Span;
  readonly hints: readonly Hint[];
}

export interface Surroundings {
  readonly file: ModuleFile;
  /** The definition in which the code stands. */
  readonly symbol?: TopLevelSymbol;
  readonly bindings?: Bindings;
  readonly request?: Request;
  readonly attempt?: Attempt;
}

const NO_BINDINGS: Bindings = new Map();
const MAX_REQUESTS_SHOWN = 3;

/** Enough to resolve a type and to report an error. */
export class Site {
  readonly file: ModuleFile;
  readonly symbol: TopLevelSymbol | undefined;
  readonly bindings: Bindings;
  readonly request: Request | undefined;
  readonly attempt: Attempt | undefined;

  constructor(
    readonly checker: Checker,
    surroundings: Surroundings,
  ) {
    this.file = surroundings.file;
    this.symbol = surroundings.symbol;
    this.bindings = surroundings.bindings ?? NO_BINDINGS;
    this.request = surroundings.request;
    this.attempt = surroundings.attempt;
  }

  get types(): TypeTable {
    return this.checker.types;
  }

  symbolOf(span: Span): ScopeSymbol | undefined {
    return this.checker.scopes.symbolOf.get(span);
  }

  /** Whether the private members of a type are visible here. */
  seesInside(owner: TypeSymbol): boolean {
    return this.file.isStd || owner.file.module === this.file.module || this.file.program.isGenerated === true;
  }

  requestAt(span: Span, name: () => string): Request {
    return { span, isInStd: this.file.isStd, name, parent: this.request };
  }

  /** Gives what to use in the place of the faulty expression. */
  error(span: Span, message: string, detail?: Detail): Expression {
    this.report("error", span, message, detail);
    return invalid(span);
  }

  report(severity: Severity, span: Span, message: string, detail?: Detail): void {
    if (severity !== "error" && (this.file.isStd || this.file.program.isGenerated)) return;
    const requests: Request[] = [];
    for (let request = this.request; request && severity === "error"; request = request.parent) {
      const { span: use } = request;
      // Of a generic that uses itself, the outermost instance has the most readable name.
      const twin = requests.findIndex((each) => each.span.start === use.start && each.span.file === use.file);
      if (!request.isInStd) requests[twin < 0 ? requests.length : twin] = request;
    }
    // A generic of the standard library that cannot take a type is the fault of the call, and is reported there.
    const blamed = this.file.isStd ? requests.shift() : undefined;
    const shown =
      requests.length > MAX_REQUESTS_SHOWN
        ? [...requests.slice(0, MAX_REQUESTS_SHOWN - 1), ...requests.slice(-1)]
        : requests;
    const related: Related[] = shown.map((each) => ({
      span: each.span,
      message: `in \`${abridged(each.name())}\`, used here`,
    }));
    if (blamed && !this.checker.blame(blamed.span)) return;

    // The library's own code is not the program's to edit.
    const advice = this.file.isStd ? detail?.hints?.filter((hint) => typeof hint === "string") : detail?.hints;
    const hints = blamed ? [`\`${abridged(blamed.name())}\` needs this`, ...(advice ?? [])] : advice;
    const report = diagnostic(severity, blamed?.span ?? span, message, {
      hints,
      related: [...(detail?.related ?? []), ...related],
    });
    for (const fix of report.fixes ?? []) this.offer(fix);
    if (this.attempt) this.attempt.diagnostics.push(report);
    else this.checker.diagnostics.add(report);
  }

  /** Only a body is checked more than once, and has instances that could disagree. */
  protected offer(_fix: Fix): void {}

  note(span: Span, type: Type | undefined, definition?: Span): void {
    if (this.checker.options.recordFacts) (this.attempt ?? this.checker).facts.push({ span, type, definition });
  }
}

function abridged(name: string): string {
  return name.length > 80 ? `${name.slice(0, 80)}…` : name;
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
  loop: Loop | undefined;
  /** The innermost block, with the list of what is pinned until it ends. */
  block: { pins: Variable | undefined } | undefined;
  /** Inside a `try`: the failures that it does not cover, whose hints wait to learn whether it covers any. */
  uncovered: Unhandled[] | undefined;
  /** The innermost calculation of which a number is wanted, for the hints about its parts. */
  calculation: { readonly node: ast.Binary; readonly wanted: Type } | undefined;
  /** The last `or` that takes an option or a failure, for the hints about its fallback. */
  unwrapping: ast.Binary | undefined;
  /** The last call whose failure nothing handles. */
  unhandled: Span | undefined;
  /** The last `while true` that nothing breaks out of, for the hint that it could be a `loop`. */
  endlessWhile: ast.Statement | undefined;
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

  temporary(type: Type): Variable {
    return newVariable("", type, this.owner, "local");
  }

  /** Adds a step that evaluates the value, and gives an expression that can be repeated to read it. */
  hold(value: Expression, steps: Expression[]): Expression {
    if (value.kind === "integer" || value.kind === "float" || value.kind === "string" || value.kind === "blank") {
      return value;
    }
    const variable = this.temporary(value.type);
    steps.push(define(variable, value, value.span));
    return read(variable, value.span);
  }
}

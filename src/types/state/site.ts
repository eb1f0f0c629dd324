/** A place in the program: its file, its type arguments, and how to report an error there. */

import type { ModuleFile } from "../../scopes/modules.js";
import type { ScopeSymbol, TopLevelSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { type Detail, diagnostic, type Related, type Severity } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import { invalid } from "../model/build.js";
import type { Bindings, TypeTable } from "../model/table.js";
import type { Expression } from "../model/tree.js";
import type { Type } from "../model/type.js";
import type { Checker } from "./checker.js";
import type { Attempt, Request, Surroundings } from "./tables.js";

export interface Fault extends Detail {
  /** The message names a type parameter, but the fault is there whatever type that stands for. */
  readonly isUniversal?: boolean;
}

const NO_BINDINGS: Bindings = new Map();
const MAX_REQUESTS_SHOWN = 3;

/** Holds what is needed to resolve a type and to report an error. `Context` adds what the code in a body needs. */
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

  /** Reports an error, and gives an `invalid` expression to stand in for the faulty one. */
  error(span: Span, message: string, detail?: Fault): Expression {
    this.report("error", span, message, detail);
    return invalid(span);
  }

  report(severity: Severity, span: Span, message: string, detail?: Fault): void {
    if (this.checker.isTrial && !detail?.isUniversal && this.#namesTypeParameter(message)) return;
    if (severity !== "error" && (this.file.isStd || this.file.program.isGenerated)) return;
    const requests: Request[] = [];
    for (let request = this.request; request && severity === "error"; request = request.parent) {
      const { span: use } = request;
      // A recursive generic is requested many times at one place. Keep the outermost request, whose name is shortest.
      const twin = requests.findIndex((each) => each.span.start === use.start && each.span.file === use.file);
      if (!request.isInStd) requests[twin < 0 ? requests.length : twin] = request;
    }
    // An error inside a generic of `std/` is caused by the program's type arguments, so it is reported at the use.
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

    // Drop the fixes that would edit `std/`.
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

  #namesTypeParameter(message: string): boolean {
    const words = message.match(/`[^`]*`/g)?.flatMap((code) => code.match(/\w+/g) ?? []);
    return this.checker.unknowns.some((name) => words?.includes(name));
  }

  /** Records that this instance of a generic offers the fix. Only bodies need to; see `Agreement`. */
  protected offer(_fix: Fix): void {}

  note(span: Span, type: Type | undefined, definition?: Span): void {
    if (this.checker.options.recordFacts) (this.attempt ?? this.checker).facts.push({ span, type, definition });
  }
}

function abridged(name: string): string {
  return name.length > 80 ? `${name.slice(0, 80)}…` : name;
}

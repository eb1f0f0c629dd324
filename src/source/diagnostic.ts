import type { Span } from "./file.js";
import type { Fix } from "./fix.js";

export type Severity = "error" | "warning" | "note";

/** A second place that helps to explain a diagnostic. */
export interface Related {
  readonly span: Span;
  readonly message: string;
}

/** Advice in words, or a fix. One that is undefined does not apply here, and is left out. */
export type Hint = string | Fix | undefined;

export interface Detail {
  readonly hints?: readonly Hint[];
  /** A fix that needs no hint, since the message says what to write. */
  readonly remedy?: Fix;
  readonly related?: readonly Related[];
}

export interface Diagnostic {
  readonly severity: Severity;
  readonly span: Span;
  readonly message: string;
  /** Advice, one `= …` line each. */
  readonly hints?: readonly string[];
  /** The edits that the hints or the message suggest. The title of each is the text of its hint. */
  readonly fixes?: readonly Fix[];
  readonly related?: readonly Related[];
}

export function diagnostic(severity: Severity, span: Span, message: string, detail: Detail = {}): Diagnostic {
  const { remedy, related } = detail;
  const hints = detail.hints?.flatMap((hint) => (typeof hint === "object" ? hint.title : (hint ?? [])));
  const fixes = [remedy, ...(detail.hints ?? [])].filter((hint) => typeof hint === "object");
  return { severity, span, message, ...(hints && { hints }), ...(related && { related }), ...(fixes[0] && { fixes }) };
}

/** Collects the diagnostics of all stages. The same message at the same place is kept once. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  #errorCount = 0;

  get hasErrors(): boolean {
    return this.#errorCount > 0;
  }

  add(added: Diagnostic): void {
    const key = `${added.span.file.path}:${added.span.start}:${added.message}`;
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.all.push(added);
    if (added.severity === "error") this.#errorCount++;
  }

  /** Removes the fixes that have turned out to be wrong, along with their hints. */
  withdraw(isWrong: (fix: Fix) => boolean): void {
    for (const [index, { severity, span, message, hints, fixes = [], related }] of this.all.entries()) {
      if (!fixes.some(isWrong)) continue;
      const all = hints?.map((hint) => fixes.find(({ title }) => title === hint) ?? hint);
      const kept = all?.filter((hint) => typeof hint === "string" || !isWrong(hint));
      this.all[index] = diagnostic(severity, span, message, { hints: kept, related });
    }
  }

  error(span: Span, message: string, detail?: Detail): void {
    this.add(diagnostic("error", span, message, detail));
  }

  warning(span: Span, message: string, detail?: Detail): void {
    this.add(diagnostic("warning", span, message, detail));
  }
}

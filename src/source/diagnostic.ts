import type { Span } from "./file.js";

export type Severity = "error" | "warning" | "note";

/** A second place that helps to explain a diagnostic. */
export interface Related {
  readonly span: Span;
  readonly message: string;
}

export interface Detail {
  /** Advice, one `= …` line each. */
  readonly hints?: readonly string[];
  readonly related?: readonly Related[];
}

export interface Diagnostic extends Detail {
  readonly severity: Severity;
  readonly span: Span;
  readonly message: string;
}

/** Collects what the stages have to say. One message at one place is kept once. */
export class Diagnostics {
  readonly all: Diagnostic[] = [];
  readonly #seen = new Set<string>();
  #errorCount = 0;

  get hasErrors(): boolean {
    return this.#errorCount > 0;
  }

  add(diagnostic: Diagnostic): void {
    const key = `${diagnostic.span.file.path}:${diagnostic.span.start}:${diagnostic.message}`;
    if (this.#seen.has(key)) return;
    this.#seen.add(key);
    this.all.push(diagnostic);
    if (diagnostic.severity === "error") this.#errorCount++;
  }

  error(span: Span, message: string, detail?: Detail): void {
    this.add({ severity: "error", span, message, ...detail });
  }

  warning(span: Span, message: string, detail?: Detail): void {
    this.add({ severity: "warning", span, message, ...detail });
  }
}

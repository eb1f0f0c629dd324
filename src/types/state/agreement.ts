/**
 * Generic code is checked once for each instance, and the body of a `static for` once for each copy. A suggested fix in
 * such code is kept only if every one of them suggests it.
 */

import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import type { Bindings } from "../model/table.js";

/** The type arguments of an instance, or the index of a copy. */
type Version = Bindings | number;

export class Agreement {
  /** For each such body, by the span that names it. */
  readonly #versions = new Map<Span, Set<Version>>();
  readonly #offers = new Map<string, Map<Span, Set<Version>>>();

  enter(body: Span, version: Version): void {
    remembered(this.#versions, body, () => new Set()).add(version);
  }

  offer(body: Span, version: Version, fix: Fix): void {
    const bodies = remembered(this.#offers, keyOf(fix), () => new Map());
    remembered(bodies, body, () => new Set()).add(version);
  }

  /** Whether some version did not offer the fix. Call it only after all are checked. */
  isDisputed(fix: Fix): boolean {
    const bodies = this.#offers.get(keyOf(fix)) ?? [];
    return [...bodies].some(([body, versions]) => versions.size !== this.#versions.get(body)?.size);
  }
}

function keyOf({ edits }: Fix): string {
  return JSON.stringify(edits.map(({ span, text }) => [span.file.path, span.start, span.end, text]));
}

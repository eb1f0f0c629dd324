/**
 * Generic code is checked once for each instance, so a suggested fix in it is kept only if every instance suggests it.
 */

import type { Span } from "../../source/file.js";
import type { Fix } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import type { Bindings } from "../model/table.js";

export class Agreement {
  /** For each generic body, by the span that names it. */
  readonly #instances = new Map<Span, Set<Bindings>>();
  readonly #offers = new Map<string, { readonly body: Span; readonly instances: Set<Bindings> }>();

  enter(body: Span, instance: Bindings): void {
    remembered(this.#instances, body, () => new Set()).add(instance);
  }

  offer(body: Span, instance: Bindings, fix: Fix): void {
    remembered(this.#offers, keyOf(fix), () => ({ body, instances: new Set<Bindings>() })).instances.add(instance);
  }

  /** Whether some instance did not offer the fix. Call it only after all instances are checked. */
  isDisputed(fix: Fix): boolean {
    const offer = this.#offers.get(keyOf(fix));
    return offer !== undefined && offer.instances.size !== this.#instances.get(offer.body)?.size;
  }
}

function keyOf({ edits }: Fix): string {
  return JSON.stringify(edits.map(({ span, text }) => [span.file.path, span.start, span.end, text]));
}

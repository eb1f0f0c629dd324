/** Finds what a misspelt name was meant to be. */
import type { Span } from "./file.js";
import { type Fix, fix, replace } from "./fix.js";

export function didYouMean(written: Span, meant: string | undefined): Fix | undefined {
  return meant === undefined ? undefined : fix`did you mean ${replace(written, meant)}?`;
}

/** The candidate that is nearest to `name`, if any is near enough to offer. Of equals, the first wins. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = fold(name);
  let best: string | undefined;
  // One typing mistake is allowed for every three characters, so `x` is never taken for `y`.
  let allowed = Math.min(Math.floor(name.length / 3), 3);
  for (const candidate of candidates) {
    if (candidate === name) continue;
    const distance = editDistance(wanted, fold(candidate), allowed);
    if (distance > allowed) continue;
    best = candidate;
    allowed = distance - 1;
    if (allowed < 0) break;
  }
  return best;
}

/** `startsWith` and `starts_with` are the same name in two styles. */
function fold(name: string): string {
  return name.toLowerCase().replaceAll("_", "");
}

/** Names are compared up to this length, which bounds the work. */
const MAX_LENGTH = 100;

/**
 * Counts insertions, deletions, changes and swaps of neighbours. It stops early, with some larger number, once `limit`
 * is passed.
 */
function editDistance(a: string, b: string, limit: number): number {
  if (Math.abs(a.length - b.length) > limit || a.length > MAX_LENGTH) return limit + 1;
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + Number(a[i - 1] !== b[j - 1]));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    if (Math.min(...row) > limit) return limit + 1;
    [older, previous] = [previous, row];
  }
  return previous[b.length];
}

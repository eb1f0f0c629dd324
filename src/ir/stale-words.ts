/**
 * Decides where a function must clear the words of its frame, so that a conservative collector finds no stale pointer
 * there. One such pointer can keep all that a program goes on to allocate, as one to the old head of a queue does.
 *
 * A word that the function wrote matters only if the collector can see it for long: at a call in a loop, or at one that
 * may itself last. A word that it has not written yet matters at any call that may collect, since each call of the
 * function may find the same leftover in it.
 */

/** A bit for each word. */
export type Words = bigint;

/** A place at which words can be cleared. */
export interface Point {
  /** Whether it stands before a call that may collect, and how long the frame may stay as it is for that. */
  readonly call: "none" | "brief" | "lasting";
  /** The words that were written since the point before it, and those of them that may now hold a pointer. */
  readonly written: Words;
  readonly pointers: Words;
  /** Those that may be cleared here. At a call, all that nothing needs any more. */
  readonly dead: Words;
}

/** Straight code, whose last point follows all that it writes. */
export interface Stretch<P extends Point> {
  readonly points: readonly P[];
  /** Indices of stretches. */
  readonly successors: readonly number[];
}

export interface Clearing<P extends Point> {
  readonly onEntry: Words;
  readonly atPoints: ReadonlyMap<P, Words>;
}

/** The first stretch is the entry. A word is cleared at the first point that allows it, if a lasting call may see it. */
export function planClearing<P extends Point>(stretches: readonly Stretch<P>[]): Clearing<P> {
  const exposed = new Map<P, Words>();
  solveBackward(stretches, ({ points }, after) => {
    let words = after;
    for (let index = points.length - 1; index >= 0; index--) {
      const point = points[index];
      if (point.call === "lasting") words |= point.dead;
      exposed.set(point, words & point.dead);
      words &= ~point.written;
    }
    return words;
  });

  const atPoints = new Map<P, Words>();
  solveForward(stretches, 0n, ({ points }, before) => {
    let dirty = before;
    for (const point of points) {
      dirty = (dirty & ~point.written) | point.pointers;
      const stale = dirty & (exposed.get(point) ?? 0n);
      if (stale !== 0n) atPoints.set(point, stale);
      dirty ^= stale;
    }
    return dirty;
  });

  let onEntry = 0n;
  solveForward(stretches, -1n, ({ points }, before) => {
    let unwritten = before;
    for (const point of points) {
      unwritten &= ~point.written;
      if (point.call !== "none") onEntry |= unwritten;
    }
    return unwritten;
  });
  return { onEntry, atPoints };
}

type Transfer<S> = (stretch: S, words: Words) => Words;
type Node = Pick<Stretch<Point>, "successors">;

/** Runs a data-flow problem to its fixed point, joining by union. The last transfer of each stretch sees its final input. */
export function solveBackward<S extends Node>(stretches: readonly S[], transfer: Transfer<S>): void {
  const atStart = stretches.map(() => 0n);
  const atEnd = stretches.map((): Words | undefined => undefined);
  for (let hasChanged = true; hasChanged; ) {
    hasChanged = false;
    for (let index = stretches.length - 1; index >= 0; index--) {
      let words = 0n;
      for (const successor of stretches[index].successors) words |= atStart[successor];
      if (words === atEnd[index]) continue;
      atEnd[index] = words;
      atStart[index] = transfer(stretches[index], words);
      hasChanged = true;
    }
  }
}

function solveForward<S extends Node>(stretches: readonly S[], onEntry: Words, transfer: Transfer<S>): void {
  const atStart = stretches.map((_, index) => (index === 0 ? onEntry : 0n));
  const isPending = stretches.map(() => true);
  while (isPending.includes(true)) {
    for (let index = 0; index < stretches.length; index++) {
      if (!isPending[index]) continue;
      isPending[index] = false;
      const words = transfer(stretches[index], atStart[index]);
      for (const successor of stretches[index].successors) {
        const joined = atStart[successor] | words;
        isPending[successor] ||= joined !== atStart[successor];
        atStart[successor] = joined;
      }
    }
  }
}

/** So many words, from the one with this index. */
export function wordsAt(index: number, count = 1): Words {
  return ((1n << BigInt(count)) - 1n) << BigInt(index);
}

/** The indices of the words, upward. The set must be finite. */
export function indicesOf(words: Words): number[] {
  const digits = words.toString(2);
  const indices: number[] = [];
  for (let at = digits.indexOf("1"); at >= 0; at = digits.indexOf("1", at + 1)) indices.push(digits.length - 1 - at);
  return indices.reverse();
}

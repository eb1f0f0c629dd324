/** The piece of source that is pointed at, and what answers to it. */
import type { Linked, Range } from "../model.js";
import { type Codec, numbersIn } from "./address.js";

export interface Focus {
  readonly item: Linked;
  /** The pane that the user is in, which must not scroll away under them. */
  readonly from: object | undefined;
  /** A click holds the focus while the pointer moves on. */
  readonly isPinned: boolean;
}

/** Only a pin stands in the address, as `range:whole:uses:calls`. */
export const PIN: Codec<Focus | undefined> = {
  read(text) {
    const [[range], [whole] = [], uses, calls] = text.split(":").map((part) => {
      const numbers = numbersIn(part);
      return numbers.flatMap((end, at): Range[] =>
        at % 2 === 1 && numbers[at - 1] <= end ? [[numbers[at - 1], end]] : [],
      );
    });
    return range && { item: { range, whole, uses, calls }, from: undefined, isPinned: true };
  },
  write(focus) {
    if (!focus?.isPinned) return "";
    const { range, whole, uses = [], calls = [] } = focus.item;
    const lists = [range ? [range] : [], whole ? [whole] : [], uses, calls];
    return lists
      .map((list) => list.map((each) => each.join("-")).join())
      .join(":")
      .replace(/:+$/, "");
  },
};

export function contains(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

/** In the panes of concrete syntax a keyword is only itself. */
export function targetOf(focus: Focus | undefined, isConcrete = false): Range | undefined {
  return (isConcrete ? undefined : focus?.item.whole) ?? focus?.item.range;
}

/**
 * The indices of the items that answer to a target: the symbol that it names, else those that lie within it, else the
 * smallest that hold it. So a `+` lights the instructions of its sum, and a loop all of its own. Inlined code lies both
 * where it was written and at its call.
 */
export function litAmong(items: readonly Linked[], target: Range | undefined): Set<number> {
  if (target === undefined) return new Set();
  const named: number[] = [];
  const within: number[] = [];
  let holders: number[] = [];
  let smallest = Number.POSITIVE_INFINITY;
  const consider = (range: Range, index: number): void => {
    const length = range[1] - range[0];
    if (contains(target, range)) {
      if (length > 0 || target[0] === target[1]) within.push(index);
    } else if (contains(range, target) && length <= smallest) {
      if (length < smallest) holders = [];
      holders.push(index);
      smallest = length;
    }
  };
  items.forEach(({ range, uses, calls }, index) => {
    if (uses?.some((use) => use[0] === target[0] && use[1] === target[1])) named.push(index);
    if (range !== undefined) consider(range, index);
    for (const call of calls ?? []) consider(call, index);
  });
  return new Set(named.length > 0 ? named : within.length > 0 ? within : holders);
}

/** Where a pane scrolls to when nothing is lit: the item of the same file whose source lies nearest. */
export function nearestAmong(items: readonly Linked[], target: Range, file: Range): number | undefined {
  let found: number | undefined;
  let least = Number.POSITIVE_INFINITY;
  items.forEach(({ range }, index) => {
    const distance = range !== undefined && contains(file, range) ? Math.abs(range[0] - target[0]) : least;
    if (distance < least) [found, least] = [index, distance];
  });
  return found;
}

/** What the panes share: the source that is pointed at, the pass that is shown, and whether library code is. */
import type { Linked, Range, View } from "../model.js";

/** A value that tells its watchers when it changes. */
export class Signal<T> {
  readonly #watchers: ((value: T) => void)[] = [];
  #value: T;

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set value(value: T) {
    if (value === this.#value) return;
    this.#value = value;
    for (const watcher of this.#watchers) watcher(value);
  }

  /** Calls the watcher now too. */
  watch(watcher: (value: T) => void): void {
    this.#watchers.push(watcher);
    watcher(this.#value);
  }
}

export interface Focus {
  readonly item: Linked;
  /** The pane that the pointer is in, which must not scroll away under it. */
  readonly from: object | undefined;
  /** A click holds the focus while the pointer moves on. */
  readonly isPinned: boolean;
}

export class State {
  readonly focus = new Signal<Focus | undefined>(undefined);
  readonly pass: Signal<number>;
  readonly showsLibrary = new Signal(false);

  constructor(readonly view: View) {
    this.pass = new Signal((view.passes?.names.length ?? 1) - 1);
  }

  point(item: Linked, from: object): void {
    const focus = this.focus.value;
    if (item.range === undefined || focus?.isPinned || focus?.item === item) return;
    this.focus.value = { item, from, isPinned: false };
  }

  /** Pinning what is pinned already lets it go. */
  pin(item: Linked, from?: object): void {
    const focus = this.focus.value;
    const isRelease = focus?.isPinned && focus.item === item;
    this.focus.value = item.range === undefined ? undefined : { item, from, isPinned: !isRelease };
  }

  /** Makes an element stand for an item. */
  link(target: Element, item: Linked, from: object): void {
    target.addEventListener("mousemove", () => this.point(item, from));
    target.addEventListener("click", () => this.pin(item, from));
  }
}

export function contains(outer: Range, inner: Range): boolean {
  return outer[0] <= inner[0] && inner[1] <= outer[1];
}

/**
 * The indices of the items that answer to the focus: the symbol that it names, else those that lie within it, else
 * the smallest that hold it. So a `+` lights the instructions of its sum, and a loop all of its own.
 */
export function litAmong(items: readonly Linked[], focus: Focus | undefined): Set<number> {
  const target = focus?.item.range;
  if (target === undefined) return new Set();
  const named: number[] = [];
  const within: number[] = [];
  let holders: number[] = [];
  let smallest = Number.POSITIVE_INFINITY;
  items.forEach(({ range, uses }, index) => {
    if (uses?.some((use) => use[0] === target[0] && use[1] === target[1])) named.push(index);
    if (range === undefined) return;
    const length = range[1] - range[0];
    if (contains(target, range)) {
      if (length > 0 || target[0] === target[1]) within.push(index);
    } else if (contains(range, target) && length <= smallest) {
      if (length < smallest) holders = [];
      holders.push(index);
      smallest = length;
    }
  });
  return new Set(named.length > 0 ? named : within.length > 0 ? within : holders);
}

/** Where a pane should scroll to: the first item that is lit, else the one whose source lies nearest the focus. */
export function indexToReveal(items: readonly Linked[], focus: Focus | undefined): number | undefined {
  const target = focus?.item.range;
  if (target === undefined) return undefined;
  let [found] = litAmong(items, focus);
  if (found !== undefined) return found;
  let least = Number.POSITIVE_INFINITY;
  items.forEach(({ range }, index) => {
    const distance = range === undefined ? least : Math.abs(range[0] - target[0]);
    if (distance < least) [found, least] = [index, distance];
  });
  return found;
}

/** The body of a pane, and the controls that go in its title bar. */
export interface Content {
  readonly body: HTMLElement;
  readonly tools?: readonly HTMLElement[];
}

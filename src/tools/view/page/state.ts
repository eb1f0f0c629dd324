/** What the panes share: the compilation, the file and the pass that are shown, and the source that is pointed at. */
import { batch, computed, type ReadonlySignal, type Signal, signal } from "@preact/signals-core";
import type { FileView, Linked, Passes, Range, View } from "../model.js";
import { type Address, FLAG, TEXT } from "./address.js";
import { contains, type Focus, nearestAmong, PIN } from "./focus.js";

const NO_PASSES: Passes = { names: [], purposes: {}, functions: [] };

export function extentOf({ start, text }: FileView): Range {
  return [start, start + text.length];
}

export class State {
  /** In the playground there is none at first, and then a new one after each edit. */
  readonly view = signal<View | undefined>(undefined);
  readonly path: Signal<string>;
  readonly file: ReadonlySignal<FileView | undefined>;
  readonly passes: ReadonlySignal<Passes>;
  /** Each pass's name, with a number if it ran before. Unlike its index, that outlasts an edit. */
  readonly #passKeys: ReadonlySignal<string[]>;
  readonly #passKey: Signal<string>;
  readonly pass: ReadonlySignal<number>;
  readonly focus: Signal<Focus | undefined>;
  readonly showsLibrary: Signal<boolean>;
  readonly showsChanges: Signal<boolean>;
  /** Counts the rearrangements of the panes, after which what is lit must be brought into sight again. */
  readonly layouts = signal(0);

  constructor(
    readonly address: Address,
    firstPath: string,
  ) {
    this.path = address.setting("file", firstPath, TEXT);
    this.focus = address.setting("pin", undefined, PIN);
    this.showsLibrary = address.setting("library", false, FLAG);
    this.showsChanges = address.setting("changes", true, FLAG);
    this.#passKey = address.setting("pass", "result", TEXT);
    this.file = computed(() => this.view.value?.files.find(({ path }) => path === this.path.value));
    this.passes = computed(() => this.view.value?.passes ?? NO_PASSES);
    this.#passKeys = computed(() =>
      this.passes.value.names.map((name, at, names) => {
        const earlier = names.slice(0, at).filter((other) => other === name).length;
        return name.replaceAll(" ", "-") + (earlier > 0 ? `.${earlier + 1}` : "");
      }),
    );
    this.pass = computed(() => {
      const at = this.#passKeys.value.indexOf(this.#passKey.value);
      return at < 0 ? this.#passKeys.value.length - 1 : at;
    });
  }

  goToPass(pass: number): void {
    this.#passKey.value = this.#passKeys.peek()[pass];
  }

  fileAt(range: Range | undefined): FileView | undefined {
    return range && this.view.peek()?.files.find((file) => contains(extentOf(file), range));
  }

  /** The first item that is lit, else the nearest. */
  indexToReveal(items: readonly Linked[], lit: ReadonlySet<number>, target: Range | undefined): number | undefined {
    const [first] = lit;
    const file = this.fileAt(target);
    return first ?? (target && file && nearestAmong(items, target, extentOf(file)));
  }

  /** The pointer is over an item. */
  point(item: Linked, from: object): void {
    const focus = this.focus.peek();
    if (item.range === undefined || focus?.isPinned || focus?.item === item) return;
    this.focus.value = { item, from, isPinned: false };
  }

  /** The cursor has come to an item, and takes the pin along if there is one. */
  moveTo(item: Linked, from?: object): void {
    if (item.range !== undefined) this.#go({ item, from, isPinned: this.focus.peek()?.isPinned ?? false });
  }

  pin(item: Linked, from?: object): void {
    this.#go(item.range === undefined ? undefined : { item, from, isPinned: true });
  }

  /** Pinning what is pinned already lets it go. */
  togglePin(item: Linked, from?: object): void {
    const focus = this.focus.peek();
    if (focus?.isPinned && focus.item === item) this.focus.value = { item, from, isPinned: false };
    else this.pin(item, from);
  }

  /** Unlike pointing, this may open another file. */
  #go(focus: Focus | undefined): void {
    batch(() => {
      this.focus.value = focus;
      this.path.value = this.fileAt(focus?.item.range)?.path ?? this.path.peek();
    });
  }
}

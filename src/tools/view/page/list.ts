/** Scrolling lists of rows of one height. Only the rows in sight exist, so a list may be of any length. */
import type { Linked } from "../model.js";
import { element } from "./dom.js";
import { indexToReveal, litAmong, type State } from "./state.js";

/** As in style.css. */
const ROW_HEIGHT = 20;
const SPARE_ROWS = 8;

export class VirtualList {
  readonly #rows = element("div", "rows");
  readonly #extent = element("div", "extent", this.#rows);
  readonly body = element("div", "list", this.#extent);
  #count = 0;
  /** A row to scroll to once the list has a size. */
  #wanted: number | undefined;

  constructor(readonly renderRow: (index: number) => HTMLElement) {
    this.body.tabIndex = 0;
    this.body.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => (this.#wanted === undefined ? this.draw() : this.reveal(this.#wanted))).observe(this.body);
  }

  set count(count: number) {
    this.#count = count;
    this.#extent.style.height = `${(count + 1) * ROW_HEIGHT}px`;
  }

  /** Scrolls to the row, unless it is in sight. */
  reveal(index: number): void {
    const { scrollTop, clientHeight } = this.body;
    this.#wanted = clientHeight === 0 ? index : undefined;
    const top = index * ROW_HEIGHT;
    if (top < scrollTop || top + 2 * ROW_HEIGHT > scrollTop + clientHeight) {
      this.body.scrollTop = top - clientHeight / 3;
    }
    this.draw();
  }

  draw(): void {
    const { scrollTop, clientHeight } = this.body;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const end = Math.min(this.#count, Math.ceil((scrollTop + clientHeight) / ROW_HEIGHT) + SPARE_ROWS);
    this.#rows.style.top = `${first * ROW_HEIGHT}px`;
    this.#rows.replaceChildren(...Array.from({ length: end - first }, (_, offset) => this.renderRow(first + offset)));
  }
}

/** A list whose rows light up with the focus, and take it when they are pointed at. */
export class LinkedList<Item extends Linked> {
  readonly list: VirtualList;
  #items: readonly Item[] = [];
  #lit = new Set<number>();

  constructor(
    readonly state: State,
    renderItem: (item: Item, index: number) => HTMLElement,
  ) {
    this.list = new VirtualList((index) => {
      const row = renderItem(this.#items[index], index);
      row.classList.add("row");
      row.classList.toggle("lit", this.#lit.has(index));
      state.link(row, this.#items[index], this);
      return row;
    });
    state.focus.watch(() => this.#light());
  }

  show(items: readonly Item[]): HTMLElement {
    this.#items = items;
    this.list.count = items.length;
    this.#light();
    return this.list.body;
  }

  #light(): void {
    const focus = this.state.focus.value;
    this.#lit = litAmong(this.#items, focus);
    const index = focus?.from === this ? undefined : indexToReveal(this.#items, focus);
    if (index === undefined) this.list.draw();
    else this.list.reveal(index);
  }
}

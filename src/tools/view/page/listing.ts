/** Rows of text that light up with the focus, and take it when they are pointed at. Most panes are one. */
import { RangeSetBuilder } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, type KeyBinding, keymap } from "@codemirror/view";
import { type ReadonlySignal, untracked } from "@preact/signals-core";
import type { Linked } from "../model.js";
import { type Focus, litAmong, targetOf } from "./focus.js";
import type { Content, Context } from "./pane.js";
import { isCursorMove, mark, onPointer, READ_ONLY, replaceText, reveal, searchText, textNamed } from "./text.js";

export interface Word {
  /** Its classes in the style sheet. */
  readonly style: string;
  readonly text: string;
}

export function word(style: string, text: string): Word {
  return { style, text };
}

export interface Rows<Item> {
  readonly name: string;
  readonly items: ReadonlySignal<readonly Item[]>;
  wordsOf(item: Item, index: number): readonly Word[];
  styleOf?(item: Item, index: number): string;
  /** They stand for tokens, or for what the parser made of them. */
  readonly isConcrete?: boolean;
  /** Where to scroll when the items have changed, if not to the focus. */
  rowToShow?(items: readonly Item[], lit: ReadonlySet<number>): number | undefined;
  /** A row was clicked, or the cursor came to it. Tells whether that was all, and the focus is to stay. */
  onChoose?(item: Item, index: number, clicked: Element | undefined): boolean;
  readonly keys?: readonly KeyBinding[];
}

/** Of a row that is brought into sight, so many characters should be. */
const LEAD = 28;

export class Listing<Item extends Linked> {
  readonly view: EditorView;
  #items: readonly Item[] = [];
  #lit = new Set<number>();

  constructor(
    { state, watch }: Context,
    private readonly rows: Rows<Item>,
  ) {
    const choose = (at: number, clicked: Element | undefined, act: (item: Item) => void): boolean => {
      const index = this.#indexAt(at);
      const item = this.#items.at(index);
      if (item !== undefined && !rows.onChoose?.(item, index, clicked)) act(item);
      return true;
    };
    const pin = (item: Item): void => state.togglePin(item, this);
    const pinAtCursor = (): boolean => choose(this.view.state.selection.main.head, undefined, pin);
    this.view = new EditorView({
      extensions: [
        keymap.of([...(rows.keys ?? []), { key: "Enter", run: pinAtCursor }, { key: "Space", run: pinAtCursor }]),
        READ_ONLY,
        textNamed(rows.name),
        EditorView.editorAttributes.of({ class: "listing" }),
        EditorView.decorations.of((view) => this.#decorate(view)),
        onPointer(
          (at) => state.point(this.#items[this.#indexAt(at)] ?? {}, this),
          (at, { target }) => choose(at, target as Element, pin),
        ),
        EditorView.updateListener.of((update) => {
          const { head } = update.state.selection.main;
          const isNewRow = () => this.#indexAt(head) !== this.#indexAt(update.startState.selection.main.head);
          if (isCursorMove(update) && isNewRow()) choose(head, undefined, (item) => state.moveTo(item, this));
        }),
      ],
    });

    let seen: { focus?: Focus | undefined; layouts?: number } = {};
    watch(() => {
      const [items, focus, layouts] = [rows.items.value, state.focus.value, state.layouts.value];
      untracked(() => {
        const target = targetOf(focus, rows.isConcrete);
        const [hasNewItems, isMoved] = [items !== this.#items, layouts !== seen.layouts];
        this.#items = items;
        this.#lit = litAmong(items, target);
        if (hasNewItems) replaceText(this.view, items.map((_, index) => this.#textOf(index)).join("\n"));
        else this.redraw();
        const isAway = isMoved || (focus?.from !== this && (hasNewItems || focus !== seen.focus));
        const wanted = hasNewItems || isMoved ? rows.rowToShow?.(items, this.#lit) : undefined;
        const index = wanted ?? (isAway ? state.indexToReveal(items, this.#lit, target) : undefined);
        if (index !== undefined) this.reveal(index);
        seen = { focus, layouts };
      });
    });
  }

  get content(): Content {
    return { body: this.view.dom, search: (text) => searchText(this.view, text) };
  }

  /** The row that the cursor is in. */
  get cursor(): number {
    return this.#indexAt(this.view.state.selection.main.head);
  }

  redraw(): void {
    this.view.dispatch({});
  }

  /** The cursor comes along, so that the keys go on from here. */
  reveal(index: number): void {
    const { from, to, text } = this.view.state.doc.line(index + 1);
    const start = from + Math.max(0, text.search(/\S/));
    if (this.view.state.selection.main.empty && this.cursor !== index)
      this.view.dispatch({ selection: { anchor: start } });
    // A row that is barely indented is shown from its margin.
    reveal(this.view, start - from < LEAD / 2 ? from : start, Math.min(to, start + LEAD));
  }

  #indexAt(offset: number): number {
    const { doc } = this.view.state;
    return doc.lineAt(Math.min(offset, doc.length)).number - 1;
  }

  #textOf(index: number): string {
    let text = "";
    for (const each of this.rows.wordsOf(this.#items[index], index)) text += each.text;
    return text.replace(/[\r\n]/g, "↵");
  }

  #decorate({ state: { doc }, viewport }: EditorView): DecorationSet {
    const builder = new RangeSetBuilder<Decoration>();
    const last = Math.min(doc.lineAt(viewport.to).number, this.#items.length);
    for (let number = doc.lineAt(viewport.from).number; number <= last; number++) {
      const [{ from, to }, index] = [doc.line(number), number - 1];
      const item = this.#items[index];
      const style = `row ${this.rows.styleOf?.(item, index) ?? ""}${this.#lit.has(index) ? " lit" : ""}`;
      builder.add(from, from, Decoration.line({ class: style }));
      let at = from;
      for (const { style, text } of this.rows.wordsOf(item, index)) {
        const end = Math.min(at + text.length, to);
        if (style !== "" && end > at) builder.add(at, end, mark(style));
        at = end;
      }
    }
    return builder.finish();
  }
}

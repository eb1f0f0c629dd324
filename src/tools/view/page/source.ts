/** The text of the chosen file, in colour, with what is lit and what is wrong. The playground makes it an editor. */
import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import { EditorSelection, type EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  highlightSpecialChars,
  layer,
  lineNumbers,
  RectangleMarker,
} from "@codemirror/view";
import { computed, effect, type ReadonlySignal, signal, untracked } from "@preact/signals-core";
import type { FileView, Lexed, Linked, Place, Problem, Range } from "../model.js";
import { button, element, prose } from "./dom.js";
import { contains } from "./focus.js";
import { extentOf, type State } from "./state.js";
import { isCursorMove, mark, onPointer, reveal, textNamed } from "./text.js";

const setColours = StateEffect.define<DecorationSet>();

/** Between an edit and the lexer's answer, the old colours move with the text. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, { effects, changes }) => effects.find((each) => each.is(setColours))?.value ?? old.map(changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Source {
  readonly view = new EditorView();
  readonly extensions: Extension;
  /** The chosen file as the panes know it, unless it has been edited since. */
  readonly file: ReadonlySignal<FileView | undefined>;
  readonly #text = signal("");

  constructor(private readonly state: State) {
    this.file = computed(() => {
      const [file, text] = [state.file.value, this.#text.value];
      // The compiler ends the last line.
      return file?.text === text || file?.text === `${text}\n` ? file : undefined;
    });
    const pinLine = (_: EditorView, { from, to }: { from: number; to: number }): boolean => {
      const start = this.file.peek()?.start;
      if (start !== undefined) state.pin({ range: [start + from, start + to] }, this);
      return true;
    };
    this.extensions = [
      textNamed("Source"),
      lineNumbers({ domEventHandlers: { click: pinLine } }),
      highlightSpecialChars(),
      colours,
      // Beneath the text, so that the elements under the pointer stay as they are.
      layer({ above: false, update: () => true, markers: (view) => this.#light(view) }),
      onPointer(
        (at) => state.point(this.#tokenAt(at), this),
        (at) => state.togglePin(this.#tokenAt(at), this),
      ),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) this.#text.value = update.state.doc.toString();
        else if (isCursorMove(update)) state.moveTo(this.itemAtCursor(), this);
      }),
    ];
    effect(() => {
      const [focus, file] = [state.focus.value, this.file.value];
      void state.layouts.value;
      untracked(() => {
        const [place] = this.#local(file, [focus?.item.range, ...(focus?.item.calls ?? [])]);
        if (place !== undefined && focus?.from !== this) this.#reveal(...place);
        else this.view.dispatch({});
      });
    });
  }

  /** The state must have been made with `extensions`. */
  show(editorState: EditorState): void {
    this.view.setState(editorState);
    this.#text.value = editorState.doc.toString();
  }

  /** `start` is that of the file, if the ranges count from elsewhere. */
  colour({ tokens, comments }: Lexed, start = 0): void {
    const { length } = this.view.state.doc;
    const pieces = [...tokens, ...comments.map((range) => ({ range, colour: "comment" }))];
    const ranges = pieces.flatMap(({ range, colour }) => {
      const [from, to] = [range[0] - start, Math.min(range[1] - start, length)];
      return from < to ? mark(colour).range(from, to) : [];
    });
    this.view.dispatch({ effects: setColours.of(Decoration.set(ranges, true)) });
  }

  /** Underlines those that lie in the chosen file. */
  underline(problems: readonly Problem[]): void {
    const { length } = this.view.state.doc;
    const diagnostics = problems.flatMap(({ severity, place, message, hints }): Diagnostic[] => {
      if (place?.path !== this.state.path.peek()) return [];
      const renderMessage = () =>
        element("div", "", ...[message, ...hints].map((line) => element("div", "", ...prose(line))));
      const [from, to] = [Math.min(place.start, length), Math.min(place.end, length)];
      return [{ from, to, severity: severity === "note" ? "info" : severity, message, renderMessage }];
    });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
  }

  /** Opens the file at a place, with the cursor there, and has the panes follow. */
  goTo({ path, start, end }: Place): void {
    this.state.path.value = path;
    const { length } = this.view.state.doc;
    this.view.dispatch({ selection: { anchor: Math.min(start, length) } });
    this.#reveal(start, end);
    const base = this.file.peek()?.start;
    if (base === undefined) return;
    const item: Linked = end > start ? { range: [base + start, base + end] } : this.itemAtCursor();
    this.state.moveTo(item);
  }

  /** A cursor right behind a token is on it too. */
  itemAtCursor(): Linked {
    const { head } = this.view.state.selection.main;
    const token = this.#tokenAt(head);
    return token.range === undefined ? this.#tokenAt(head - 1) : token;
  }

  /** Gives a keyboard and a finger a way to pin and to let go. */
  pinButton(): HTMLElement {
    const { state } = this;
    const toggle = button("Pin", () => {
      if (state.focus.peek()?.isPinned) state.focus.value = undefined;
      else state.pin(state.focus.peek()?.item ?? this.itemAtCursor(), this);
    });
    toggle.title = "A click keeps a piece lit, and Esc lets go";
    effect(() => {
      toggle.ariaPressed = String(state.focus.value?.isPinned ?? false);
    });
    return toggle;
  }

  #tokenAt(offset: number): Linked {
    const file = this.file.peek();
    const at = (file?.start ?? 0) + offset;
    return file?.tokens.find(({ range }) => range[0] <= at && at < range[1]) ?? {};
  }

  /** Those that lie in the file, as offsets into its text. */
  #local(file: FileView | undefined, ranges: readonly (Range | undefined)[]): Range[] {
    return ranges.flatMap((range): Range[] =>
      file && range && contains(extentOf(file), range) ? [[range[0] - file.start, range[1] - file.start]] : [],
    );
  }

  #reveal(start: number, end: number): void {
    const { doc } = this.view.state;
    const from = Math.min(start, doc.length);
    reveal(this.view, from, Math.min(end, doc.lineAt(from).to));
  }

  #light(view: EditorView): RectangleMarker[] {
    const { range, whole, uses = [], calls = [] } = this.state.focus.peek()?.item ?? {};
    const marked = (style: string, ranges: readonly (Range | undefined)[]): RectangleMarker[] =>
      this.#local(this.file.peek(), ranges).flatMap(([from, end]) => {
        const to = Math.min(end, view.state.doc.length);
        return from < to ? RectangleMarker.forRange(view, style, EditorSelection.range(from, to)) : [];
      });
    const named = uses.filter((use) => String(use) !== String(range));
    return [...marked("around", [whole, ...calls]), ...marked("lit", [range, ...named])];
  }
}

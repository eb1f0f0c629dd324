/** The source as an editor. Each file keeps its own cursor and history. */
import { defaultKeymap, history, historyKeymap, indentWithTab, isolateHistory } from "@codemirror/commands";
import { bracketMatching, getIndentUnit, indentOnInput, indentService, indentUnit } from "@codemirror/language";
import { lintKeymap } from "@codemirror/lint";
import { openSearchPanel, search } from "@codemirror/search";
import { EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { effect, untracked } from "@preact/signals-core";
import { extensionOf } from "../../../source/paths.js";
import type { Fix } from "../../view/page/problems.js";
import type { Source } from "../../view/page/source.js";
import type { State } from "../../view/page/state.js";
import { isSource, type Request, type TextFile } from "../model.js";
import { assistance } from "./assistance.js";
import { afterPause, type Remote } from "./remote.js";
import type { Work } from "./work.js";

/** Long enough that the next key ends it, rather than time. */
const TAB_LEAVES_MILLISECONDS = 3_600_000;

/** A line is indented as the one before, and deeper if that opens a block. */
const indentation = indentService.of((context, position) => {
  const { text, from } = context.lineAt(position, 1);
  let above = context.lineAt(position, -1);
  if (above.from === from && from === 0) return 0;
  if (above.from === from) above = context.lineAt(from - 1, -1);
  while (above.text.trim() === "" && above.from > 0 && context.simulatedBreak === null)
    above = context.lineAt(above.from - 1);
  const steps = Number(/([{[(:]|=>)\s*$/.test(above.text)) - Number(/^\s*[}\])]/.test(text));
  return Math.max(0, context.countColumn(above.text, above.text.search(/\S|$/)) + steps * getIndentUnit(context.state));
});

/** Left to itself, Chromium takes many seconds to type over a selected line of a thousand coloured tokens. */
const typingOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

export class Editor {
  readonly #resting = new Map<string, EditorState>();
  #path = "";
  readonly #recolour: () => void;

  constructor(
    private readonly state: State,
    private readonly source: Source,
    private readonly work: Work,
    private readonly compiler: Remote,
    private readonly request: () => Request,
  ) {
    const lex = async () => (isSource(this.#path) ? compiler.ask("lex", this.#file) : undefined);
    this.#recolour = afterPause(0, lex, (lexed) => lexed && source.colour(lexed));
    let openings = -1;
    effect(() => {
      const [{ files }, wanted] = [work.program.value, state.path.value];
      const isNew = openings !== work.openings.value;
      openings = work.openings.value;
      const file = files.find(({ path }) => path === wanted) ?? files[0];
      untracked(() => {
        if (isNew || file.path !== this.#path) this.#show(file, isNew);
        state.path.value = file.path;
      });
    });

    // Tab indents, but not for someone who has come by Tab and is only passing through.
    const { view } = source;
    addEventListener(
      "keydown",
      ({ key }) => key === "Tab" && !view.hasFocus && view.setTabFocusMode(TAB_LEAVES_MILLISECONDS),
    );
    view.dom.addEventListener("pointerdown", () => view.setTabFocusMode(false));
  }

  /** Gives the reason if it cannot. */
  async format(): Promise<string | undefined> {
    if (extensionOf(this.#path) !== ".ul") return "Only ulp has a formatter.";
    const { view } = this.source;
    const { doc } = view.state;
    const text = await this.compiler.ask("format", this.#file);
    if (text === undefined) return "A file with a syntax error cannot be formatted.";
    if (view.state.doc === doc)
      view.dispatch({
        changes: changesOfSpace(doc, text),
        annotations: isolateHistory.of("full"),
        scrollIntoView: true,
      });
    return undefined;
  }

  applyFix({ edits }: Fix): void {
    const { view } = this.source;
    for (const path of new Set(edits.map((edit) => edit.path))) {
      this.state.path.value = path;
      const { length } = view.state.doc;
      const changes = edits
        .filter((edit) => edit.path === path)
        .map(({ start, end, text }) => ({ from: Math.min(start, length), to: Math.min(end, length), insert: text }));
      view.dispatch({
        changes,
        selection: { anchor: Math.min(...changes.map(({ from }) => from)) },
        scrollIntoView: true,
      });
    }
    view.focus();
  }

  get #file(): TextFile {
    return { path: this.#path, text: this.source.view.state.doc.toString() };
  }

  #show({ path, text }: TextFile, isNewProgram: boolean): void {
    if (isNewProgram) this.#resting.clear();
    else this.#resting.set(this.#path, this.source.view.state);
    this.#path = path;
    const rested = this.#resting.get(path);
    this.source.show(
      rested?.doc.toString() === text ? rested : EditorState.create({ doc: text, extensions: this.#extensions() }),
    );
    this.#recolour();
  }

  #extensions(): Extension {
    const isPython = extensionOf(this.#path) === ".py";
    const language = { commentTokens: { line: isPython ? "#" : "//" }, indentOnInput: /^\s*\}$/ };
    return [
      extensionOf(this.#path) === ".ul" ? assistance(this.compiler, () => [this.request(), this.#path]) : [],
      this.source.extensions,
      history(),
      typingOverSelection,
      bracketMatching(),
      indentation,
      indentOnInput(),
      indentUnit.of(isPython ? "    " : "  "),
      search({ top: true }),
      EditorState.languageData.of(() => [language]),
      // The page has Ctrl+Enter run the program.
      keymap.of([
        { key: "Mod-h", run: openSearchPanel, preventDefault: true },
        ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
        ...historyKeymap,
        ...lintKeymap.filter(({ key }) => key === "F8"),
        indentWithTab,
      ]),
      EditorView.contentAttributes.of({ "aria-description": "Tab indents. Press Escape and then Tab to leave." }),
      EditorView.updateListener.of(({ docChanged, startState }) => docChanged && this.#edited(startState)),
    ];
  }

  #edited(before: EditorState): void {
    const edited = this.#file;
    this.state.focus.value = undefined;
    const files = this.work.program.peek().files.map((file) => (file.path === edited.path ? edited : file));
    if (this.work.change({ files })) this.#recolour();
    else queueMicrotask(() => this.source.show(before));
  }
}

/** Formatting changes only white space. Changing no more than that lets the cursor stay with its token. */
function changesOfSpace(doc: Text, text: string): { from: number; to: number; insert: string }[] {
  const changes = [];
  const old = doc.toString();
  const [before, after] = [/\s*/y, /\s*/y];
  for (let [from, at] = [0, 0]; from <= old.length; ) {
    [before.lastIndex, after.lastIndex] = [from, at];
    const [gap, insert] = [before.exec(old)?.[0] ?? "", after.exec(text)?.[0] ?? ""];
    if (gap !== insert) changes.push({ from, to: from + gap.length, insert });
    [from, at] = [from + gap.length + 1, at + insert.length + 1];
  }
  return changes;
}

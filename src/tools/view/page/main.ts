/** The page of `ulpc view`: one compilation, with its source to read. */
import { EditorState } from "@codemirror/state";
import { keymap } from "@codemirror/view";
import { effect, untracked } from "@preact/signals-core";
import { visible } from "../../../source/unicode.js";
import type { View } from "../model.js";
import { Address } from "./address.js";
import { checkbox, element, pageData, select, setChoices, span } from "./dom.js";
import { Pane } from "./pane.js";
import { Problems } from "./problems.js";
import { Source } from "./source.js";
import { State } from "./state.js";
import { READ_ONLY, searchText } from "./text.js";
import { Workbench } from "./workbench.js";

function usualStages({ assembly, files }: View): string[] {
  if (assembly !== undefined) return ["ast", "ir", "assembly"];
  const isParsed = files.every(({ repairs, parseTree }) => repairs.length === 0 && parseTree[0].label !== "INVALID");
  return isParsed ? ["ast", "scopes", "types"] : ["tokens", "parser", "parse-tree"];
}

function sourcePane(state: State, source: Source, { files, problems }: View): Pane {
  const pin = (): boolean => {
    state.togglePin(source.itemAtCursor(), source);
    return true;
  };
  const keys = keymap.of(["Enter", "Space"].map((key) => ({ key, run: pin })));
  const choice = select("File", (index) => {
    state.path.value = files[index].path;
  });
  choice.hidden = files.length === 1;
  effect(() => {
    const file = state.file.value;
    untracked(() => {
      if (file === undefined) {
        state.path.value = files[0].path;
        return;
      }
      source.show(EditorState.create({ doc: file.text, extensions: [keys, READ_ONLY, source.extensions] }));
      source.colour(file, file.start);
      source.underline(problems);
      setChoices(
        choice,
        files.map(({ path }) => visible(path)),
        files.indexOf(file),
      );
    });
  });

  const advice = span("advice");
  effect(() => {
    const focus = state.focus.value;
    const other = state.fileAt(focus?.item.range)?.path ?? state.path.value;
    const usual = focus?.isPinned ? "Esc lets go" : "Point to follow, click to pin";
    advice.textContent = other === state.path.value ? usual : `In ${visible(other)}`;
  });
  const list = new Problems(source);
  list.show(problems);
  const pane = new Pane("Source");
  const body = element("div", "stack", source.view.dom, list.list);
  pane.fill({ body, tools: [choice, advice, source.pinButton()], search: (text) => searchText(source.view, text) });
  return pane;
}

function start(view: View): void {
  const [{ path }] = view.files;
  const state = new State(new Address(), path);
  const isOpenedAnew = state.focus.value === undefined && state.path.value === path;
  state.view.value = view;
  const source = new Source(state);
  const pane = sourcePane(state, source, view);
  const error = view.problems.find(({ severity, place }) => severity === "error" && place)?.place;
  if (error && isOpenedAnew) source.goTo(error);

  const workbench = new Workbench(state, { source: pane, usual: usualStages(view) });
  const name = element("h1", "", span("brand", "ulpc"), span("subject", visible(path)));
  const library = checkbox("Standard library", state.showsLibrary);
  document.title = `${visible(path)} · ulpc view`;
  document.body.append(element("header", "top", name, workbench.bar, library), workbench.main);
  workbench.start();
}

start(pageData() as View);

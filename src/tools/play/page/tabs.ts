/** A tab for each file if there are several, and the dialog that adds, renames or deletes one. */
import { batch, computed, effect } from "@preact/signals-core";
import { extensionOf, parentOf } from "../../../source/paths.js";
import { visible } from "../../../source/unicode.js";
import { button, element, prose } from "../../view/page/dom.js";
import type { State } from "../../view/page/state.js";
import type { Program } from "../model.js";
import { showDialog } from "./dialog.js";
import type { Work } from "./work.js";

/** `old` is the file that is being renamed. */
function objectionTo(path: string, { files }: Program, old: string | undefined): string | undefined {
  if (!/^(\w[\w.@-]*\/)*\w[\w.-]*\.\w+$/.test(path)) {
    return "A name has letters, digits and `_`, with `/` after each folder, as in `geometry/shapes.ul`.";
  }
  const clashes = (other: string): boolean => `${other}/`.startsWith(`${path}/`) || path.startsWith(`${other}/`);
  return files.some((file) => file.path !== old && clashes(file.path)) ? `There is a \`${path}\` already.` : undefined;
}

/** Whether the program would have nothing left to build without it. */
function isNeeded(path: string, { entry, files }: Program): boolean {
  const inEntry = files.filter((file) => parentOf(file.path) === entry && extensionOf(file.path) === ".ul");
  return path === entry || files.length === 1 || (inEntry.length === 1 && inEntry[0].path === path);
}

function showFileDialog(state: State, work: Work, old: string | undefined): void {
  showDialog(old === undefined ? "New file" : "This file", (close) => {
    const program = work.program.peek();
    const input = element("input", "");
    Object.assign(input, { value: old ?? "", autofocus: true, spellcheck: false, autocapitalize: "off" });
    const advice = element("p", "", ...prose("A file `shapes.ul` is the module that `import shapes;` brings in."));
    advice.role = "status";
    const finish = (changes: Partial<Program>, path: string): void => {
      close();
      batch(() => {
        if (work.change(changes)) state.path.value = path;
      });
    };
    const others = program.files.filter(({ path }) => path !== old);
    const remove = button("Delete", () => confirm(`Delete ${old}?`) && finish({ files: others }, others[0].path));
    remove.hidden = old === undefined || isNeeded(old, program);
    const submit = element("button", "primary", old === undefined ? "Add" : "Rename");
    const form = element(
      "form",
      "",
      element("label", "", "Name", input),
      advice,
      element("footer", "", remove, submit),
    );
    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const typed = input.value.trim();
      const path = extensionOf(typed) === "" ? `${typed}.ul` : typed;
      const objection = objectionTo(path, program, old);
      advice.className = "wrong";
      advice.replaceChildren(...prose(objection ?? ""));
      if (objection !== undefined) return;
      const renamed = program.files.map((file) => (file.path === old ? { ...file, path } : file));
      const files = old === undefined ? [...others, { path, text: "" }] : renamed;
      finish({ files, entry: program.entry === old ? path : program.entry }, path);
    });
    return form;
  });
}

export function fileTabs(state: State, work: Work): { tabs: HTMLElement; tools: HTMLElement[] } {
  const tabs = element("div", "tabs");
  Object.assign(tabs, { role: "group", ariaLabel: "Files" });
  // As one text, so that typing does not make the tabs anew.
  const paths = computed(() => JSON.stringify(work.program.value.files.map(({ path }) => path)));
  effect(() => {
    const made = (JSON.parse(paths.value) as string[]).map((path) => {
      const tab = button(visible(path), () => {
        state.path.value = path;
      });
      return { path, tab };
    });
    tabs.replaceChildren(...made.map(({ tab }) => tab));
    tabs.hidden = made.length === 1;
    return effect(() => {
      for (const { path, tab } of made) tab.ariaPressed = String(path === state.path.value);
      tabs.querySelector('[aria-pressed="true"]')?.scrollIntoView({ block: "nearest", inline: "nearest" });
    });
  });
  const add = button("+", () => showFileDialog(state, work, undefined), "New file");
  const alter = button("⋯", () => showFileDialog(state, work, state.path.peek()), "Rename or delete this file");
  return { tabs, tools: [add, alter] };
}

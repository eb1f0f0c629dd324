/** The page: a bar of the compiler's stages, each of which opens a pane beside the source. */
import type { View } from "../model.js";
import { assemblyPane, irPane } from "./code.js";
import { checkbox, element, span } from "./dom.js";
import { graphPane } from "./graph.js";
import { parserPane } from "./parser.js";
import { sourcePane } from "./source.js";
import { type Content, State } from "./state.js";
import { entriesPane, tokensPane } from "./tables.js";
import { treePane } from "./tree.js";

interface Stage {
  readonly title: string;
  /** Absent if errors stopped the compiler before it. */
  readonly build: (() => Content) | undefined;
}

function stagesOf(state: State): Stage[] {
  const { parseTree, ast, scopes, types, passes, assembly } = state.view;
  return [
    { title: "Tokens", build: () => tokensPane(state) },
    { title: "Parser", build: () => parserPane(state) },
    { title: "Parse tree", build: () => treePane(state, parseTree) },
    { title: "AST", build: () => treePane(state, ast) },
    { title: "Scopes", build: scopes && (() => entriesPane(state, scopes)) },
    { title: "Types", build: types && (() => entriesPane(state, types)) },
    { title: "IR", build: passes && (() => irPane(state, passes)) },
    { title: "Graph", build: passes && (() => graphPane(state, passes)) },
    { title: "NASM", build: assembly && (() => assemblyPane(state, assembly)) },
  ];
}

function fill(pane: HTMLElement, title: string, { body, tools = [] }: Content): void {
  pane.append(element("header", "", element("h2", "", title), element("div", "tools", ...tools)), body);
}

function newPane(title: string): HTMLElement {
  const pane = element("section", "pane");
  pane.ariaLabel = title;
  return pane;
}

/** A pane is built when it is first opened. */
function addStage({ title, build }: Stage, isOpen: boolean, bar: HTMLElement, panes: HTMLElement): void {
  const toggle = element("button", "", title);
  const pane = newPane(title);
  bar.append(toggle);
  panes.append(pane);
  const setOpen = (open: boolean): void => {
    toggle.ariaPressed = String(open);
    pane.hidden = !open;
    if (open && build !== undefined && pane.childElementCount === 0) fill(pane, title, build());
  };
  toggle.disabled = build === undefined;
  if (toggle.disabled) toggle.title = "Errors stopped the compiler before this stage";
  toggle.addEventListener("click", () => {
    setOpen(toggle.ariaPressed === "false");
    pane.scrollIntoView({ inline: "nearest" });
  });
  setOpen(isOpen);
}

function start(view: View): void {
  const state = new State(view);
  document.title = `${view.path} · ulpc view`;
  const bar = element("nav", "");
  const source = newPane("Source");
  const panes = element("main", "", source);
  const library = checkbox("Runtime and imports", false, (isChecked) => {
    state.showsLibrary.value = isChecked;
  });
  const advice = span("advice");
  const name = element("h1", "", span("brand", "ulpc"), view.path);
  document.body.append(element("header", "top", name, bar, library), panes);
  fill(source, "Source", { ...sourcePane(state), tools: [advice] });

  const opened = view.assembly === undefined ? ["Parse tree", "AST", "Scopes"] : ["AST", "IR", "NASM"];
  for (const stage of stagesOf(state)) addStage(stage, opened.includes(stage.title), bar, panes);

  state.focus.watch((focus) => {
    advice.textContent = focus?.isPinned ? "Pinned. Esc lets go." : "Point to follow, click to pin.";
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") state.focus.value = undefined;
  });
}

start(JSON.parse(document.getElementById("view")?.textContent ?? "") as View);

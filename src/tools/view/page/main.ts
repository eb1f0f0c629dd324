/** The page: a bar of the compiler's stages, each of which opens a pane beside the source. */
import type { View } from "../model.js";
import { assemblyPane, irPane } from "./code.js";
import { checkbox, element, span } from "./dom.js";
import { graphPane } from "./graph.js";
import { DIALECTS } from "./highlight.js";
import { parserPane } from "./parser.js";
import { sourcePane } from "./source.js";
import { type Content, Signal, State } from "./state.js";
import { entriesPane, tokensPane } from "./tables.js";
import { treePane } from "./tree.js";

interface Stage {
  readonly title: string;
  /** Absent if errors stopped the compiler before it. */
  readonly build: (() => Content) | undefined;
}

function stagesOf(state: State): Stage[] {
  const { parseTree, ast, scopes, types, passes, assembly, dialect } = state.view;
  return [
    { title: "Tokens", build: () => tokensPane(state) },
    { title: "Parser", build: () => parserPane(state) },
    { title: "Parse tree", build: () => treePane(state, parseTree) },
    { title: "AST", build: () => treePane(state, ast) },
    { title: "Scopes", build: scopes && (() => entriesPane(state, scopes)) },
    { title: "Types", build: types && (() => entriesPane(state, types)) },
    { title: "IR", build: passes && (() => irPane(state, passes)) },
    { title: "Graph", build: passes && (() => graphPane(state, passes)) },
    { title: DIALECTS[dialect].title, build: assembly && (() => assemblyPane(state, assembly)) },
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

/** The open stages stand in the page's address, so that it looks the same when it is made anew and reloaded. */
function nameInAddress({ title }: Pick<Stage, "title">): string {
  return title.toLowerCase().replace(" ", "-");
}

function namesToOpen({ assembly, types, dialect }: View): string[] {
  if (location.hash !== "") return location.hash.slice(1).split(",");
  if (assembly !== undefined) return ["ast", "ir", nameInAddress(DIALECTS[dialect])];
  return types === undefined ? ["tokens", "parse-tree", "ast"] : ["ast", "scopes", "types"];
}

/** Up to three panes stand side by side, and more fill rows. A pane is built when it is first opened. */
function showStages(state: State, bar: HTMLElement, grid: HTMLElement): void {
  const stages = stagesOf(state);
  const names = namesToOpen(state.view);
  const opened = new Signal(stages.filter((stage) => stage.build && names.includes(nameInAddress(stage))));
  for (const stage of stages) {
    const { title, build } = stage;
    const toggle = bar.appendChild(element("button", "", title));
    const pane = grid.appendChild(newPane(title));
    toggle.disabled = build === undefined;
    if (toggle.disabled) toggle.title = "Errors stopped the compiler before this stage";
    toggle.addEventListener("click", () => {
      opened.value = stages.filter((each) => opened.value.includes(each) !== (each === stage));
      history.replaceState(null, "", `#${opened.value.map(nameInAddress).join(",")}`);
    });
    opened.watch((open) => {
      pane.hidden = !open.includes(stage);
      toggle.ariaPressed = String(!pane.hidden);
      grid.dataset.count = String(open.length);
      if (!pane.hidden && build !== undefined && pane.childElementCount === 0) fill(pane, title, build());
    });
  }
}

function start(view: View): void {
  const state = new State(view);
  document.title = `${view.path} · ulpc view`;
  const bar = element("nav", "");
  const source = newPane("Source");
  const grid = element("div", "stages");
  const library = checkbox("Runtime and imports", false, (isChecked) => {
    state.showsLibrary.value = isChecked;
  });
  const advice = span("advice");
  const name = element("h1", "", span("brand", "ulpc"), view.path);
  document.body.append(element("header", "top", name, bar, library), element("main", "", source, grid));
  fill(source, "Source", { ...sourcePane(state), tools: [advice] });

  showStages(state, bar, grid);

  state.focus.watch((focus) => {
    advice.textContent = focus?.isPinned ? "Pinned. Esc lets go." : "Point to follow, click to pin.";
  });
  document.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") state.focus.value = undefined;
  });
}

start(JSON.parse(document.getElementById("view")?.textContent ?? "") as View);

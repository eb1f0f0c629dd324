/** The panes that list code: the IR after a pass, and the assembly. */
import type { AssemblyPart, CodeLine, FunctionHistory, Passes } from "../model.js";
import { checkbox, element, span } from "./dom.js";
import { DIALECTS, highlight, IR, type Scheme } from "./highlight.js";
import { blocksAfter, type Change, passTools, shownFunctions, versionAt } from "./history.js";
import { LinkedList } from "./list.js";
import { type Content, Signal, type State } from "./state.js";

interface Row extends CodeLine {
  readonly change?: Change;
}

const BLANK: Row = { text: "" };

function codeList(state: State, scheme: Scheme): LinkedList<Row> {
  return new LinkedList<Row>(state, ({ text, change = "kept" }) =>
    element("div", `code ${change}`, ...highlight(text, scheme).map((word) => span(word.colour, word.text))),
  );
}

function rowsOf(func: FunctionHistory, pass: number): Row[] {
  const blocks = blocksAfter(func, pass);
  if (blocks.length === 0) return [];
  const [entry] = blocks;
  const whole = blocks.every(({ change }) => change === entry.change) ? entry.change : "kept";
  const body = blocks.flatMap(({ label, change, lines }): Row[] => [
    { text: `${label}:`, change },
    ...lines.map((line) => ({ ...line, text: `  ${line.text}` })),
  ]);
  return [
    { text: versionAt(func, pass)?.head ?? "", range: func.range, change: whole },
    ...body,
    { ...BLANK, change: whole },
  ];
}

export function irPane(state: State, passes: Passes): Content {
  const list = codeList(state, IR);
  const showsChanges = new Signal(true);
  const show = (): void => {
    const rows = shownFunctions(state, passes).flatMap((func) => rowsOf(func, state.pass.value));
    const marked = rows.map((row) => (row.text === "" ? BLANK : row));
    const plain = rows.filter(({ change }) => change !== "removed").map(({ text, range }) => ({ text, range }));
    list.show(showsChanges.value ? marked : plain);
  };
  for (const signal of [state.pass, state.showsLibrary, showsChanges]) signal.watch(show);
  const changes = checkbox("Changes", showsChanges.value, (isChecked) => {
    showsChanges.value = isChecked;
  });
  return { body: list.list.body, tools: [...passTools(state, passes), changes] };
}

export function assemblyPane(state: State, parts: readonly AssemblyPart[]): Content {
  const list = codeList(state, DIALECTS[state.view.dialect].scheme);
  state.showsLibrary.watch((showsLibrary) => {
    const lines = parts.filter(({ isOwn }) => isOwn || showsLibrary).flatMap((part) => part.lines);
    list.show(lines[0]?.text === "" ? lines.slice(1) : lines);
  });
  return { body: list.list.body };
}

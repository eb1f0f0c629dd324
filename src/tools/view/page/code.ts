/** The panes that list code: the IR after a pass, and the assembly. */
import { computed } from "@preact/signals-core";
import type { CodeLine, FunctionHistory } from "../model.js";
import { DIALECTS, highlight, IR } from "./highlight.js";
import { blocksAfter, type Change, indexToShow, shownFunctions, versionAt } from "./history.js";
import { Listing } from "./listing.js";
import type { Content, Context } from "./pane.js";
import { passTools } from "./stepping.js";

interface Row extends CodeLine {
  readonly change?: Change;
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
  return [{ text: versionAt(func, pass)?.head ?? "", range: func.range, change: whole }, ...body, { text: "" }];
}

export function irPane(context: Context): Content {
  const { state } = context;
  const items = computed((): Row[] => {
    const pass = state.pass.value;
    const rows = shownFunctions(state.passes.value, pass, state.showsLibrary.value).flatMap((func) =>
      rowsOf(func, pass),
    );
    if (state.showsChanges.value) return rows;
    return rows.filter(({ change }) => change !== "removed").map((row) => ({ ...row, change: "kept" }));
  });
  const listing = new Listing(context, {
    name: "IR",
    items,
    wordsOf: ({ text }) => highlight(text, IR),
    styleOf: ({ change = "kept" }) => change,
    rowToShow: (rows, lit) => indexToShow(rows, lit, state.focus.peek()?.isPinned ?? false),
  });
  return { ...listing.content, tools: passTools(context) };
}

export function assemblyPane(context: Context): Content {
  const { view, showsLibrary } = context.state;
  const items = computed(() => {
    const parts = view.value?.assembly?.filter(({ isOwn }) => isOwn || showsLibrary.value) ?? [];
    const lines = parts.flatMap((part) => part.lines);
    return lines[0]?.text === "" ? lines.slice(1) : lines;
  });
  const wordsOf = ({ text }: CodeLine) => highlight(text, DIALECTS[view.peek()?.dialect ?? "nasm"].scheme);
  return new Listing(context, { name: "Assembly", items, wordsOf }).content;
}

/** The panes that are plain tables: tokens, scopes and types. */
import type { Entry, Token } from "../model.js";
import { element, span } from "./dom.js";
import { LinkedList } from "./list.js";
import { Lines } from "./source.js";
import type { Content, State } from "./state.js";

const MAX_TOKEN_TEXT = 80;
const MAX_INDENT = 24;

export function tokensPane(state: State): Content {
  const { text, tokens } = state.view;
  const lines = new Lines(text);
  const list = new LinkedList<Token>(state, ({ range: [start, end], label, colour }) => {
    const line = lines.indexAt(start);
    const place = `${line + 1}:${[...text.slice(lines.starts[line], start)].length + 1}`;
    const shown = text.slice(start, Math.min(end, start + MAX_TOKEN_TEXT)).replaceAll("\n", "↵");
    return element("div", "", span("gutter wide", place), span("terminal", label), span(colour, shown));
  });
  return { body: list.show(tokens) };
}

export function indent(depth: number): string {
  return "  ".repeat(Math.min(depth, MAX_INDENT));
}

export function entriesPane(state: State, entries: readonly Entry[]): Content {
  const list = new LinkedList<Entry>(state, ({ depth, name, kind, type }) => {
    const isHeading = kind === undefined && type === undefined;
    const row = element("div", "padded", indent(depth), span(isHeading ? "heading" : "name", name));
    if (type !== undefined) row.append(span("sign", " : "), span("type", type));
    if (kind !== undefined) row.append(span("aside", kind));
    return row;
  });
  return { body: list.show(entries) };
}

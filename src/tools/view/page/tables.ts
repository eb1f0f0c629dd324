/** The panes that are plain tables: tokens, scopes and types. */
import { computed } from "@preact/signals-core";
import { SourceFile } from "../../../source/file.js";
import type { Entry, FileView } from "../model.js";
import { Listing, type Word, word } from "./listing.js";
import type { Content, Context } from "./pane.js";

const MAX_TOKEN_TEXT = 80;
const MAX_INDENT = 24;

export function tokensPane(context: Context): Content {
  const items = computed(() => {
    const { text = "", start = 0, tokens = [] } = context.state.file.value ?? {};
    const file = new SourceFile("", text);
    return tokens.map((token) => {
      const [from, to] = [token.range[0] - start, token.range[1] - start];
      const { line, column } = file.positionAt(from);
      return { ...token, place: `${line}:${column}`, text: text.slice(from, Math.min(to, from + MAX_TOKEN_TEXT)) };
    });
  });
  const wordsOf = ({ place, label, colour, text }: (typeof items.value)[number]): Word[] => [
    word("aside", `${place.padStart(6)}  `),
    word("terminal", label.padEnd(9)),
    word(colour, ` ${text}`),
  ];
  return new Listing(context, { name: "Tokens", items, wordsOf, isConcrete: true }).content;
}

export function entriesPane(context: Context, name: string, pick: (file: FileView) => readonly Entry[]): Content {
  const { file } = context.state;
  const items = computed(() => (file.value ? pick(file.value) : []));
  return new Listing(context, { name, items, wordsOf: wordsOfEntry }).content;
}

function wordsOfEntry({ depth, name, kind, type }: Entry): Word[] {
  const isHeading = kind === undefined && type === undefined;
  return [
    word("", "  ".repeat(Math.min(depth, MAX_INDENT))),
    word(isHeading ? "heading" : "name", name),
    ...(type === undefined ? [] : [word("sign", " : "), word("type", type)]),
    ...(kind === undefined ? [] : [word("aside", `  ${kind}`)]),
  ];
}

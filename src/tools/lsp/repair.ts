/** Makes half-typed code parse, with a name of our own at the cursor, so that the checkers can say what fits there. */
import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile } from "../../source/file.js";
import { parse } from "../../syntax/parse.js";

export const CURSOR = "ulpc_cursor";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };
const QUOTES = ['"', "'", "`"];
/** How far back to look for the start of an import's list. */
const MAX_LIST = 2000;
const COMMENTS = ["*", "\n"];

/** What is open at the end of some code, innermost last: brackets by their closers, quotes, and `\n` or `*` for a comment. */
function openAtEnd(code: string): string[] {
  const open: string[] = [];
  for (let at = 0; at < code.length; at++) {
    const inner = open.at(-1);
    const [sign, pair] = [code[at], code.slice(at, at + 2)];
    if (inner === "*") {
      if (pair === "/*") open.push("*");
      if (pair === "*/") open.pop();
      if (pair === "/*" || pair === "*/") at++;
    } else if (inner === "\n") {
      if (sign === "\n") open.pop();
    } else if (inner === "`") {
      if (sign === "`") open.pop();
    } else if (inner === '"' || inner === "'") {
      if (sign === inner || sign === "\n") open.pop();
      if (pair === "${") open.push("}");
      if (pair === "${" || sign === "\\") at++;
    } else if (pair === "//" || pair === "/*") {
      open.push(pair === "//" ? "\n" : "*");
      at++;
    } else if (sign === inner) open.pop();
    else if (sign in CLOSERS || QUOTES.includes(sign)) open.push(CLOSERS[sign] ?? sign);
  }
  return open;
}

/** The text with `CURSOR` for the word from `start` to `end`, or nothing if that lies in a comment or a string. */
export function repaired(file: SourceFile, start: number, end: number): string | undefined {
  const inner = openAtEnd(file.text.slice(0, start)).at(-1) ?? "";
  return [...COMMENTS, ...QUOTES].includes(inner) ? undefined : bestRepair(file, start, end, [CURSOR]);
}

/** The text with the statement at `offset` finished. All before that stays, and `CURSOR` stands for a missing operand. */
export function finished(file: SourceFile, offset: number): string {
  const { text } = file;
  const inner = openAtEnd(text.slice(0, offset)).at(-1) ?? "";
  if (COMMENTS.includes(inner)) return text;
  let end = offset;
  while (/\w/.test(text.charAt(end))) end++;
  const isInToken = QUOTES.includes(inner) || /\w/.test(text.charAt(end - 1));
  // `f ;` parses, but as a call that ends before the cursor.
  const mayStartArguments = /\w\s+$/.test(text.slice(Math.max(end - 80, 0), end));
  return bestRepair(file, end, end, isInToken ? [""] : mayStartArguments ? [CURSOR, ""] : ["", CURSOR]);
}

/** Puts one of `fillers` from `start` to `end`, and ends the statement in the way that leaves the fewest errors. */
function bestRepair({ path, text }: SourceFile, start: number, end: number, fillers: readonly string[]): string {
  const before = text.slice(0, start);
  const open = openAtEnd(before);
  // Close what is open inside the statement: all above the innermost brace that is not that of a `${`.
  const block = open.findLastIndex((closer, index) => closer === "}" && !QUOTES.includes(open[index - 1]));
  const closers = open
    .slice(block + 1)
    .reverse()
    .join("");
  const rest = text.slice(end);
  const nextLines = rest.slice(Math.max(rest.indexOf("\n"), 0));
  const endings = [";", "();", ": {}", ":"];
  const line = before.slice(before.lastIndexOf("\n") + 1);
  if (/\.\s*\{[\w\s,]*$/.test(before.slice(-MAX_LIST))) endings.unshift("};");
  if (/\.<[^>]*$/.test(line)) endings.push(`>()${closers};`);
  const tails = [
    rest,
    `()${rest}`,
    ...[rest, nextLines].flatMap((tail) =>
      ["", closers].flatMap((closing) => endings.map((ending) => closing + ending + tail)),
    ),
  ];

  let best = { text: "", errors: Number.POSITIVE_INFINITY };
  for (const tail of new Set(tails.flatMap((each) => fillers.map((filler) => filler + each)))) {
    const whole = before + tail;
    const candidate =
      whole +
      openAtEnd(whole)
        .filter((closer) => closer === "}")
        .join("");
    const diagnostics = new Diagnostics();
    parse(new SourceFile(path, `${candidate}\n`), diagnostics);
    if (diagnostics.all.length < best.errors) best = { text: candidate, errors: diagnostics.all.length };
    if (best.errors === 0) break;
  }
  return best.text;
}

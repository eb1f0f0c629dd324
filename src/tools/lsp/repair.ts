/** Makes half-typed code parse, with a name of our own at the cursor, so that the checkers can say what fits there. */
import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile } from "../../source/file.js";
import { parse } from "../../syntax/parse.js";

export const CURSOR = "ulpc_cursor";

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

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
    } else if (inner === '"' || inner === "'") {
      if (sign === inner || sign === "\n") open.pop();
      if (pair === "${") open.push("}");
      if (pair === "${" || sign === "\\") at++;
    } else if (pair === "//" || pair === "/*") {
      open.push(pair === "//" ? "\n" : "*");
      at++;
    } else if (sign === inner) open.pop();
    else if (sign in CLOSERS || sign === '"' || sign === "'") open.push(CLOSERS[sign] ?? sign);
  }
  return open;
}

/** The text with `CURSOR` for the word from `start` to `end`, or nothing if that lies in a comment or a string. */
export function repaired({ path, text }: SourceFile, start: number, end: number): string | undefined {
  const before = text.slice(0, start);
  const open = openAtEnd(before);
  if (["*", "\n", '"', "'"].includes(open.at(-1) ?? "")) return undefined;

  // Close what is open inside the statement: all above the innermost brace that is not that of a `${`.
  const block = open.findLastIndex((closer, index) => closer === "}" && !['"', "'"].includes(open[index - 1]));
  const closers = open
    .slice(block + 1)
    .reverse()
    .join("");
  const rest = text.slice(end);
  const nextLines = rest.slice(Math.max(rest.indexOf("\n"), 0));
  const endings = [";", "();", ": {}", ":"];
  const tails = [
    rest,
    `()${rest}`,
    ...[rest, nextLines].flatMap((tail) =>
      ["", closers].flatMap((closing) => endings.map((ending) => closing + ending + tail)),
    ),
  ];

  let best = { text: "", errors: Number.POSITIVE_INFINITY };
  for (const tail of new Set(tails)) {
    const whole = before + CURSOR + tail;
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

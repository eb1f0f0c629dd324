/** What Python has and Mini-Python lacks, so that messages can say so instead of calling good Python a mistake. */
import type { Hint } from "../source/diagnostic.js";
import { type Span, textOf } from "../source/file.js";
import { fix, replace } from "../source/fix.js";

export function outsideSubset(what: string): string {
  return `${what} is outside the Mini-Python subset`;
}

/** Python's keywords that Mini-Python has no use for. They are no names either. */
export const OTHER_KEYWORDS = `as assert async await break class continue del elif except finally from global import is
  lambda nonlocal pass raise try while with yield`.split(/\s+/);

export const OTHER_BUILT_INS =
  `abs all any bin bool chr dict divmod enumerate exit filter float hex input int isinstance
  map max min open ord pow repr reversed round set sorted str sum tuple type zip`.split(/\s+/);

const ALTERNATIVES: ReadonlyMap<string, Hint> = new Map([
  ["elif", "put an indented `if` under an `else`"],
  ["while", "use recursion, or count, as in `for i in list(range(n)):`"],
  ["is", "compare with `==` or `!=`"],
  ["break", "put the loop in a function, and `return` from it"],
  ["global", "pass a list, and change its elements"],
  [".", "append to a list with `+`, as in `xs = xs + [x]`"],
  [";", "put each statement on a line of its own"],
  ...["+", "-", "*", "//", "%"].map((sign): [string, string] => [`${sign}=`, `write \`x = x ${sign} …\``]),
]);

/** The way to say the same thing as a keyword or a sign inside the subset. */
export function alternativeTo(span: Span): Hint {
  const text = textOf(span);
  if (text === "pass") return fix`write ${replace(span, "None")}`;
  return text === "/" ? fix`${replace(span, "//")} divides integers` : ALTERNATIVES.get(text);
}

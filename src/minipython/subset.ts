/** What Python has and Mini-Python lacks, so that messages can say so instead of calling good Python a mistake. */

export function outsideSubset(what: string): string {
  return `${what} is outside the Mini-Python subset`;
}

/** Python's keywords that Mini-Python has no use for. They are no names either. */
export const OTHER_KEYWORDS = `as assert async await break class continue del elif except finally from global import is
  lambda nonlocal pass raise try while with yield`.split(/\s+/);

export const OTHER_BUILT_INS =
  `abs all any bin bool chr dict divmod enumerate exit filter float hex input int isinstance
  map max min open ord pow repr reversed round set sorted str sum tuple type zip`.split(/\s+/);

/** The way to say the same thing inside the subset, by keyword or sign. */
export const ALTERNATIVES: ReadonlyMap<string, string> = new Map([
  ["elif", "write `else:` with an indented `if` under it"],
  ["while", "use `for i in list(range(n)):`, or recursion"],
  ["pass", "write `None`"],
  ["is", "compare with `==` or `!=`"],
  ["break", "put the loop in a function, and `return` from it"],
  ["global", "pass a list, and change its elements"],
  [".", "to append to a list, write `xs = xs + [x]`"],
  ["/", "`//` divides integers"],
  [";", "put each statement on a line of its own"],
  ...["+", "-", "*", "//", "%"].map((sign): [string, string] => [`${sign}=`, `write \`x = x ${sign} …\``]),
]);

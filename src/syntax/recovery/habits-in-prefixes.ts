/** Mistakes with labels and `static`. */
import { KEYWORDS } from "../words.js";
import type { Habit } from "./match-habit.js";

export function labelHabits(): Habit[] {
  const hint = "a label names a loop for `break` and `next`, as in `rows: for row in grid: …`";
  return [
    {
      example: "outer@ for x in xs: {}",
      pattern: /^(?<here>(\w+) @) (?:for|while|loop)/,
      message: "a label ends with `:`, not `@`",
      hint,
    },
    {
      example: "rows for x in xs: {}",
      pattern:
        /^(?<here>(?!e?print|static |do |async |await |parallel )[a-z_]\w*) (?:for \w+ (?:in|,)|while [^;]+ :|loop \{)/,
      where: "loop",
      message: "a label ends with `:`",
      hint,
    },
    {
      example: "loop break@outer;",
      pattern: /(?<old>(break|next) (?<here>[@:]) (\w+)) ;/,
      unless: ":",
      message: "a label follows `$2` with no `$3`",
      fix: "write `$2 $4`",
    },
    {
      example: "loop x = f() or continue outer;",
      pattern: /(?<=or )(?<here>continue) \w+/,
      message: "write `next`, not `continue`",
      repair: "next",
    },
    {
      example: "loop break 2;",
      pattern: /(break|next) (?<here>\d+)/,
      message: "`$1` takes the label of a loop, not a number",
      hint,
    },
  ];
}

/** For a prefix that no other habit explains, so these come last. */
export function strayPrefixHabits(): Habit[] {
  return [
    {
      example: "done: println 1;",
      pattern: new RegExp(`(?<=^)(?!(?:${KEYWORDS.join("|")}|e?print\\w*) )[A-Za-z_]\\w* :`),
      where: "loop",
      message: "only a loop can have a label",
      hint: "a label names a loop for `break` and `next`, as in `rows: for row in grid: …`",
    },
    {
      example: "static while true: {}",
      pattern: /(?<=^)static/,
      where: "loop",
      message: "`static` stands before `if`, `match`, or a `for` over fields or variants",
      hint: "remove it",
      repair: "",
    },
  ];
}

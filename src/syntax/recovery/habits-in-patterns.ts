/** Arms, guards and tests of patterns as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

/** These come before the habits of statements and operators, which would misread them. */
export function testHabits(): Habit[] {
  return [...guards(), ...tests()];
}

function guards(): Habit[] {
  return [
    {
      example: "match x: { Num(n) when n > 0: {} }",
      pattern: /(?<here>when|where|and|& &) [^:\s]+/,
      where: "if",
      unless: "(",
      message: "the guard of an arm starts with `if`, not `$1`",
      repair: "if",
    },
    {
      example: "match x: { if x > 0: {} }",
      pattern: /if/,
      where: "_",
      unless: "if",
      message: "an arm starts with a pattern, before its guard",
      repair: "_ if",
    },
    {
      example: "match x: { Num(n) if var m = f(n): {} }",
      pattern: /(?<=if )(?:var|let)/,
      where: "FLOAT",
      unless: "var",
      message: "a guard is a plain condition, and declares nothing",
      hint: "test it in the arm's body, as in `Num(n): if var m = f(n): …`",
    },
    {
      example: "match x: { 1 if a, 2 if b: {} }",
      pattern: /(?<=[\w)"] if [^:;]+ ),/,
      where: ":",
      unless: ";",
      inside: ["match"],
      message: "an arm has one guard, after all its patterns",
      hint: "as in `1, 2 if ready: …`; join conditions with `and`",
    },
  ];
}

function tests(): Habit[] {
  return [
    {
      example: "if let Some(x) = o: {}",
      pattern: /^(?:if|while) (?<old>(?<here>let) (?:Some|Ok) \( (\w+) \)) =/,
      message: "an option or a result is unwrapped with `var` and a plain name",
      fix: "write `var $3`",
    },
    {
      example: "if let Num(n) = e: {}",
      pattern: /^(?:if|while) (?<here>let|case let|case) (?:\w+|\()/,
      message: "write `var`, not `$1`",
      hint: "as in `if var v = x:` for an option, or `if var Num(n) = e:` for a variant",
      repair: "var",
    },
    {
      example: "if Num(n) = e: {}",
      pattern: /^(?:if|while) (?<here>(?:\w+ \. )*[A-Z]\w* \( [\w ,]+ \)) =(?! [=<>])/,
      message: "a pattern in a condition needs `var`",
      fix: "write `var $1`",
    },
    {
      example: "if var Shape.Dot = s: {}",
      pattern: /^(?:if|while) var (?<here>\w+(?: \. \w+)+|\d+|" "|true|false|none) =/,
      message: "this pattern declares no name",
      hint: "compare with `==`, or use `match`; `if var` takes a name, or a variant with its payload, as in `if var Num(n) = e:`",
    },
    {
      example: "if e is Num(n): {}",
      pattern: /^(?:if|while) (?<old>(\w+(?: \. \w+)*) (?<here>is|matches) ((?:\w+ \. )*[A-Z]\w* \( [\w ,]+ \))) [:{]/,
      message: "there is no `$3`",
      fix: "to test a pattern, write `var $4 = $2`",
    },
    {
      example: "var Num(n) = e;",
      pattern: /^(?:var|let) (?<here>(?:\w+ \. )*[A-Z]\w* \( [\w ,]+ \)) =/,
      message: "a declaration cannot take a variant apart, since the value may be another one",
      hint: "test it, as in `if var Num(n) = e: …`",
    },
  ];
}

export function patternHabits(): Habit[] {
  return [
    {
      example: 'x = match n: { 1: a; _: panic "why"; };',
      pattern: /(?<=match .* : )(?<here>exit|panic) (?:"|\w+)/,
      where: "fail",
      unless: "loop",
      message: "in a `match` that gives a value, a call needs its parentheses",
      hint: 'as in `_: panic("why");`',
    },
    {
      example: 'x = match n: { 1: a; _: println "other"; };',
      pattern:
        /(?<=match .* : )(?<here>e?print(?:ln)?|assert|var|for|while|loop|\w+(?= (?:[-+]?=|\+\+|--) )) [^(\s]\S*/,
      where: "fail",
      unless: "loop",
      message: "an arm of this `match` gives a value, so it cannot be a statement",
      hint: 'one that gives none is a jump, or a block that ends in one, as in `_: { println "bad"; return 0; }`',
    },
    {
      example: "match x: { 1 => {} }",
      pattern: /=>|->/,
      where: ":",
      message: "expected `:`, not `$0`",
      hint: "an arm of a `match` is `pattern: …;`",
      repair: ":",
    },
    {
      example: "match x: { 1.5: {} }",
      pattern: /\d+\.\d+/,
      where: "true",
      message: "a float cannot be a pattern",
      hint: "compare it in a guard, as in `_ if x == 1.5: …`",
    },
    {
      example: "match x: { 1 | 2: {} }",
      pattern: /\|/,
      where: ":",
      message: "the patterns of an arm are separated by `,`, not `|`",
      repair: ",",
    },
  ];
}

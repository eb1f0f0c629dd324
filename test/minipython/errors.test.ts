import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { lowerTree, parse } from "../../src/minipython/index.js";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { SourceFile } from "../../src/source/file.js";
import { RUNS, SEED } from "../std/support.js";

function errorsOf(text, parser = "lr") {
  const diagnostics = new Diagnostics();
  const file = new SourceFile("main.py", text);
  lowerTree(parse(file, diagnostics, parser), diagnostics);
  return diagnostics.all.map(({ span, message, hints = [] }) => {
    const { line, column } = file.positionAt(span.start);
    return [`${line}:${column}: ${message}`, ...hints].join(" = ");
  });
}

describe("mistakes", () => {
  test.each([
    ["", "1:1: a file needs at least one statement"],
    ["def f(): return 1\n", "2:1: a file needs at least one statement"],
    ["print(9223372036854775808)", "1:7: this integer is too large"],
    ["print(007)", "1:7: an integer cannot have a leading zero"],
    ['print("a)\n', "1:7: this string is not closed"],
    ["print((1)\nprint(2)", "1:6: this `(` is never closed"],
    ["x = 1 $ 2", "1:7: `$` cannot stand outside a string"],
    ["x = 1 && 2", "1:7: Python has no `&&` = write `and`"],
    ["if 1:\nprint(1)", "2:1: expected an indented block"],
    ["x = 1\n  x = 2", "2:3: this line is indented, but no block starts here"],
    ["if 1:\n    x = 1\n  x = 2", "3:3: this line's indentation matches no enclosing block"],
    ["if 1:\n\tx = 1\n        x = 2", "3:9: the indentation mixes tabs and spaces"],
    ["if 1\n  x = 1", "1:5: expected `:` but found the end of the line"],
    ["if x = 1: None", "1:6: expected `:` but found `=` = `==` compares"],
    ["if 1: if 2: None", "1:7: `if` must start a line of its own"],
    ["x = 1\nelse: None", "2:1: this `else` has no `if`"],
    ["print 1", "1:7: `print` without parentheses is outside"],
    ["x = [1 2]", "1:8: expected `,` or `]` but found `2`"],
    ["x = \ny = 1.5", "1:5: expected an expression but found the end of the line"],
    [`x = ${"-".repeat(5000)}1`, "this nests more than 200 deep"],
    [`x = ${"[".repeat(5000)}${"]".repeat(5000)}`, "this nests more than 200 deep"],
    ["total = 1\nprint(totl)", "2:7: unknown variable `totl` = did you mean `total`?"],
    ["def f(): return x\nx = 1", "1:17: unknown variable `x` = a function sees no top-level variable"],
    ["def f(y): x = 1\nprint(x)", "2:7: unknown variable `x`"],
    ["f(1)", "1:1: unknown function `f`"],
    ["def f(a): return a\nf(1, 2)", "2:1: `f` takes 1 argument, but is given 2"],
    ["len()", "1:1: `len` takes 1 argument, but is given 0"],
    ["list(range())", "1:6: `range` takes 1 argument, but is given 0"],
    ["def f(a, a): None\nNone", "1:10: there is already a parameter named `a`"],
    ["def f(): None\ndef f(): None\nNone", "2:5: there is already a function named `f`"],
    ["def range(n): None\nNone", "1:5: a function cannot be named `range`, which is built in"],
    ["return 1", "1:1: `return` is outside any function"],
  ])("%#: %s", (source, message) => expect(errorsOf(source)).toEqual([expect.stringContaining(message)]));

  test("all the static errors are reported", () => expect(errorsOf("f(x)\nprint(y)")).toHaveLength(3));
});

describe("Python outside the subset is called that", () => {
  test.each([
    ["while 1: None", "`while`"],
    ["import os", "`import`"],
    ["if 1: None\nelif 2: None", "`elif`"],
    ["for x in []: None\nelse: None", "`else` after `for`"],
    ["x = 1\nx += 1", "`+=`"],
    ["x = 1 / 2", "`/`"],
    ["x = 2 ** 3", "`**`"],
    ["x = 1; y = 2", "`;`"],
    ["x = 1.5", "a float"],
    ["x = 0xff", "this form of integer"],
    ["x = 'a'", "a single-quoted string"],
    ['x = f"a"', 'a string that starts with `f"`'],
    ['x = "\\t"', "the escape `\\t`"],
    ["x = {}", "a dictionary or a set"],
    ["[].append(1)", "an attribute or a method"],
    ["é = 1", "a name with letters that are not ASCII"],
    ["x = [1,]", "a trailing comma"],
    ["x = 1, 2", "a tuple"],
    ["for a, b in []: None", "a tuple"],
    ["x = [1][0:1]", "a slice"],
    ["x = [1][:1]", "a slice"],
    ["x = 1 < 2 < 3", "a chain of comparisons"],
    ["x = 1 not in []", "the operator `in`"],
    ["x = 1 if 2 else 3", "a conditional expression"],
    ["x = [y for y in []]", "a comprehension"],
    ["x = y = 1", "assigning to anything but one variable or element"],
    ["x: int = 1", "a type annotation"],
    ["print(1, 2)", "`print` with several arguments"],
    ["print()", "`print` with no argument"],
    ["def f(a=1): None", "a default value"],
    ["def f(a: int): None", "a type annotation"],
    ["def f(): return", "`return` with no value"],
    ["def f(a): None\nf(a=1)", "a keyword argument"],
    ["x = 1\ndef f(): None", "a function inside a block or after a statement"],
    ["def f(): None\nx = f", "using a function as a value"],
    ["for i in range(3): None", "`range` by itself"],
    ["x = list(range(1, 3))", "`range` with a start or a step"],
    ['if __name__ == "__main__": None', "`__name__`"],
    ["x = abs(1)", "Python's `abs`"],
  ])("%j", (source, what) => {
    expect(errorsOf(source)).toEqual([expect.stringContaining(`${what} is outside the Mini-Python subset`)]);
  });
});

test("any run of tokens gives a program or a located error, the same from both parsers", () => {
  const words =
    'def f x if else for in return print not and or len list range None 1 "s" ( ) [ ] , : = == + - // \\ é'.split(" ");
  const token = fc.constantFrom(...words, "\n", "\n  ", "\n\t", "x = ", "f(x)", "if x:", "def f(x):", "#");
  const property = fc.property(fc.array(token, { maxLength: 12 }), (tokens) => {
    expect(errorsOf(tokens.join(" "), "earley")).toEqual(errorsOf(tokens.join(" ")));
  });
  fc.assert(property, { seed: SEED, numRuns: RUNS });
});

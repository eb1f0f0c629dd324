/** Operators and values as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function expressionHabits(): Habit[] {
  return [...operators(), ...values(), ...functions()];
}

function operators(): Habit[] {
  return [
    { example: "x = a && b;", pattern: /& &/, message: "write `and`, not `&&`", repair: "and" },
    { example: "x = a || b;", pattern: /\| \|/, message: "write `or`, not `||`", repair: "or" },
    {
      example: 'println!("hi");',
      pattern: /(?<here>(e?print(?:ln)?|format|panic|assert|assert_eq|vec) !) (?:\( "|\[)/,
      message: "there are no macros",
      hint: 'these are plain calls and literals, as in `println "x is ${x}";`, `panic("why");` or `[1, 2]`',
    },
    {
      example: "x = !a;",
      pattern: /!/,
      where: "not",
      unless: "INDEX",
      message: "write `not`, not `!`",
      repair: "not",
    },
    {
      example: "x = a == !b;",
      pattern: /!/,
      where: "FLOAT",
      unless: "INDEX",
      message: "`!` is written `not`, which needs parentheses after another operator",
      hint: "as in `a == (not b)`",
    },
    { example: "x = a === b;", pattern: /== =/, message: "write `==`, not `===`", repair: "==" },
    { example: "x = a !== b;", pattern: /!= =/, message: "write `!=`, not `!==`", repair: "!=" },
    {
      example: "x = a is not b;",
      pattern: /(?<here>is not) \w+/,
      where: "==",
      message: "write `!=`, not `is not`",
      repair: "!=",
    },
    { example: "x = a is b;", pattern: /(?<here>is) \w+/, where: "==", message: "write `==`, not `is`", repair: "==" },
    { example: "x = a =< b;", pattern: /= </, where: "<=", message: "write `<=`, not `=<`", repair: "<=" },
    {
      example: "if a => b: {}",
      pattern: /^(?:if|while) [^:]* (?<here>=>) [^:;{]+ :/,
      where: ">=",
      message: "write `>=`, not `=>`",
      repair: ">=",
    },
    {
      example: "x = a mod b;",
      pattern: /(?<here>div|mod|xor) \w+/,
      where: "==",
      message: "there is no `$1`",
      hint: "the operators are `/`, `%` and `^`",
    },
    { example: "x = a <> b;", pattern: /< >/, where: "==", message: "write `!=`, not `<>`", repair: "!=" },
    {
      example: "x = a ** b;",
      pattern: /\* \*/,
      where: "*",
      message: "there is no `**`",
      hint: "multiply, as in `x * x`, or call `math.pow(x, y)` for floats",
    },
    { example: "x = a ?? b;", pattern: /\? \?/, message: "write `or`, not `??`", repair: "or" },
    { example: "x = math::pi;", pattern: /: :/, where: ".", message: "write `.`, not `::`", repair: "." },
    {
      example: "x = p->next_one;",
      pattern: /(?<here>->) [a-z_]\w*/,
      where: "INDEX",
      message: "a field is reached with `.`, not `->`",
      repair: ".",
    },
    {
      example: "x = a ? b : c;",
      pattern: /(?<here>\?) [^;]* :/,
      where: "+",
      message: "there is no `? :` operator",
      hint: "`if` gives a value, as in `if condition: a else b`",
    },
    {
      example: "x = f()?;",
      pattern: /(?<here>\?) [.;)]/,
      where: "INDEX",
      message: "there is no `?` operator",
      hint: "pass a failure or `none` on with `try x`, or unwrap with `if var v = x:` or `x or fallback`",
    },
    {
      example: "x = a!;",
      pattern: /(?<here>!) [.;,)]/,
      where: "INDEX",
      message: "there is no `!` to unwrap with",
      hint: 'say what to do without a value, as in `x or panic("why")`, `x or fallback`, `try x` or `if var v = x:`',
    },
    {
      example: "x = typeof a;",
      pattern: /(?<here>typeof|instanceof) \w+/,
      message: "there is no `$1`",
      hint: "types are fixed when a program is compiled, and `reflect.type_name(x)` names one; `match s: { Circle c: …; }` tells what an interface holds",
    },
    {
      example: "x = a if c else b;",
      pattern: /(?<here>if) [^:;]* else/,
      where: "+",
      message: "the condition of an `if` value comes first",
      hint: "as in `if condition: a else b`",
    },
    {
      example: "x = a < b < c;",
      pattern: /(?:<=?|>=?) (\w+) (?<here><=?|>=?) [^>\s]+/,
      where: "and",
      message: "comparisons cannot be chained",
      hint: "join them with `and`, as in `a < $1 and $1 < b`",
    },
    {
      example: "x = i++;",
      pattern: /\+\+|--/,
      message: "`$0` is a statement, and has no value",
      hint: "write it on a line of its own, as in `i$0;`",
    },
    {
      example: "x = a as int;",
      pattern: /(?<here>as) (\w+)/,
      where: "+",
      message: "`as` does not convert",
      hint: "a conversion is written like a call, as in `$T2(x)`",
    },
    {
      example: "x = (float) n;",
      pattern: /\( (int|float|[iuf]\d+|double|long|char) \) [\w(]+/,
      where: "FLOAT",
      message: "a conversion is written like a call",
      hint: "as in `float(x)` or `int(x)`",
    },
    {
      example: "f(&x);",
      pattern: /(?<=^|(?:[=(,[]|in|return|e?print\w*) )(?<here>[&*]) [A-Za-z_]\w*/,
      message: "there is no `$1` for pointers",
      hint: "to let a function change a variable, declare the parameter `mut` and pass `mut x`",
    },
    {
      example: "fn f(int... xs) => {}",
      pattern: /(\w+) (?<here>\.\.\.) \w+ [,)]/,
      where: "NAME",
      message: "a function takes a fixed number of arguments",
      hint: "take an array, as in `$1[] xs`",
    },
    {
      example: "x = [...xs];",
      pattern: /\.\.\./,
      message: "there is no `...`",
      hint: "`a..=b` counts up to `b`, and `xs + ys` joins two arrays",
    },
  ];
}

function values(): Habit[] {
  return [
    {
      example: "x = if a { 1 } else { 2 };",
      pattern: /(?<=(?:=|[(,]|return) )(?<here>if) [^:;]* \{/,
      message: "the branches of an `if` value take no braces",
      hint: "as in `if condition: a else b`",
    },
    {
      example: "x = new int[3];",
      pattern: /(?<here>new) (?:int|float|bool|string|[iuf]\d+) \[/,
      message: "there is no `new`",
      hint: "an array of n zeros is `[0; n]`",
    },
    {
      example: "x = int[3];",
      pattern: /(int|float|bool|string|[iuf]\d+) (?<here>\[) [^\]]+ \]/,
      where: ".",
      message: "an array is not made from its type",
      hint: "list the elements, as in `[1, 2]`, or repeat one n times, as in `[0; n]`",
    },
    {
      example: "x = new Point();",
      pattern: /(?<old>(?<here>new) (\w+))/,
      message: "there is no `new`",
      fix: "write just `$3(…)`",
      repair: "",
    },
    {
      example: 'x = f"{a}";',
      pattern: /(?<here>f) "/,
      message: "a string needs no `f` in front",
      hint: 'any string puts in values with `${…}`, as in `"total: ${total}"`',
    },
    {
      example: 'x = ["a": r"b"];',
      pattern: /(?<here>r) "/,
      message: "a raw string is written in backticks, with no `r`",
    },
    {
      example: "x = grid[1.., 2];",
      pattern: /\w+ \[ (?:[^[\]()]* )?(?:\.\.=? (?:[^[\](),]+ )?,|, (?:[^[\](),]+ )?\.\.=?)/,
      where: "NAME",
      message: "a slice has one range, and no other index",
      hint: "slice one level at a time, as in `grid[y][1..]`",
    },
    {
      example: 'x = "a" "b";',
      pattern: /" " "/,
      message: "two strings cannot stand side by side",
      hint: "join strings with `+`; a comment starts with `//` or `/*`",
    },
    {
      example: "x = []int{};",
      pattern: /(?<here>\[ \] (\w+))|map \[ \w+ \] \w+/,
      message: "this type is written another way",
      hint: "an array is `int[]`, as in `int[] xs = [1, 2];`, and a map is `Map<string, int> m = [:];`",
    },
    {
      example: "x = Point{x: 1};",
      pattern: /(?<=(?:^|[^=<>!]=|[(,[]|return|print|println) )([A-Z]\w*) (?<here>\{)(?= \w+ [:,]| \d| \}|$)/,
      where: ";",
      message: "a value of `$1` is built with parentheses",
      hint: "as in `$1(1, 2)` or `$1(x: 1, y: 2)`",
    },
    {
      example: "x = {};",
      pattern: /(?<=(?:[^=<>!]=|[(,[]|return) )\{/,
      where: "FLOAT",
      message: "braces do not make a value",
      hint: 'an array is `[1, 2]`, a map `["a": 1]` (empty: `[:]`), and a struct `Point(x: 1)`',
    },
    {
      example: "x = [n for n in xs];",
      pattern: /\[ [^\]]*(?<here>for) \w+/,
      message: "there are no list comprehensions",
      hint: "write `xs.map(fn x => …)` or `xs.filter(fn x => …)`, or a loop that calls `push`",
    },
    {
      example: "x = xs[1:3];",
      pattern: /[\w\])]+ \[ (?:[^[\]:]* )?(?<here>:)/,
      where: "..",
      message: "a slice is written with `..`, not `:`",
      hint: "as in `xs[1..3]`, `xs[1..]` or `xs[..3]`",
      repair: "..",
    },
    {
      example: 'print a, end = "";',
      pattern: /^e?print(?:ln)? .*, (?<here>(?:end|sep) =)/,
      message: "arguments to print have no names",
      hint: "`print` adds no line ending and `println` adds one; both put a space between values",
    },
    {
      example: "x = (y = 1);",
      pattern: /[(,] (\w+) (?<here>=)/,
      where: ")",
      message: "`=` cannot be inside parentheses",
      hint: "an assignment is a statement of its own; `==` compares",
    },
    {
      example: "x = .5;",
      pattern: /\. (\d+)/,
      where: "FLOAT",
      message: "a float needs a digit before its point",
      fix: "write `0.$1`",
    },
    {
      example: "x = 1.;",
      pattern: /(?<old>(\d+) (?<here>\.)) [^\w\s]+/,
      message: "a float needs a digit after its point",
      fix: "write `$2.0`",
    },
    {
      example: 'x = "${}";',
      pattern: /\$\{ \}/,
      message: "`${}` needs a value inside",
      hint: "a plain dollar sign is `\\$`",
    },
    {
      example: "if n in 1..9: {}",
      pattern: /(?<=^(?:if|while|assert) |(?:and|or) )(?<old>(\w+) in (\w+) (?<here>\.\.) (\w+)) (?:[:;,)]|and|or)/,
      message: "`in` cannot test a range",
      fix: "write `$3 <= $2 and $2 < $5`",
    },
    {
      example: "if n + 1 in 1..9: {}",
      pattern: /^(?:if|while|assert) (?:.* )?in [^:[]* (?<here>\.\.=?)/,
      message: "`in` cannot test a range",
      hint: "compare with both ends, as in `1 <= x and x < 9`",
    },
    {
      example: "x = 1..9;",
      pattern: /\.\.=?/,
      where: "+",
      message: "a range is not a value: it stands bare in a `for`, a slice or a pattern",
      hint: "count down or in steps with a counter, as in `for int i = n, i > 0, i -= 2:`",
    },
  ];
}

function functions(): Habit[] {
  const hint = "as in `fn x => x * 2` or `fn int a, int b => { return a + b; }`";
  const message = "a function value starts with `fn`";
  return [
    {
      example: "x = fn n => return n;",
      pattern: /=> (?<here>return)/,
      where: "FLOAT",
      message: "a function value with no braces gives its result with no `return`",
      hint: "leave out the `return`, or write `=> { return …; }`",
      repair: "",
    },
    {
      example: "f(fn n => n;);",
      pattern: /fn [^{;]*=> [^{;]* (?<here>;) \)/,
      where: ")",
      message: "the result of a function value takes no `;`",
      repair: "",
    },
    {
      example: "x = fn n -> n * n;",
      pattern: /(?<=(?:=|[(,]|return) )fn [\w ,]+ (?<here>->) [^{=]*[;)]/,
      message: "the body of a function value comes after `=>`, not `->`",
      repair: "=>",
    },
    { example: "x = lambda n: n;", pattern: /(?<here>lambda) (?:\w+|:)/, message, hint },
    { example: "x = function (n) {};", pattern: /(?<here>function|func) \( [^{]*\{/, message, hint },
    {
      example: "x = n => n;",
      pattern: /(?<=(?:[(,]|[^=<>!]=|return) )(?:\w+|\( [\w ,:]*\)) =>/,
      where: "FLOAT",
      message,
      hint,
    },
    { example: "x = |n| n;", pattern: /\| [\w ,]+ \|/, where: "FLOAT", message, hint },
  ];
}

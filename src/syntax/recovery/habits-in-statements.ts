/** Loops, branches and variables as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function statementHabits(): Habit[] {
  return [...loops(), ...branches(), ...variables(), ...calls()];
}

function calls(): Habit[] {
  return [
    {
      example: "5.times(f);",
      pattern: /^(?<here>\d[\w.]*|true|false|none|(?:int|float|[iuf]\d+) \. (?:min|max)) \. \w+/,
      where: "return",
      message: "`$1` has no fields or methods",
    },
    {
      example: "handlers[0] 1;",
      pattern: /\] (?<here>\d[\w.]*|")/,
      where: "+=",
      message: "only a name or a field is called without parentheses",
      hint: "as in `handlers[0](1);`",
    },
  ];
}

function loops(): Habit[] {
  return [
    {
      example: "for (;;) {}",
      pattern: /^(?<here>for(?: \( ; ; \))?)(?<=\)|for(?= \{))/,
      message: "an endless loop is written `loop { … }`",
      repair: "loop",
    },
    {
      example: "for (int i = 0; i < n; i++) {}",
      pattern: /^(?<here>for) (?:\( [^;{]*;|[^;{]*; [^;{]*;|\w+ \w+ = [^,;]* ;)/,
      message: "the three parts of a `for` are separated by `,`, and have no parentheses",
      hint: "as in `for int i = 0, i < n, i++: { … }`, or shorter `for i in 0..n: { … }`",
    },
    {
      example: "for i, x := range xs {}",
      pattern: /^for (?:\w+(?: , \w+)? )??(?<here>(?:: = )?range) (\w+(?: \. \w+)*)/,
      message: "a loop over elements uses `in`, not `range`",
      hint: "as in `for x in $2:`, or `for i, x in $2:` to get the index too",
    },
    {
      example: "for (var x of xs) {}",
      pattern: /^(?<here>for|foreach) (?:\( (?:\w+ )?|\w+ )(\w+) (?:in|of|:) (?!\{)\S+/,
      message: "a loop over elements has just a name and `in`, with no parentheses and no type",
      hint: "as in `for $2 in xs: { … }`",
    },
    {
      example: "for i in 0..n step 2: {}",
      pattern: /^for (\w+) in [^:]* (?<here>step|by|downto) \S+/,
      message: "a range has no `$2`",
      hint: "count in steps with a counter, as in `for int $1 = 0, $1 < n, $1 += 2:`",
    },
    {
      example: "for x of xs: {}",
      pattern: /^for \w+ (?<here>of)/,
      message: "a loop over elements uses `in`, not `of`",
      repair: "in",
    },
    {
      example: "for i = 0, i < n, i++: {}",
      pattern: /^for (?<here>\w+) (?:: )?=/,
      message: "the counter of a `for` must be declared in it",
      hint: "as in `for int $1 = 0, $1 < n, $1++:`, or shorter `for $1 in 0..n:`",
    },
    {
      example: "for i < n {}",
      pattern: /^(?<here>for) \w+ (?:<=?|>=?|!=|==) [^;]*\{/,
      message: "a loop with only a condition is a `while`",
      hint: "as in `while x > 0: { … }`",
    },
    {
      example: "do {} while (x);",
      pattern: /^(?<here>do) \{/,
      message: "there is no `do … while`",
      hint: "write `loop { …; if not condition: break; }`",
    },
  ];
}

function branches(): Habit[] {
  return [
    {
      example: "x = match n: { 1: a; else b; };",
      pattern: /else(?: :)?/,
      where: "none",
      unless: "FLOAT",
      message: "the arm for all other values is `_:`",
      repair: "_ :",
    },
    {
      example: 'return fail("why");',
      pattern: /^(?<here>return) fail/,
      message: "`fail` leaves the function by itself",
      hint: 'as in `fail "why";`, with no `return`',
      repair: "",
    },
    {
      example: "f() or println err;",
      pattern: /or (?<here>e?print(?:ln)?|exit|panic|assert) [^(\s]\S*/,
      message: "a statement after `or` needs braces",
      hint: "as in `f() or { $1 …; };`",
    },
    {
      example: "match x: { 1: {}, 2: {} }",
      pattern: /^(?<here>,)/,
      where: "none",
      message: "an arm that ends in `}` needs no `,`",
      repair: "",
    },
    {
      example: "match x: { 1: f(); break; }",
      pattern: /^(?<here>break ;)/,
      where: "none",
      message: "an arm of a `match` needs no `break`",
      hint: "only the first arm that fits is run",
      repair: "",
    },
    {
      example: "match x: { 1: f(); g(); }",
      pattern: /^(?<here>(?!case|default)\w+) (?:(?!=>|->|if )[^:\s]+ )*;/,
      where: "none",
      unless: "return",
      message: "an arm of several statements needs `{ }`",
    },
    {
      example: "if a: {} elif b: {}",
      pattern: /^(?<here>elif|elsif|elseif)/,
      message: "write `else if`, not `$1`",
      repair: "else if",
    },
    {
      example: "switch (x) {}",
      pattern: /^(?<here>switch)/,
      message: "there is no `switch`; use `match`",
      hint: 'as in `match x: { 1, 2: println "few"; _: println "many"; }`, which needs no `case` and no `break`',
    },
    {
      example: "match x: { case 1: {} }",
      pattern: /^(?<here>case) \S+/,
      where: "none",
      message: "an arm of a `match` has no `case`",
      repair: "",
    },
    {
      example: "try {} catch (e) {}",
      pattern: /^(?<here>try(?! \()|catch|except|finally) (?:[{:(]|\w+ :)/,
      message: "there is no `$1` block",
      hint: "handle a failure where it happens, as in `f() or { eprintln err; };`, or pass it on with `try f()`",
    },
    {
      example: "throw new Error();",
      pattern: /^(?<here>throw|raise) \w+/,
      message: "there is no `$1`",
      hint: 'a function declared `-> T!` can fail, as in `fail "why";`, and `panic("why");` stops the program',
    },
    {
      example: "with open(path) as f:",
      pattern: /^(?<here>with) [^;]* as \w+/,
      message: "there is no `with`",
      hint: "`defer` runs a statement when the block is left, as in `var f = try os.open(path); defer f.close() or {};`",
    },
    {
      example: "if n := f(); n > 0 {}",
      pattern: /^(?<here>if) \w+(?: , \w+)* : =/,
      message: "an `if` cannot start with a statement",
      hint: "declare the variable on the line before; `if var v = x:` unwraps an option or a result",
    },
    {
      example: "while line = read(): {}",
      pattern: /^(if|while) (\w+) (?<here>=) \w+(?: \. \w+)* \(/,
      message: "`=` assigns, and cannot be in a condition",
      hint: "`==` compares; to get at what an option or a result holds, write `$1 var $2 = …:`",
    },
    {
      example: "if x = 3: {}",
      pattern: /^(?:if|while) (?!var )(?:[^:{=]* )?(?<here>=) [^=<>]\S*/,
      where: "==",
      message: "`=` assigns, and cannot be in a condition",
      fix: "to compare, write `==`",
      repair: "==",
    },
    {
      example: "if x then f();",
      pattern: /^(?:if|while|for) [^:]* (?<here>then|do)/,
      where: ":",
      message: "write `:`, not `$1`",
      repair: ":",
    },
    {
      example: "if x: {} else: {}",
      pattern: /^(?<here>:)/,
      where: "return",
      message: "there is no `:` here",
      hint: "`else`, `loop` and `defer` take none",
      repair: "",
    },
  ];
}

function variables(): Habit[] {
  return [
    {
      example: "x := 1;",
      pattern: /^(?<here>(\w+) : =)/,
      message: "there is no `:=`",
      fix: "write `var $2 = …;`",
      repair: "var $2 =",
    },
    {
      example: "q, r := f();",
      pattern: /^(?<here>(\w+(?: , \w+)+) : =)/,
      message: "there is no `:=`",
      fix: "to take a tuple apart, write `var ($2) = …;`",
    },
    {
      example: "let mut x = 1;",
      pattern: /^(?<here>let mut|let(?= \()|var mut|mut(?= \w+ =))/,
      where: "var",
      message: "a variable is declared with `var`, not `$1`",
      hint: "any `var` can be assigned; a `const` cannot",
      repair: "var",
    },
    {
      example: "const n: int = 1;",
      pattern:
        /^(?:const |pub )?(?<here>(\w+) : ([A-Za-z]\w*(?: \. \w+)?(?: < [\w ,]+ >)?(?: \[ \]| \?)*))(?= [=;,<[}]|$)/,
      where: "PRIM",
      message: "a type comes before the name, with no `:`",
      fix: "write `$T3 $2`",
    },
    {
      example: "var n: int = 1;",
      pattern: /^(?<old>(var|let|val) (?<here>(\w+) : (\w+(?: \. \w+)?(?: < [\w ,]+ >)?(?: \[ \]| \?)*)))/,
      message: "a type comes before the name, with no `:`",
      fix: "write `$T5 $4`, with no `$2`",
    },
    {
      example: "var int x = 1;",
      pattern: /^(?<here>var (int|float|bool|string|[iuf]\d+|[A-Z]\w*) ([a-z_]\w*))/,
      message: "a variable is declared with `var` or with a type, not both",
      fix: "write `$2 $3`",
    },
    {
      example: "var x int = 1;",
      pattern: /^(?<here>var (\w+) (?:(\[ \]) )?(\w+))/,
      message: "a type comes before the name, in place of `var`",
      fix: "write `$T4$3 $2`",
    },
    {
      example: "var x;",
      pattern: /^(?<here>(var|const) (\w+)) ;/,
      message: "`$2 $3` needs a value",
      hint: "write `$2 $3 = …;`, or declare it with only a type, as in `int $3;`",
    },
    {
      example: "var q, r = f();",
      pattern: /^(?<old>(?:var|let|const) (?<here>\w+(?: , \w+)+) =)/,
      message: "the names that take a tuple apart go in parentheses",
      fix: "write `var ($2) = …;`",
    },
    {
      example: "const [a, b] = xs;",
      pattern: /^(?:(?:var|let|const) )?(?<here>\[ \w+(?: , \w+)+ \]) =/,
      message: "an array cannot be taken apart",
      hint: "index it; a tuple is taken apart as in `var (a, b) = pair;`, and two values swap as in `a, b = b, a;`",
    },
    {
      example: "int a = 1, b = 2;",
      pattern: /(?<!^e?print.*)(?<here>,) (?:[a-z_]\w* [=,;]|[A-Za-z]\w* [A-Za-z_]\w* [,;}])|(?<=^\w+ \w+ ),$/,
      where: ";",
      message: "each variable or field needs a declaration of its own, ended by `;`",
      hint: "as in `int a = 1; int b = 2;`",
    },
    {
      example: "int xs[3];",
      pattern: /^(int|float|bool|string|[iuf]\d+) (\w+) (?<here>\[)/,
      message: "the brackets of an array belong to its type",
      hint: "as in `$1[] $2;`, or `int[] xs = [0; n];` for n elements",
    },
    {
      example: "int[3] xs;",
      pattern: /^(int|float|bool|string|[iuf]\d+) (?<here>\[ \w+ \])/,
      message: "an array's type has no length",
      hint: "as in `$1[] xs;`, or `int[] xs = [0; n];` for n elements",
    },
    {
      example: "unsigned int n = 1;",
      pattern: /^(?:const )?(?<here>(?:unsigned|signed|long|short)(?: (?:long|int|char|short))+) \w+/,
      message: "there is no type `$1`",
      hint: "the integer types are `i8`, `i16`, `int`, `i64`, `u8`, `u16`, `u32` and `u64`",
    },
    {
      example: 'char *s = "a";',
      pattern: /^(?:const )?(?:\w+(?= . \w+ =)|[A-Z]\w*|int|float|char|void) (?<here>[*&]) \w+ [=;]/,
      message: "there are no pointers to declare",
      hint: "text is a `string`; arrays and classes are shared by themselves, and a `mut` parameter can change a variable",
    },
    {
      example: "static int n = 0;",
      pattern: /^(?<here>static|final|volatile) (?:const |mut )?\w+(?: \[ \]| \?)* [A-Za-z_]\w* [=;]/,
      message: "there is no `$1` variable",
      hint: "a variable at the top level of the file lasts for the whole run, and a `const` cannot be assigned",
    },
    {
      example: "(a, b) = f();",
      pattern: /^(?<old>(?<here>\( ([^()]+ , [^()]+) \)) =)/,
      message: "the targets of an assignment take no brackets",
      fix: "write `$3 = …;`",
      hint: "with `var` they declare new variables, as in `var (a, b) = pair;`",
    },
    {
      example: "a = b = 0;",
      pattern: /= \w+ (?<here>=) [^=<]\S*/,
      where: ";",
      message: "assignments cannot be chained",
      hint: "write one for each variable, or assign them together, as in `a, b = 0, 0;`",
    },
    {
      example: "++i;",
      pattern: /^(?<here>(\+\+|--) (\w+(?: \. \w+| \[ [^[\]]+ \])*))/,
      message: "`$2` comes after its variable",
      fix: "write `$3$2`",
      repair: "$3 $2",
    },
  ];
}

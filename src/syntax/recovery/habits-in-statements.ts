/** Definitions and statements as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function statementHabits(): Habit[] {
  return [...modules(), ...functions(), ...types(), ...loops(), ...branches(), ...variables()];
}

function modules(): Habit[] {
  return [
    {
      pattern: /^(?<here>package|namespace|module) \w+/,
      message: "there is no `$1` line",
      hint: "a module is named by its file or folder, so leave this out",
    },
    {
      pattern: /^(?<here>from) (\w+(?: \. \w+)*) import/,
      message: "there is no `from … import`",
      hint: "write `import $2;`, and put the module's name before each of its names",
    },
    {
      pattern: /^import \w+(?: \. \w+)* (?<here>,)/,
      message: "each module needs an `import` of its own",
      repair: "; import",
    },
    {
      pattern: /^(?<here>import|use|using) (?:["({*]|\w+ (?:from|: :|\. \*)|namespace)/,
      message: "a module is imported whole, by its bare name",
      hint: "as in `import math;`, and then `math.sqrt(2.0)`",
    },
    {
      pattern: /^(?<here>export|public) (?:fn|struct|class|enum|interface|const|\w+ \w+ [;=])/,
      message: "what other modules may use is marked `pub`, not `$1`",
      repair: "pub",
    },
    {
      pattern: /^(?<here>private|protected) \w+/,
      message: "there is no `$1`",
      hint: "whatever is not marked `pub` is private to its module",
      repair: "",
    },
    {
      pattern: /^(?<here>pub) (?:var|(?!fn|const|struct|class|enum|interface|alias|extern)\w+ \w+ [=;])/,
      where: "import",
      message: "a variable cannot be `pub`",
      hint: "make it a `const`, or give it a `pub fn` that returns it",
      repair: "",
    },
  ];
}

function functions(): Habit[] {
  return [
    {
      pattern: /^(?<here>func|fn) \( \w+ (?:\* )?(\w+) \) (\w+)/,
      message: "a method is defined inside the braces of its type",
      hint: "as in `struct $2 { fn $3() -> int => { … } }`, where it can use `self`",
    },
    {
      pattern: /^(?:pub )?fn (?<here>(\w+) (?:\.|: :) (\w+))/,
      message: "a method is defined inside the braces of its type",
      hint: "as in `struct $2 { fn $3() -> int => { … } }`, where it can use `self`",
    },
    {
      pattern: /^(?<here>async) (?:fn|function|def)/,
      message: "there is no `async`",
      hint: "a call waits for its result",
    },
    {
      pattern: /^(?:\w+ )*fn (?:\S+ )*?(\w+) (?<here>[&*]) (\w+)/,
      where: "NAME",
      message: "there are no pointers or references to declare",
      hint: "to change the caller's variable, write `mut $1 $3`; arrays and classes are shared by themselves",
    },
    {
      pattern: /^(?<here>def __init__|constructor) \(/,
      message: "a type has no constructor to write",
      hint: "list its fields, as in `class Point { int x; int y = 0; }`, and build one with `Point(1, 2)`",
    },
    {
      pattern: /^(?:(?:pub|export|async|static) )*(?<here>def|function|func|fun|proc|sub) (\w+)/,
      message: "a function is defined with `fn`, not `$1`",
      hint: "as in `fn add(int a, int b) -> int => { … }`; the `-> int` may be left out",
    },
    {
      pattern: /^(?:\w+ )*?(?<here>(?:int|void) main) \(/,
      message: "a program needs no `main`",
      hint: "the statements at the top level of the file run in order; functions are defined with `fn`",
    },
    {
      pattern: /^(?:(?:pub|public|static) )*(?<here>void) (\w+) \(/,
      message: "a function is defined with `fn`",
      hint: "as in `fn $2(…) => { … }`; with no result, there is no `->`",
    },
    {
      pattern:
        /^(?:(?:pub|public|static|inline|unsigned|long|struct) )*(?<here>(?!(?:fn|if|while|for|match|else|return|mut|static|pub|class|struct|enum|extern|e?print\w*) )\w+(?: \[ \])*)(?: \*)* (\w+) \( (?:(?:[^;{]* )?\) \{|[A-Za-z]\w* [A-Za-z_]\w* [,)])/,
      message: "a function starts with `fn`, and its result's type comes after `->`",
      hint: "as in `fn $2(…) -> $1 => { … }`",
    },
    {
      pattern: /^(?:static )?(?<here>\w+) \(/,
      where: "mut",
      message: "a method is defined with `fn`",
      hint: "as in `fn $1(int a) -> int => { … }`",
    },
    {
      pattern: /^(?<here>(?:(?!fn )\w+ )?(\w+)) \(/,
      where: "fn",
      unless: "return",
      message: "a method's signature starts with `fn`",
      hint: "as in `fn $2(int a) -> int;`",
    },
    {
      pattern: /^(?:\w+ )*fn \S+ (?:\( )?(?<here>(?:& )?(?:mut )?self(?: ,)?)/,
      message: "`self` is not written as a parameter",
      hint: "every method has it; one that changes a struct is a `mut fn`",
    },
    {
      pattern: /^(?:\w+ )*fn (?:\S+ )*?(?<here>(\w+) : (\w+(?: \[ \])*)) (?:[,)=]|->|=>)/,
      message: "a parameter's type comes before its name, with no `:`",
      hint: "write `$3 $2`",
    },
    {
      pattern: /^(?:\w+ )*fn (?:\S+ )*?(?<here>([a-z_]\w*) (int|float|bool|string|[iuf]\d+)) [,)]/,
      message: "a parameter's type comes before its name",
      hint: "write `$3 $2`",
    },
    {
      pattern:
        /^(?:\w+ )*fn \S+ (?:< [\w ,]+ > )?(?:\( )?(?:(?:\S+ )+?, )??(?<here>(?!int|float|bool|string)[a-z_]\w*) (?:[,)]|->|=>)/,
      where: "mut",
      message: "the parameter `$1` needs a type",
      hint: "as in `int $1`",
    },
    { pattern: /(?<here>,) \)/, where: ")", message: "this list cannot end with `,`", hint: "remove it", repair: "" },
    {
      pattern: /^(?:\w+ )*fn \S+ \( (?:\S+ )*?\w+ \w+ (?<here>=)/,
      message: "a parameter cannot have a default value",
    },
    {
      pattern: /^(?:\w+ )*fn \S+ \( (?:[^)]* )?\) (?<here>(?:: )?(\w+(?: \[ \])*)) (?:\{|=>)/,
      message: "a function's result type comes after `->`",
      hint: "write `-> $2 =>` before the body",
    },
    {
      pattern: /^(?<here>int|float|bool|string|[iuf]\d+) \{/,
      where: "return",
      message: "a function's result type comes after `->`, and its body after `=>`",
      hint: "as in `fn twice(int x) -> $1 => { … }`",
    },
    {
      pattern: /^(?:\w+ )*fn \S+ (?:[^:={]* )?(?<here>[:=])/,
      where: "=>",
      message: "a function's body comes after `=>`, not `$1`",
      hint: "as in `fn twice(int x) -> int => { return 2 * x; }`",
    },
  ];
}

function types(): Habit[] {
  return [
    {
      pattern: /^(?<here>type) (\w+) (struct|interface)/,
      message: "a type's definition starts with `$3`",
      hint: "as in `$3 $2 { … }`, where a type comes before the name that it describes",
    },
    {
      pattern: /^(?<here>typedef) (struct|enum)/,
      message: "there is no `typedef`",
      hint: "`$2 Name { … }` is enough to make `Name` a type",
    },
    {
      pattern: /^(?:pub )?(?<here>type) (\w+) = (?:int|float|bool|string|fn|[iuf]\d+)/,
      message: "a type is named with `alias`, not `type`",
      repair: "alias",
    },
    { pattern: /^(?<here>typedef) \w+/, message: "there is no `typedef`", hint: "write `alias Name = int;`" },
    {
      pattern: /^(?<here>impl) \w+/,
      message: "there is no `impl`",
      hint: "methods stand inside the braces of their type, which meets an interface just by having them",
    },
    {
      pattern: /^(?:pub )?(?:class|struct) \w+ (?<here>extends|implements|\(|: \w+)/,
      message: "a type cannot inherit from another",
      hint: "hold the other in a field, or use an `interface`, which a type meets just by having its methods",
    },
    {
      pattern: /^(?:pub )?(class|struct|enum|interface) (\w+) (?<here>:)/,
      message: "the body of `$2` goes in braces",
      hint: "as in `$1 $2 { … }`",
    },
    {
      pattern: /^(?<here>struct|enum) (\w+) (?:\* )?\w+/,
      message: "a type is named without `$1`",
      hint: "write just `$2`",
    },
    {
      pattern: /^(?:pub )?(?<here>([a-z_]\w*) (int|float|bool|string|[iuf]\d+))/,
      where: "static",
      message: "a field's type comes before its name",
      hint: "write `$3 $2;`",
    },
    {
      pattern: /^(?<here>var|let|const) (\w+)/,
      where: "static",
      message: "a field is declared with its type, not with `$1`",
      hint: "as in `int $2 = 0;`",
    },
    {
      pattern: /^[A-Z]\w* (?<here>;)/,
      where: "NAME",
      message: "the variants of an enum are separated by `,`",
      hint: "as in `enum Color { Red, Green }`; a `;` ends them, and methods follow it",
    },
    { pattern: /^(?:pub )?enum (\w+) (?<here>\{ \})/, message: "the enum `$1` needs at least one variant" },
    {
      pattern: /^(?<here>;)/,
      where: "fn",
      unless: "return",
      message: "this `;` ends nothing",
      hint: "remove it",
      repair: "",
    },
  ];
}

function loops(): Habit[] {
  return [
    {
      pattern: /^(?<here>for(?: \( ; ; \))?)(?<=\)|for(?= \{))/,
      message: "an endless loop is written `loop { … }`",
      repair: "loop",
    },
    {
      pattern: /^(?<here>for) (?:\( [^;{]*;|[^;{]*; [^;{]*;|\w+ \w+ = [^,;]* ;)/,
      message: "the three parts of a `for` are separated by `,`, and have no parentheses",
      hint: "as in `for int i = 0, i < n, i++: { … }`, or shorter `for i in 0..n: { … }`",
    },
    {
      pattern: /^for (?:\w+(?: , \w+)? )??(?<here>(?:: = )?range) (\w+(?: \. \w+)*)/,
      message: "a loop over elements uses `in`, not `range`",
      hint: "write `for x in $2:`, or `for i, x in $2:` to get the index too",
    },
    {
      pattern: /^(?<here>for|foreach) (?:\( (?:\w+ )?|\w+ )(\w+) (?:in|of|:) (?!\{)\S+/,
      message: "a loop over elements has just a name and `in`, with no parentheses and no type",
      hint: "as in `for $2 in xs: { … }`",
    },
    {
      pattern: /^for (\w+) in [^:]* (?<here>step|by|downto) \S+/,
      message: "a range has no `$2`",
      hint: "to count in steps, write `for int $1 = 0, $1 < n, $1 += 2:`",
    },
    { pattern: /^for \w+ (?<here>of)/, message: "a loop over elements uses `in`, not `of`", repair: "in" },
    {
      pattern: /^for (?<here>\w+) (?:: )?=/,
      message: "the counter of a `for` must be declared in it",
      hint: "as in `for int $1 = 0, $1 < n, $1++:`, or shorter `for $1 in 0..n:`",
    },
    {
      pattern: /^(?<here>for) \w+ (?:<=?|>=?|!=|==) [^;]*\{/,
      message: "a loop with only a condition is a `while`",
      hint: "as in `while x > 0: { … }`",
    },
    {
      pattern: /^(?<here>do) \{/,
      message: "there is no `do … while`",
      hint: "write `loop { …; if not condition: break; }`",
    },
  ];
}

function branches(): Habit[] {
  return [
    { pattern: /^(?<here>elif|elsif|elseif)/, message: "write `else if`, not `$1`", repair: "else if" },
    {
      pattern: /^(?<here>switch)/,
      message: "there is no `switch`; use `match`",
      hint: 'as in `match x: { 1, 2: println "few"; _: println "many"; }`, which needs no `case` and no `break`',
    },
    { pattern: /^(?<here>case) \S+/, where: "none", message: "an arm of a `match` has no `case`", repair: "" },
    {
      pattern: /^(?<here>else|default) :/,
      where: "none",
      message: "the arm for all other values is `_:`",
      repair: "_",
    },
    {
      pattern: /^(?<here>try|catch|except|finally) (?:[{:(]|\w+ :)/,
      message: "there is no `$1` block",
      hint: "handle a failure where it happens, as in `f() or { eprintln err; return; };`, or pass it on with `try f()`",
    },
    {
      pattern: /^(?<here>throw|raise) \w+/,
      message: "there is no `$1`",
      hint: 'write `fail "why";` in a function declared `-> T!`, or `panic("why");` to stop the program',
    },
    {
      pattern: /^(?<here>with) [^;]* as \w+/,
      message: "there is no `with`",
      hint: "write `var f = try os.open(path);` and then `defer f.close();`, which runs when the block is left",
    },
    {
      pattern: /^(?<here>if) \w+(?: , \w+)* : =/,
      message: "an `if` cannot start with a statement",
      hint: "declare the variable on the line before; `if var v = x:` unwraps an option or a result",
    },
    { pattern: /^(?:if|while) (?<here>let)/, message: "write `var`, not `let`", hint: "as in `if var v = x:`" },
    {
      pattern: /^(if|while) (\w+) (?<here>=) \w+(?: \. \w+)* \(/,
      message: "`=` assigns, and cannot be in a condition",
      hint: "to compare, write `==`; to get at what an option or a result holds, write `$1 var $2 = …:`",
    },
    {
      pattern: /^(?:if|while) (?!var )(?:[^:{=]* )?(?<here>=) [^=<>]\S*/,
      where: "==",
      message: "`=` assigns, and cannot be in a condition",
      hint: "to compare, write `==`",
      repair: "==",
    },
    { pattern: /^(?:if|while|for) [^:]* (?<here>then|do)/, where: ":", message: "write `:`, not `$1`", repair: ":" },
    {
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
    { pattern: /^(?<here>(\w+) : =)/, message: "there is no `:=`", hint: "write `var $2 = …;`", repair: "var $2 =" },
    {
      pattern: /^(?<here>(\w+(?: , \w+)+) : =)/,
      message: "there is no `:=`",
      hint: "to take a tuple apart, write `var ($2) = …;`",
    },
    {
      pattern: /^(?<here>let mut|let(?= \()|var mut|mut(?= \w+ =))/,
      where: "var",
      message: "a variable is declared with `var`, not `$1`",
      hint: "any `var` can be assigned; a `const` cannot",
      repair: "var",
    },
    {
      pattern: /^(?:(?:var|let|const|val|pub) )?(?<here>(\w+) : ([A-Za-z]\w*(?: \[ \])*))(?= [=;,<[}]|$)/,
      where: "PRIM",
      message: "a type comes before the name, with no `:`",
      hint: "write `$3 $2`",
    },
    {
      pattern: /^(?:var|let|const|val) (?<here>(\w+) : (\w+(?: \[ \])*))/,
      message: "a type comes before the name, with no `:`",
      hint: "write `$3 $2`, with no `var`",
    },
    {
      pattern: /^(?<here>var (int|float|bool|string|[iuf]\d+|[A-Z]\w*) ([a-z_]\w*))/,
      message: "a variable is declared with `var` or with a type, not both",
      hint: "write `$2 $3`",
    },
    {
      pattern: /^(?<here>var (\w+) (?:(\[ \]) )?(\w+))/,
      message: "a type comes before the name, in place of `var`",
      hint: "write `$4$3 $2`",
    },
    {
      pattern: /^(?<here>(var|const) (\w+)) ;/,
      message: "`$2 $3` needs a value",
      hint: "write `$2 $3 = …;`, or give a type, as in `int $3;`",
    },
    {
      pattern: /^(?:var|let|const) (?<here>(\w+(?: , \w+)+)|\[ (\w+(?: , \w+)+) \]) =/,
      message: "the names that take a tuple apart go in parentheses",
      hint: "write `var ($2$3) = …;`",
    },
    {
      pattern: /(?<here>,) (?:[a-z_]\w* [=,;]|[A-Za-z]\w* [A-Za-z_]\w* [,;}])|(?<=^\w+ \w+ ),$/,
      where: ";",
      message: "each variable or field needs a declaration of its own, ended by `;`",
      hint: "as in `int a = 1; int b = 2;`",
    },
    {
      pattern: /^(int|float|bool|string|[iuf]\d+) (\w+) (?<here>\[)/,
      message: "the brackets of an array belong to its type",
      hint: "write `$1[] $2 = [1, 2, 3];`, or `$1[] $2 = [0; n];` for n elements",
    },
    {
      pattern: /^(int|float|bool|string|[iuf]\d+) (?<here>\[ \w+ \])/,
      message: "an array's type has no length",
      hint: "write `$1[] xs = [0; n];` for n elements",
    },
    {
      pattern: /^(?:const )?(?<here>(?:unsigned|signed|long|short)(?: (?:long|int|char|short))+) \w+/,
      message: "there is no type `$1`",
      hint: "the integer types are `i8`, `i16`, `int`, `i64`, `u8`, `u16`, `u32` and `u64`",
    },
    {
      pattern: /^(?:const )?\w+ (?<here>[*&]) \w+ [=;]/,
      message: "there are no pointers to declare",
      hint: "text is a `string`; arrays and classes are shared by themselves, and a `mut` parameter can change a variable",
    },
    {
      pattern: /^(?<here>static|final|volatile) \w+ \w+ [=;]/,
      message: "there is no `$1` variable",
      hint: "a variable at the top level of the file lasts for the whole run, and a `const` cannot be assigned",
    },
    {
      pattern: /^(?<here>\( (\w+(?: , \w+)+) \)|\[ (\w+(?: , \w+)+) \]) =/,
      message: "the targets of an assignment take no brackets",
      hint: "write `$2$3 = …;`, or `var ($2$3) = …;` to declare them",
    },
    {
      pattern: /= \w+ (?<here>=) [^=]\S*/,
      where: ";",
      message: "assignments cannot be chained",
      hint: "write one for each variable, or `a, b = 0, 0;`",
    },
    {
      pattern: /^(?<here>(\+\+|--) (\w+))/,
      message: "`$2` comes after its variable",
      hint: "write `$3$2`",
      repair: "$3 $2",
    },
  ];
}

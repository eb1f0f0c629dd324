/** Operators, inheritance and defaults as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function memberHabits(): Habit[] {
  return [...operators(), ...specialNames(), ...embedding(), ...defaults()];
}

function operators(): Habit[] {
  return [
    {
      example: "struct P { fn != P other -> bool => return true; }",
      pattern: /^(?:\w+ )*(?:fn|operator) (?<here>!=)/,
      message: "`!=` is not defined by itself",
      hint: "it comes with `==`, as in `fn == Point other -> bool => …`",
    },
    {
      example: "struct P { fn > P other -> bool => return true; }",
      pattern: /^(?:\w+ )*(?:fn|operator) (?<here>>=?|<=) (?:\w+|\()/,
      message: "`$1` is not defined by itself",
      hint: "it comes with `<`, as in `fn < Point other -> bool => …`",
    },
    {
      example: "struct P { fn += P other => {} }",
      pattern: /^(?:\w+ )*(?:fn|operator) (?<here>[-+*/%]=)/,
      message: "`$1` is not defined by itself",
      hint: "it comes with the plain operator, as in `fn + Point other -> Point => …`",
    },
    {
      example: "struct P { fn in int x -> bool => return true; }",
      pattern: /^(?:\w+ )*(?:fn|operator) (?<here>in) (?:\w+|\()/,
      message: "`in` calls the method `contains`",
      hint: "as in `fn contains int x -> bool => …`",
    },
    {
      example: "struct P { fn operator==(P other) -> bool => return true; }",
      pattern: /^(?:pub |mut )*fn (?<here>operator) (?:[-+*/%]|==|<(?= \()|\[ \])/,
      message: "a method is named by its operator alone, with no `operator`",
      repair: "",
    },
    {
      example: "struct P { bool operator==(P other) { return true; } }",
      pattern: /^(?:[\w&]+ )*(?<here>operator) (?:[-+*/%<]|==|\[ \]) \(/,
      where: "NAME",
      message: "an operator is a method, defined with `fn` and no `operator`",
      hint: "as in `fn == Point other -> bool => …` or `fn [] int index -> float => …`",
    },
    {
      example: "struct P { fn [int i] -> int => return i; }",
      pattern: /^(?:\w+ )*fn (?<here>\[ (\w+ \w+(?: , \w+ \w+)*) \]) (?:->|=>)/,
      message: "the indexes of `[]` follow it, like any parameters",
      fix: "write `[] $2`",
    },
    {
      example: "struct P { fn [] int i = int value => {} }",
      pattern: /^(?:\w+ )*fn \[ (?:\] [^=]+|[^=]+ \]) (?<here>=) (?:int|float|bool|string|[iuf]\d+|[A-Z]\w*) \w+/,
      message: "the method that assigns an element is named `[]=`, and the value is its last parameter",
      hint: "as in `mut fn []= int index, float value => …`",
    },
    {
      example: "struct P { fn & P other -> P => return other; }",
      pattern: /^(?:pub |mut )*fn (?<here>[&|^~!]|<<|\+\+|--|and|or|not) (?:\w+|\(|->|=>)/,
      message: "`$1` cannot be defined for a type",
      hint: "the operators that can are `+`, `-`, `*`, `/`, `%`, `<`, `==`, `[]` and `[]=`",
    },
  ];
}

/** Python's special methods. */
function specialNames(): Habit[] {
  const methods: readonly (readonly [python: string, name: string, example: string])[] = [
    ["getitem", "[]", "fn [] int index -> float"],
    ["setitem", "[]=", "mut fn []= int index, float value"],
    ["iter", "iter", "fn iter -> int[]"],
    ["next", "next", "mut fn next -> int?"],
    ["contains", "contains", "fn contains int x -> bool"],
    ["eq", "==", "fn == Point other -> bool"],
    ["hash", "hash", "fn hash -> u64"],
    ["lt", "<", "fn < Point other -> bool"],
    ["add", "+", "fn + Point other -> Point"],
    ["neg", "-", "fn - -> Point"],
    ["str", "str", "fn str -> string"],
  ];
  return methods.map(([python, name, example]) => ({
    example: `class A { def __${python}__(self): }`,
    pattern: new RegExp(`^(?<here>(?:def|fn(?= \\w+ \\( self)) __${python}__)`),
    message: `\`__${python}__\` is written \`fn ${name}\``,
    hint: `as in \`${example} => …\`, where \`self\` is no parameter`,
  }));
}

function embedding(): Habit[] {
  const records = ["struct", "class"] as const;
  return [
    {
      example: "class Dog implements Pet {}",
      pattern: /^(?:pub )?(?:class|struct) \w+ (?:< [^{]* > )?(?<here>implements)/,
      message: "a type does not name its interfaces",
      hint: "it meets an `interface` just by having its methods",
    },
    {
      example: "class Dog extends Animal {}",
      pattern: /^(?:pub )?(?:class|struct) \w+ (?:< [^{]* > )?(?<here>extends|\(|: \w+)/,
      message: "a type cannot inherit from another",
      hint: "to reach another's fields and methods, embed it, as in `class Dog { embed Animal; }`; to stand in for others, have the methods of an `interface`",
    },
    {
      example: "struct Button { Widget; }",
      pattern: /^(?:pub )?(?<old>(?<here>[A-Z]\w*(?: < [\w ,]+ >)?)(?: ;|$))/,
      where: "embed",
      inside: records,
      message: "a field needs a name, unless it is embedded",
      fix: "to reach its fields and methods through this type, write `embed $2;`",
    },
    {
      example: "struct Button { embed Widget base; }",
      pattern: /^(?:pub )?embed [\w .,<>]+ (?<here>[a-z_]\w*) ;/,
      where: ";",
      inside: records,
      message: "an embedded field has the name of its type, and takes no other",
      repair: "",
    },
    {
      example: "struct Button { embed Widget, Label; }",
      pattern: /^embed [\w .]+ (?<here>,) \w+/,
      inside: records,
      message: "each type needs an `embed` of its own",
      repair: "; embed",
    },
    {
      example: "struct Button { embed Widget = Widget(); }",
      pattern: /^(?:pub )?embed [\w .,<>]+ (?<here>=)/,
      inside: records,
      message: "an embedded field cannot have a default",
    },
    {
      example: 'struct Page { embed "page.html"; }',
      pattern: /^(?:pub )?(?<here>embed) "/,
      inside: records,
      message: "an embedded file is a value, which needs a field to hold it",
      hint: 'as in `string logo = embed "logo.png";`',
    },
    {
      example: "interface Solid { embed Shape; }",
      pattern: /^(?<here>embed) [A-Z]\w*/,
      unless: "embed",
      message: "only a struct or a class can embed a type",
    },
    {
      example: 'x = embed("logo.png");',
      pattern: /(?<old>embed (?<here>\( (" ") \)))/,
      where: "OPEN",
      message: "the path of an `embed` takes no parentheses",
      fix: "write `embed $3`",
      repair: "$3",
    },
    {
      example: "x = embed path;",
      pattern: /(?<here>embed) (?:\(|(?!and |or |in |else )\w+)/,
      where: "FLOAT",
      message: "`embed` needs a file's path, as a plain string",
      hint: 'as in `embed "logo.png"`; `os.read_file(path)` reads a file while the program runs',
    },
    {
      example: 'x = include_str!("page.html");',
      pattern: /(?<old>(?<here>include_(?:str|bytes) !) \( (" ") \))/,
      message: "there are no macros",
      fix: "for the bytes of a file, write `embed $3`",
    },
  ];
}

function defaults(): Habit[] {
  return [
    {
      example: "fn f(int x: 1) => {}",
      pattern: /^(?:\w+ )*fn [^{]* (?<old>(\w+) (?<here>:)) (?:\d[\w.]*|" "|true|false|none) (?:[,)]|->|=>)/,
      where: "=",
      message: "a parameter's default follows `=`, not `:`",
      fix: "write `$2 =`",
      repair: "=",
    },
    {
      example: "fn f(fn(int) -> int g = fn x => x) => {}",
      pattern: /(?<=^(?:\w+ )*fn .* = )(?:fn|if|match)/,
      where: "FLOAT",
      unless: "if",
      message: "a default that starts with `$0` needs parentheses around it",
    },
    {
      example: "x = fn int n = 1 => n;",
      pattern: /(?<=(?:=|[(,]|return) fn [\w ,([\]?]+ )=/,
      where: "->",
      message: "the parameters of a function value cannot have defaults",
      hint: "those of a function that is defined with a name can",
    },
    {
      example: "x = wrap(text, width = 60);",
      pattern: /(?<=[(,] )(?<old>(\w+) (?<here>=))(?! [=<),])/,
      where: ":",
      unless: ";",
      message: "an argument is named with `:`, not `=`",
      fix: "write `$2:`",
      hint: "`==` compares",
    },
    {
      example: "wrap text, width: 60;",
      pattern:
        /^(?!e?print|(?:case|let|val|var|const|return|if|while|for|fn) )\w+(?: \. \w+)* (?![(.])(?:[^:;]+ , )?(?<here>[a-z_]\w* :) (?!(?:int|float|bool|string) )[^:;=]+ ;/,
      where: "mut",
      unless: "loop",
      message: "a call with a named argument needs its parentheses",
      hint: "as in `wrap(text, width: 60);`",
    },
  ];
}

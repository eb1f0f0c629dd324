/** Constraints, type arguments and `static` as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function genericHabits(): Habit[] {
  return [...typeParameters(), ...typeArguments(), ...compileTime()];
}

function typeParameters(): Habit[] {
  const hint = "as in `fn largest<T: Ordered> T[] xs`, or `<T: Shape + Hashable>` for several";
  return [
    {
      example: "fn f<T extends Ordered> T x => {}",
      pattern: /^(?:\w+ )+< (?:[^>]* , )?(?<old>(\w+) (?<here>extends|implements|is)) \w+/,
      where: ":",
      message: "a constraint follows `:`, not `$3`",
      fix: "write `$2:`",
      repair: ":",
    },
    {
      example: "fn f<T Ordered> T x => {}",
      pattern: /^(?:\w+ )+< (?:[^>]* , )?(?<old>([A-Z]\w*) (?<here>[A-Z]\w*)) [,>+]/,
      where: ":",
      message: "a constraint follows `:`",
      fix: "write `$2: $3`",
    },
    {
      example: "fn f<T: Shape & Hashable> T x => {}",
      pattern: /^(?:\w+ )+< [^=]*: [^=]* (?<here>&|and) \w+/,
      where: ">",
      unless: "|",
      message: "constraints are joined by `+`, not `$1`",
      repair: "+",
    },
    {
      example: "fn f<T: int | float> T x => {}",
      pattern: /^(?:\w+ )+< [^=]*: [^=]* (?<here>\||or) \w+/,
      where: ">",
      unless: "|",
      message: "a constraint cannot be a choice of types",
      hint: "it is an interface, or `Number`, `Integer`, `Ordered`, `Equatable` or `Hashable`",
    },
    {
      example: "struct Box<T = int> {}",
      pattern: /^(?:pub |mut |static )*(?:fn|struct|class|enum|interface|alias) \w+ < [^>]* (?<here>=) \w+ [,>]/,
      where: ">",
      message: "a type parameter cannot have a default",
    },
    {
      example: "fn f<T> T x where T: Ordered => {}",
      pattern: /^(?:\w+ )*(?:fn|struct|class|enum|interface) \w+ < .* (?<here>where|requires) \w+/,
      message: "there is no `$1`: a constraint stands beside its type parameter",
      hint,
    },
    {
      example: "template <typename T> T twice(T x) {}",
      pattern: /^(?<here>template) </,
      message: "there is no `template`: type parameters follow the name that is defined",
      hint,
    },
    {
      example: "fn largest[T Ordered] T[] xs => {}",
      pattern: /^(?:pub )?(?:fn|struct|class|enum|interface) \w+ (?<here>\[) [A-Z]\w*/,
      message: "type parameters go between `<` and `>`",
      hint,
    },
    {
      example: "fn f.<T> T x => {}",
      pattern: /^(?:pub |mut |static )*(?:fn|struct|class|enum|interface|alias) \w+ (?<here>\.) </,
      message: "the type parameters of a definition take no `.`",
      repair: "",
    },
  ];
}

function typeArguments(): Habit[] {
  return [
    {
      example: "x = parse::<int>(text);",
      pattern: /(?<here>: :) </,
      where: ".",
      message: "type arguments are written `.<…>`, not `::<…>`",
      repair: ".",
    },
    {
      example: "x = Stack<>();",
      pattern: /\w+ (?<here>(?:\. )?< >) \( \)|(?<=\. )< >/,
      message: "this list of type arguments is empty",
      hint: "leave it out where the types can be inferred, or name them, as in `Stack.<int>()`",
    },
    {
      example: "Stack.<int> s = Stack();",
      pattern: /(?<=[A-Z]\w* )(?<here>\.) < [\w ,.?<>[\]]+ (?:\[ \] |\? )*\w+(?<=[>\]?] \w+) (?:[=;,)]|=>|->)/,
      where: "?",
      message: "the arguments of a type take no `.`",
      hint: "only those in a value do, as in `Stack<int> s = Stack.<int>();`",
      repair: "",
    },
    {
      example: "show.<int> 1;",
      pattern: /^(?:\w+ \. )+< [\w ,.?[\]]+ > (?<here>[\w";]+)/,
      message: "a call with type arguments needs its parentheses",
      hint: "as in `show.<int>(1);`",
    },
  ];
}

function compileTime(): Habit[] {
  return [
    {
      example: "if constexpr (DEBUG) {}",
      pattern: /^(?<here>if (?:constexpr|comptime|static|const)|(?:comptime|constexpr|const) if)/,
      where: "loop",
      message: "a branch that is chosen at compile time starts with `static if`",
      hint: "as in `static if DEBUG: { … }`",
    },
    {
      example: "x = static if DEBUG: 1 else 2;",
      pattern: /(?<here>static) (if|match)/,
      where: "FLOAT",
      message: "`static $2` is a statement, and has no value",
      hint: "assign or `return` in its branches, or use a plain `$2`",
    },
    {
      example: "static if DEBUG: {} static else {}",
      pattern: /^(?<here>static) else/,
      message: "`else` takes no `static`",
      hint: "it belongs to its `static if`; a further test is `else static if …`",
      repair: "",
    },
    {
      example: "struct P { static if DEBUG: int id; }",
      pattern: /^(?<here>static (if|match|for))/,
      where: "embed",
      message: "`static $2` is a statement, and cannot choose the members of a type",
    },
    {
      example: "static fn f => {}",
      pattern: /^(?:pub )?(?<here>static) fn \w+/,
      unless: "embed",
      message: "only a method can be `static`",
      hint: "a function that is not marked `pub` is private to its module",
      repair: "",
    },
  ];
}

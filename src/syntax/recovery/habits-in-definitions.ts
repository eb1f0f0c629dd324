/** Functions and types as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function definitionHabits(): Habit[] {
  return [...functions(), ...types()];
}

function functions(): Habit[] {
  return [
    {
      example: "fn apply fn f => {}",
      pattern: /^(?:\w+ )*fn \w+ (?:[^=]* )?(?<here>fn (?:\w+|\( [^)]*\) \w+ \w+)|\( \w+ -> \w+ \))/,
      message: "the type of a function is written another way",
      hint: "as in `fn(int, int) -> int f`",
    },
    {
      example: "fn f -> int, int => {}",
      pattern: /^(?:\w+ )*fn [^=]* -> (?<here>\w+(?: , \w+)+) (?:=>|\{)/,
      message: "several results are one tuple, in parentheses",
      fix: "write `($T1)`",
    },
    {
      example: "func (p *Point) norm() float {}",
      pattern: /^(?<here>func|fn) \( \w+ (?:\* )?(\w+) \) (\w+)/,
      message: "a method is defined inside the braces of its type",
      hint: "as in `struct $2 { fn $3() -> int => { … } }`, where it can use `self`",
    },
    {
      example: "fn Point.norm => {}",
      pattern: /^(?:pub )?fn (?<here>(\w+) (?:\.|: :) (\w+))/,
      message: "a method is defined inside the braces of its type",
      hint: "as in `struct $2 { fn $3() -> int => { … } }`, where it can use `self`",
    },
    {
      example: "fn swap(int *a) => {}",
      pattern: /^(?:\w+ )*fn (?:\S+ )*?(\w+) (?<here>[&*]) (\w+)/,
      where: "NAME",
      unless: "+",
      message: "there are no pointers or references to declare",
      hint: "a `mut` parameter, as in `mut $1 $3`, changes the caller's variable; arrays and classes are shared by themselves",
    },
    {
      example: "class A { constructor() {} }",
      pattern: /^(?<here>def __init__|constructor) \(/,
      message: "a type has no constructor to write",
      hint: "list its fields, as in `class Point { int x; int y = 0; }`, and build one with `Point(1, 2)`",
    },
    {
      example: "def f(x):",
      pattern: /^(?:(?:pub|export|async|static) )*(?<here>def|function|func|fun|proc|sub) (\w+)/,
      message: "a function is defined with `fn`, not `$1`",
      hint: "as in `fn add(int a, int b) -> int => { … }`; the `-> int` may be left out",
    },
    {
      example: "int main() {}",
      pattern: /^(?:\w+ )*?(?<here>(?:int|void) main) \(/,
      message: "a program needs no `main`",
      hint: "the statements at the top level of the file run in order; functions are defined with `fn`",
    },
    {
      example: "void greet() {}",
      pattern: /^(?:(?:pub|public|static) )*(?<here>void) (\w+) \(/,
      message: "a function is defined with `fn`",
      hint: "as in `fn $2(…) => { … }`; with no result, there is no `->`",
    },
    {
      example: "int twice(int x) {}",
      pattern:
        /^(?:(?:pub|public|static|inline|unsigned|long|struct) )*(?<here>(?!(?:fn|if|while|for|match|else|return|mut|static|pub|class|struct|enum|extern|e?print\w*) )\w+(?: \[ \])*)(?: \*)* (\w+) \( (?:(?:[^;{]* )?\) \{|[A-Za-z]\w* [A-Za-z_]\w* [,)])/,
      message: "a function starts with `fn`, and its result's type comes after `->`",
      hint: "as in `fn $2(…) -> $T1 => { … }`",
    },
    {
      example: "class A { area() {} }",
      pattern: /^(?:static )?(?<here>\w+) \(/,
      where: "mut",
      message: "a method is defined with `fn`",
      hint: "as in `fn $1(int a) -> int => { … }`",
    },
    {
      example: "interface Shape { float area(); }",
      pattern: /^(?<here>(?:(?!fn )\w+ )?(\w+)) \(/,
      where: "fn",
      unless: "return",
      message: "a method's signature starts with `fn`",
      hint: "as in `fn $2(int a) -> int;`",
    },
    {
      example: "class A { fn area(self) => {} }",
      pattern: /^(?:\w+ )*fn (?:\[ \](?: =)?|\S+) (?:\( )?(?<here>(?:& )?(?:mut )?self(?: ,)?)/,
      message: "`self` is not written as a parameter",
      hint: "every method has it; one that changes a struct is a `mut fn`",
    },
    {
      example: "fn f(x: int) => {}",
      pattern:
        /^(?:\w+ )*fn (?:\w+ < [^>]* > )?(?:\S+ )*?(?<here>(\w+) : (\w+(?: \. \w+)?(?: < [\w ,]+ >)?(?: \[ \]| \?)*)) (?:[,)=]|->|=>)/,
      where: "PRIM",
      message: "a parameter's type comes before its name, with no `:`",
      fix: "write `$T3 $2`",
    },
    {
      example: "fn f(x int) => {}",
      pattern:
        /^(?:\w+ )*fn (?:\S+ )*?(?<here>(?!(?:int|float|bool|string|[iuf]\d+) )([a-z_]\w*) (int|float|bool|string|[iuf]\d+)) [,)=]/,
      where: "PRIM",
      message: "a parameter's type comes before its name",
      fix: "write `$3 $2`",
    },
    {
      example: "fn f(x) => {}",
      pattern:
        /^(?:\w+ )*fn (?:\[ \](?: =)?|\S+) (?:< [\w ,:+.]+ > )?(?:\( )?(?:(?:\S+ )+?, )??(?<here>(?!int|float|bool|string)[a-z_]\w*) (?:[,)=]|->|=>)/,
      where: "mut",
      unless: "FLOAT",
      message: "the parameter `$1` needs a type",
      hint: "as in `int $1`",
    },
    {
      example: "fn f(int x,) => {}",
      pattern: /(?<here>,) \)/,
      where: ")",
      message: "this list cannot end with `,`",
      hint: "remove it",
      repair: "",
    },
    {
      example: "fn f(): void {}",
      pattern: /^(?:\w+ )*fn (?:\[ \](?: =)?|\S+) \( (?:[^)]* )?\) (?<here>(?:: )?void(?: =>)?) \{/,
      message: "a function with no result names no type",
      fix: "write just `=>` before the body",
    },
    {
      example: "fn f(): int { return 1; }",
      pattern:
        /^(?:\w+ )*fn (?:\[ \](?: =)?|\S+) \( (?:[^)]* )?\) (?<old>(?<here>(?:: )?(\w+(?: \[ \])*))(?: =>|(?= \{)))/,
      message: "a function's result type comes after `->`",
      fix: "write `-> $T3 =>` before the body",
    },
    {
      example: "fn f => int {}",
      pattern: /^(?<here>int|float|bool|string|[iuf]\d+) \{/,
      where: "return",
      message: "a function's result type comes after `->`, and its body after `=>`",
      hint: "as in `fn twice(int x) -> $1 => { … }`",
    },
    {
      example: "fn f(): return 1;",
      pattern:
        /^(?:\w+ )*fn (?:\[ \](?: =)?|\S+) (?:< [^>]* > )?(?:[^:={]* )?(?<here>:|=(?! .*(?:=>|->|, \w+ \w+|,$)))/,
      where: "=>",
      message: "a function's body comes after `=>`, not `$1`",
      hint: "as in `fn twice(int x) -> int => { return 2 * x; }`",
    },
  ];
}

function types(): Habit[] {
  return [
    {
      example: "enum Shape { Dot, Rect(float, float) }",
      pattern: /(?<=^(?:pub )?enum [^;]* [(,] )(?<here>\w+(?: \[ \])*) [,)]/,
      where: "mut",
      message: "each part of a payload needs a type and a name",
      hint: "as in `Circle(float radius)`",
    },
    {
      example: "interface Named { fn name => {} }",
      pattern: /^fn (?:== |\[ \] = )?[^=]* (?<here>=>)/,
      where: ";",
      message: "a method of an interface has no body",
      hint: "end its signature with `;`",
    },
    {
      example: "interface Named { string name; }",
      pattern: /^(?<here>(?!fn)\w+ \w+) ;/,
      where: "fn",
      unless: "PRIM",
      message: "an interface has no fields",
      hint: "ask for a method, as in `fn name -> string;`",
    },
    {
      example: "type Point struct {}",
      pattern: /^(?<here>type) (\w+) (struct|interface)/,
      message: "a type's definition starts with `$3`",
      hint: "as in `$3 $2 { … }`, where a type comes before the name that it describes",
    },
    {
      example: "typedef struct {} Point;",
      pattern: /^(?<here>typedef) (struct|enum)/,
      message: "there is no `typedef`",
      hint: "`$2 Name { … }` is enough to make `Name` a type",
    },
    {
      example: "type Id = int;",
      pattern: /^(?:pub )?(?<here>type) (\w+) = (?:int|float|bool|string|fn|[iuf]\d+)/,
      message: "a type is named with `alias`, not `type`",
      repair: "alias",
    },
    {
      example: "typedef int Id;",
      pattern: /^(?<here>typedef) \w+/,
      message: "there is no `typedef`",
      hint: "a type gets a second name with `alias`, as in `alias Name = int;`",
    },
    {
      example: "impl Point {}",
      pattern: /^(?<here>impl) \w+/,
      message: "there is no `impl`",
      hint: "methods stand inside the braces of their type, which meets an interface just by having them",
    },
    {
      example: "class Dog:",
      pattern: /^(?:pub )?(class|struct|enum|interface) (\w+) (?<here>:)/,
      message: "the body of `$2` goes in braces",
      hint: "as in `$1 $2 { … }`",
    },
    {
      example: "struct Point *p;",
      pattern: /^(?<here>struct) (\w+) \* \w+/,
      message: "a type is named without `struct`, and there are no pointers to declare",
      hint: "a `class` is shared by itself, and an option of one, such as `$2?`, may be `none`",
    },
    {
      example: "struct Point p;",
      pattern: /^(?<old>(?<here>struct|enum) (\w+)) \w+/,
      message: "a type is named without `$2`",
      fix: "write just `$3`",
    },
    {
      example: "struct Point { x int }",
      pattern:
        /^(?:pub )?(?<old>(?<here>(?!(?:static|embed|int|float|bool|string|[iuf]\d+) )([a-z_]\w*) (int|float|bool|string|[iuf]\d+))(?: [;,])?)/,
      where: "embed",
      message: "a field's type comes before its name",
      fix: "write `$4 $3;`",
    },
    {
      example: "struct Point { var x = 0; }",
      pattern: /^(?<here>var|let|const) (\w+)/,
      where: "embed",
      message: "a field is declared with its type, not with `$1`",
      hint: "as in `int $2 = 0;`",
    },
    {
      example: "enum Color { Red; Green; }",
      pattern: /^[A-Z]\w* (?<here>;)/,
      where: "NAME",
      inside: ["enum"],
      message: "the variants of an enum are separated by `,`",
      hint: "as in `enum Color { Red, Green }`; a `;` ends them, and methods follow it",
    },
    {
      example: "enum Color {}",
      pattern: /^(?:pub )?enum (\w+) (?<here>\{ \})/,
      message: "the enum `$1` needs at least one variant",
    },
    {
      example: "struct Point { int x;; }",
      pattern: /^(?<here>;)/,
      where: "fn",
      unless: "return",
      message: "this `;` ends nothing",
      hint: "remove it",
      repair: "",
    },
  ];
}

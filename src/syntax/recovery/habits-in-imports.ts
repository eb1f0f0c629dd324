/** Imports and visibility as other languages write them. The first that matches wins. */
import type { Habit } from "./match-habit.js";

export function importHabits(): Habit[] {
  return [...chosenNames(), ...modules()];
}

function chosenNames(): Habit[] {
  const hint = "as in `import math.{sqrt, pi};`, or `import math;` and then `math.sqrt(2.0)`";
  return [
    {
      example: "from math import sqrt, pi",
      pattern: /^(?<old>(?<here>from) (\w+(?: \. \w+)*) import (?:\( )?(\w+(?: , \w+)*)(?: \))?(?: ;|$))/,
      message: "there is no `from … import`",
      fix: "write `import $3.{$4};`",
    },
    {
      example: "from math import *",
      pattern: /^(?<here>from) (\w+(?: \. \w+)*) import/,
      message: "there is no `from … import`",
      hint,
    },
    {
      example: "use math::{sqrt, pi};",
      pattern: /^(?<old>(?<here>use|import) (\w+) (?:: :|\.(?<=^use \w+ \.)) \{ (\w+(?: , \w+)*)(?: ,)? \})/,
      message: "names are taken from a module with `import` and `.{…}`",
      fix: "write `import $3.{$4}`",
    },
    {
      example: "import { sqrt } from math;",
      pattern: /^(?<old>(?<here>import) \{ (\w+(?: , \w+)*)(?: ,)? \} from (\w+(?: \. \w+)*)(?: ;|$))/,
      message: "the module comes before the names that are taken from it",
      fix: "write `import $4.{$3};`",
    },
    {
      example: 'import { sqrt } from "math";',
      pattern: /^(?<here>import) \{/,
      message: "the module comes first, by its bare name, and then the names that are taken from it",
      hint,
    },
    {
      example: "import math.*;",
      pattern: /^import \w+(?: \. \w+)* \. (?:\{ )?(?<here>\*)/,
      message: "there is no `*` for all of a module's names",
      hint,
    },
    {
      example: "import math{sqrt};",
      pattern: /^import \w+(?: \. \w+)* (?<here>\{) \w+/,
      message: "the names that are taken from a module follow a `.`",
      repair: ". {",
    },
    {
      example: "import math.(sqrt, pi);",
      pattern: /^import \w+(?: \. \w+)* \. (?<here>[([] (\w+(?: , \w+)*) [)\]])/,
      message: "the names that are taken from a module go in braces",
      fix: "write `{$2}`",
      repair: "{ $2 }",
    },
    {
      example: "import math.{};",
      pattern: /^import [\w .]+ (?<here>\{ \})/,
      message: "these braces need at least one name",
      hint,
    },
    {
      example: "import math.{sqrt as root};",
      pattern: /^import [\w .]+ \{ (?:\w+ , )*\w+ (?:\} )?(?<here>as \w+)/,
      message: "a name that is taken from a module cannot be renamed",
      hint: "a whole module can, as in `import math as m;`",
    },
    {
      example: "import os.{path.join};",
      pattern: /^import [\w .]+ \{ (?:\w+ , )*(?<here>\w+ \.) \S+/,
      message: "only plain names stand in the braces of an `import`",
      hint: "the whole path of their module comes before the braces, and each module has its own `import`",
    },
    {
      example: "import math.{sqrt pi};",
      pattern: /(?<=^import [\w .]+ \{ (?:\w+ , )*\w+ )(?<here>\w+)(?= [,}])/,
      message: "the names of an `import` are separated by `,`",
      repair: ", $1",
    },
    {
      example: "import math.{sqrt, pi;",
      pattern: /^import [\w .]+ (?<here>\{ (\w+(?: , \w+)*)(?: ,)?) ;(?! \w+ [;}])/,
      message: "the `{` of this `import` is never closed",
      fix: "write `{$2}`",
      repair: "{ $2 }",
    },
  ];
}

function modules(): Habit[] {
  return [
    {
      example: "package main",
      pattern: /^(?<here>package|namespace|module) \w+/,
      message: "there is no `$1` line",
      hint: "a module is named by its file or folder, so leave this out",
    },
    {
      example: "import math, os;",
      pattern: /^import \w+(?: \. \w+)* (?<here>,)/,
      message: "each module needs an `import` of its own",
      repair: "; import",
    },
    {
      example: 'import "fmt"',
      pattern: /^(?<here>import|use|using) (?:["({*]|\w+ (?:from|: :|\. \*)|namespace)/,
      message: "a module is imported by its bare name",
      hint: "as in `import math;` and then `math.sqrt(2.0)`, or `import math.{sqrt, pi};`",
    },
    {
      example: "export fn f => {}",
      pattern: /^(?<here>export|public) (?:fn|struct|class|enum|interface|const|\w+ \w+ [;=])/,
      message: "what other modules may use is marked `pub`, not `$1`",
      repair: "pub",
    },
    {
      example: "private fn f => {}",
      pattern: /^(?<here>private|protected) \w+/,
      message: "there is no `$1`",
      hint: "whatever is not marked `pub` is private to its module",
      repair: "",
    },
    {
      example: "pub var count = 0;",
      pattern: /^(?<here>pub) (?:var|(?!fn|const|struct|class|enum|interface|alias|extern)\w+ \w+ [=;])/,
      where: "import",
      message: "a variable cannot be `pub`",
      hint: "make it a `const`, or give it a `pub fn` that returns it",
      repair: "",
    },
  ];
}

/** The functions of the prelude that the compiler itself provides, and that so have no source to describe them. */
import type { PRELUDE_BUILTINS } from "../../scopes/symbols.js";
import type { Described } from "./outline.js";

export const BUILTIN_DOCS: Readonly<Record<(typeof PRELUDE_BUILTINS)[number], Described>> = {
  print: { signature: "fn print values…", comment: "Writes any values to standard output, separated by one space." },
  println: { signature: "fn println values…", comment: "Like `print`, and then ends the line." },
  eprint: { signature: "fn eprint values…", comment: "Like `print`, but to standard error." },
  eprintln: { signature: "fn eprintln values…", comment: "Like `println`, but to standard error." },
  printi: { signature: "fn printi integer", comment: "`print` for one integer." },
  panic: {
    signature: "@noreturn fn panic value",
    comment:
      "Writes the place of the call and `value` to standard error, and ends the program with status 1. In a spawned task, it ends only that task.",
  },
  defined: {
    signature: "fn defined string name -> bool",
    comment: "A constant: whether the program was compiled with `-d name`.",
  },
};

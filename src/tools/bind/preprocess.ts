/** Preprocesses a header, and finds out which parts of the result are its own. */
import { type Clang, HeaderError } from "./clang.js";

export interface Macro {
  readonly name: string;
  /** In the preprocessed text. */
  readonly offset: number;
  readonly takesArguments: boolean;
  readonly body: string;
}

export interface Preprocessed {
  /** It has no line markers, so a line and a column tell a place. */
  readonly text: string;
  /** The header's own that are still defined at its end. */
  readonly macros: readonly Macro[];
  isOwn(offset: number): boolean;
}

/**
 * A header owns those that it includes in quotes, as a library does its parts, and those of glibc's `bits/`, which
 * cannot be included alone.
 */
export function preprocess(clang: Clang, inclusion: string, title: string, takesAll: boolean): Preprocessed {
  const checked = clang(["-fsyntax-only"], inclusion);
  if (/^<stdin>:1:\d+: fatal error: .* file not found/.test(checked.errors)) {
    throw new HeaderError(
      `cannot find the header ${title}; install its development package, or name its folder with -I`,
    );
  }
  const { succeeded, output, errors } = checked.succeeded ? clang(["-E", "-dD", "-dI"], inclusion) : checked;
  if (!succeeded)
    throw new HeaderError(
      `clang cannot read ${title}`,
      errors.replace(/^In file included from <stdin>:1:\n/, "").trimEnd(),
    );

  const macros = new Map<string, Macro>();
  const open = [false];
  /** The offsets at which the text turns to the header's own, and back. */
  const turns: number[] = [];
  let text = "";
  let isNextOwn = false;
  let hasBegun = false;
  for (const line of output.split("\n")) {
    const [, directive, rest] = /^#\s*(\w+)\s*(.*)/s.exec(line) ?? [];
    if (directive === undefined || directive === "pragma") text += `${line}\n`;
    else if (directive.startsWith("include")) {
      isNextOwn = !hasBegun || takesAll || (open[open.length - 1] && /^("|<bits\/)/.test(rest));
      hasBegun = true;
    } else if (directive === "undef") macros.delete(rest.trim());
    else if (directive === "define") {
      const [, name, bracket, body] = /^([^\s(]+)(\(?)(.*)/s.exec(rest) ?? [];
      if (open[open.length - 1])
        macros.set(name, { name, offset: text.length, takesArguments: bracket !== "", body: body.trim() });
    } else {
      // A line marker, whose first flag is 1 on entering a file and 2 on returning from one.
      const flag = /^".*" ([12])/s.exec(rest)?.[1];
      if (flag === "1") open.push(isNextOwn);
      else if (flag === "2") open.pop();
      if (open[open.length - 1] !== (turns.length % 2 === 1)) turns.push(text.length);
    }
  }
  return {
    text,
    macros: [...macros.values()],
    isOwn: (offset) => turns.findLastIndex((turn) => turn <= offset) % 2 === 0,
  };
}

/** Finds the tests of a program, and picks among them. */
import type { Source } from "../../driver/sources.js";

export interface Test {
  readonly name: string;
  /** `file:line:column` of its definition. */
  readonly position: string;
}

export type Prefix = "test_" | "bench_";

export function testsOf({ file, program }: Source, prefix: Prefix): Test[] {
  return program.items.flatMap((item) => {
    if (item.kind !== "function" || !item.name.text.startsWith(prefix)) return [];
    const { line, column } = file.positionAt(item.name.start);
    return [{ name: item.name.text, position: `${file.path}:${line}:${column}` }];
  });
}

/** Whether a name matches any of the globs, in which `*` is any text and `?` any character. The prefix may be left out. */
export function matcherOf(globs: readonly string[], prefix: Prefix = "test_"): (name: string) => boolean {
  const patterns = globs.map((glob) =>
    glob.replace(/\*+|\W/g, (sign) => (sign[0] === "*" ? ".*" : sign === "?" ? "." : `\\${sign}`)),
  );
  const expression = new RegExp(`^(?:${prefix})?(?:${patterns.join("|")})$`);
  return (name) => globs.length === 0 || expression.test(name);
}

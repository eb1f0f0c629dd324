/**
 * Finds the ulp examples of a Markdown page. An example is a block fenced as `ulp`. The blocks right below it say what
 * it does: `input` is fed to it, `output` is its standard output, `stderr` its standard error, and `diagnostics` what
 * the compiler says of it. A first line such as `// geo/shapes.ul` names its file, which later examples can import.
 */

const COMPANIONS = ["input", "output", "stderr", "diagnostics"] as const;

export interface Example extends Partial<Record<(typeof COMPANIONS)[number], string>> {
  line: number;
  path: string;
  /** Its own text under `path`, and the named files that came before it. */
  files: Record<string, string>;
}

const UNNAMED = "main.ul";
/** A block is indented if it is part of a list's item. */
const FENCED = /^( *)```(\w*)\n([\s\S]*?)^\1```$/gm;

export function examplesOf(page: string): Example[] {
  const examples: Example[] = [];
  const named: Record<string, string> = {};
  let endOfExample = -1;
  for (const { 0: whole, 1: indent, 2: language, 3: body, index } of page.matchAll(FENCED)) {
    const text = body.replace(new RegExp(`^${indent}`, "gm"), "");
    const companion = COMPANIONS.find((each) => each === language);
    if (companion) {
      if (endOfExample < 0 || page.slice(endOfExample, index).trim() !== "") {
        throw new Error(`this ${companion} block follows no example:\n${text}`);
      }
      examples[examples.length - 1][companion] = text;
    } else if (language === "ulp") {
      const path = /^\/\/ ([\w/]+\.ul)\n/.exec(text)?.[1] ?? UNNAMED;
      if (path !== UNNAMED) named[path] = text;
      examples.push({ line: page.slice(0, index).split("\n").length, path, files: { ...named, [path]: text } });
    } else continue;
    endOfExample = index + whole.length;
  }
  return examples;
}

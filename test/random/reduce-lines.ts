/** Shrinks source files that have no tree, by dropping and unwrapping what their indentation shows to be statements. */
import type { Files } from "./check.js";

const indentOf = (line: string) => line.length - line.trimStart().length;

/** Where the statement that starts at a line ends: after the lines below it, and those that close its braces. */
function endOf(lines: string[], start: number): number {
  const indent = indentOf(lines[start]);
  const belongs = (line: string) => indentOf(line) > indent || line.startsWith("}", indent);
  let end = start + 1;
  while (end < lines.length && belongs(lines[end])) end++;
  return end;
}

/** Goes from the last statement to the first, since uses mostly follow what they use, and from the outside in. */
async function reduceText(text: string, stillFails: (text: string) => Promise<boolean>): Promise<string> {
  let lines = text.split("\n");
  for (let indent = 0; lines.some((line) => indentOf(line) >= indent); indent += 2) {
    for (let start = lines.length - 1; start >= 0; start--) {
      if (indentOf(lines[start]) !== indent || lines[start].startsWith("}", indent)) continue;
      const statement = lines.slice(start, endOf(lines, start));
      const inner = statement.filter((line) => indentOf(line) > indent).map((line) => line.slice(2));
      for (const replacement of inner.length > 0 ? [[], inner] : [[]]) {
        const candidate = lines.toSpliced(start, statement.length, ...replacement);
        if (!(await stillFails(candidate.join("\n")))) continue;
        lines = candidate;
        break;
      }
    }
  }
  return lines.join("\n");
}

export async function reduceLines(original: Files, stillFails: (files: Files) => Promise<boolean>): Promise<Files> {
  const files = { ...original };
  const size = () => Object.values(files).join("").length;
  let before: number;
  do {
    before = size();
    for (const path of Object.keys(files)) {
      files[path] = await reduceText(files[path], (text) => stillFails({ ...files, [path]: text }));
    }
  } while (size() < before);
  return files;
}

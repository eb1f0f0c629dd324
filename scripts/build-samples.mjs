// The playground's menu: each section of docs/tour.md, and each program of examples/.
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";

const PROSE =
  "It was the best of times, it was the worst of times,\nit was the age of wisdom, it was the age of foolishness\n";

/** For the examples that would else have nothing to read. */
const INPUTS = {
  "calculator.ul": "r = 2.5\n3.14159 * r^2\n(1 + 2\n",
  "word_frequency.ul": PROSE,
  ordered_map: PROSE,
  csv2json: 'city,population,note\nDresden,563311,"on the Elbe, in Saxony"\nZürich,427721,\n',
};

const read = (path) => readFileSync(path, "utf8").replaceAll("\r\n", "\n");
const isTest = ({ path }) => path.endsWith("_test.ul");

function programOf(name, files, input = "") {
  const isMain = ({ path }) => path.startsWith("main.");
  const sorted = files
    .filter((file) => !isTest(file))
    .sort((a, b) => isMain(b) - isMain(a) || (a.path < b.path ? -1 : 1));
  return { name, entry: sorted[0].path, files: sorted, input, args: "" };
}

/** Markdown as a comment that is narrow enough for the editor. */
function commentOf(markdown) {
  const text = markdown
    .replace(/\[([^\]]+)\]\([^)]+\)/g, "$1")
    .replace(/\s+/g, " ")
    .trim();
  const lines = text.match(/\S.{0,39}(?= |$)|\S+/g) ?? [];
  return lines.length === 0 ? "" : `${lines.map((line) => `// ${line}\n`).join("")}\n`;
}

/** The main file begins with its section's first words. A block that opens with a comment such as `// stock.ul` is that file. */
function tour(root) {
  const sections = read(join(root, "docs/tour.md")).split(/^## /m).slice(1);
  return sections.flatMap((section) => {
    const blocks = (kind) =>
      Array.from(section.matchAll(new RegExp(`^\`\`\`${kind}\n(.*?)^\`\`\`$`, "gms")), (match) => match[1]);
    const comment = commentOf(section.slice(section.indexOf("\n"), section.indexOf("```")));
    const files = blocks("ulp").map((text) => {
      const path = /^\/\/ (\S+\.ul)\n/.exec(text)?.[1];
      return path === undefined ? { path: "main.ul", text: comment + text } : { path, text };
    });
    return files.length === 0 ? [] : [programOf(section.slice(0, section.indexOf("\n")), files, blocks("input")[0])];
  });
}

function examples(root) {
  const folder = join(root, "examples");
  const isSource = (path) => /\.(ul|py)$/.test(path);
  return readdirSync(folder)
    .sort()
    .flatMap((name) => {
      const isFolder = statSync(join(folder, name)).isDirectory();
      const paths = (isFolder ? readdirSync(join(folder, name), { recursive: true }) : [name]).filter(isSource);
      const files = paths.map((path) => ({
        path: path.replaceAll(sep, "/"),
        text: read(join(folder, isFolder ? name : "", path)),
      }));
      return files.length === 0 ? [] : [programOf(name, files, INPUTS[name])];
    });
}

export function buildSamples(root) {
  mkdirSync(join(root, "dist/web"), { recursive: true });
  writeFileSync(join(root, "dist/web/samples.json"), JSON.stringify({ tour: tour(root), examples: examples(root) }));
}

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { decodeSource } from "../../src/source/decode.js";
import { Diagnostics } from "../../src/source/diagnostic.js";
import { buildAst } from "../../src/syntax/build-ast.js";
import { parse } from "../../src/syntax/parse.js";
import { formatSource } from "../../src/tools/fmt/index.js";
import { ROOT } from "../support/files.js";

export function read(source, parser?) {
  const diagnostics = new Diagnostics();
  const file = decodeSource("a.ul", typeof source === "string" ? Buffer.from(source) : source, diagnostics);
  const tree = parse(file, diagnostics, parser);
  return { file, tree, program: buildAst(tree, diagnostics), diagnostics: diagnostics.all };
}

/** Every ulp file of the project, as its path and bytes. */
export function projectFiles() {
  return ["test/cases", "std", "bench", "examples"].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile() && entry.name.endsWith(".ul"))
      .map((entry) => join(entry.parentPath, entry.name))
      .sort()
      .map((path) => ({ path: path.slice(ROOT.length), bytes: readFileSync(path) })),
  );
}

export function format(source) {
  const diagnostics = new Diagnostics();
  return formatSource(decodeSource("a.ul", Buffer.from(source), diagnostics), diagnostics);
}

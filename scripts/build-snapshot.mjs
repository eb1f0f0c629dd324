// The standard library as the package holds it besides std/: parsed, in dist/std.snapshot, which src/syntax/snapshot.ts
// describes, and as texts, for a browser.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, sep } from "node:path";
import { importSources } from "./build-parser.mjs";

function stdPaths(root) {
  return readdirSync(join(root, "std"), { recursive: true })
    .map((path) => path.replaceAll(sep, "/"))
    .filter((path) => path.endsWith(".ul") && !path.endsWith("_test.ul"))
    .sort();
}

export function buildStdFiles(root) {
  const files = Object.fromEntries(stdPaths(root).map((path) => [path, readFileSync(join(root, "std", path), "utf8")]));
  const declaration = `export const STD_FILES: Readonly<Record<string, string>> = ${JSON.stringify(files)};`;
  writeFileSync(join(root, "src/generated/std-files.ts"), `// Generated from std/. Do not edit.\n${declaration}\n`);
}

export async function buildSnapshot(root) {
  const { writeSnapshot, decodeSource, Diagnostics, seal } = await importSources(
    "syntax/snapshot.ts",
    "source/decode.ts",
    "source/diagnostic.ts",
    "toolchain/sealed.ts",
  );
  // A tree is found by its decoded text, which is the same whatever line ends the clone has.
  const files = stdPaths(root).map((path) =>
    decodeSource(path, readFileSync(join(root, "std", path)), new Diagnostics()),
  );
  writeFileSync(join(root, "dist/std.snapshot"), seal(writeSnapshot(files)));
}

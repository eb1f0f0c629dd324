// Parses the standard library into dist/std.snapshot, which src/syntax/snapshot.ts describes.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { importSources } from "./build-parser.mjs";

export async function buildSnapshot(root) {
  const { writeSnapshot, SourceFile } = await importSources("syntax/snapshot.ts", "source/file.ts");
  const files = readdirSync(join(root, "std"), { recursive: true })
    .filter((path) => path.endsWith(".ul") && !path.endsWith("_test.ul"))
    .sort()
    .map((path) => new SourceFile(path, readFileSync(join(root, "std", path), "utf8")));
  writeFileSync(join(root, "dist/std.snapshot"), writeSnapshot(files));
}

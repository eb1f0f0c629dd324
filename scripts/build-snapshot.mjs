// Parses the standard library into dist/std.snapshot, which src/syntax/snapshot.ts describes.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { importSources } from "./build-parser.mjs";

export async function buildSnapshot(root) {
  const { writeSnapshot, decodeSource, Diagnostics, seal } = await importSources(
    "syntax/snapshot.ts",
    "source/decode.ts",
    "source/diagnostic.ts",
    "toolchain/sealed.ts",
  );
  // A tree is found by its decoded text, which is the same whatever line ends the clone has.
  const files = readdirSync(join(root, "std"), { recursive: true })
    .filter((path) => path.endsWith(".ul") && !path.endsWith("_test.ul"))
    .sort()
    .map((path) => decodeSource(path, readFileSync(join(root, "std", path)), new Diagnostics()));
  writeFileSync(join(root, "dist/std.snapshot"), seal(writeSnapshot(files)));
}

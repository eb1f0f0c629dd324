import { fileURLToPath } from "node:url";
import { build } from "esbuild";

/** Imports a TypeScript module. Its bundle lies in dist/, from where the compiler finds its standard library. */
export async function importBundled(source, name) {
  const bundle = new URL(`../../dist/${name}`, import.meta.url);
  await build({
    entryPoints: [fileURLToPath(source)],
    outfile: fileURLToPath(bundle),
    bundle: true,
    format: "esm",
    platform: "node",
    mainFields: ["module", "main"],
    packages: "external",
  });
  return import(bundle);
}

/** For tests whose subject is the process itself: its signals, limits and descriptors. */
import { join } from "node:path";
import { buildSync } from "esbuild";
import { ROOT, scratch } from "../support/files.js";

/** The path of a Node script that runs `body` with the toolchain's functions in scope. */
export function driverScript(body: string): string {
  const outfile = join(scratch(), "script.mjs");
  const contents = `import { assemble, withTemporaryFolder, writeOutput } from "./src/toolchain/index.ts";\n${body}`;
  buildSync({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "node",
    mainFields: ["module", "main"],
    format: "esm",
    outfile,
  });
  return outfile;
}

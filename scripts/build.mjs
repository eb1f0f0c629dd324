// Builds src/generated/ and dist/. `--quick` leaves out the library and its type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);

const node = (...args) => execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });

/** A stage that is absent becomes an empty module, so that the stages before it can be used. */
const absentStages = {
  name: "absent-stages",
  setup(bundler) {
    bundler.onResolve({ filter: /^\..*\.js$/ }, ({ path, resolveDir }) => {
      const target = join(resolveDir, path);
      if (existsSync(target) || existsSync(target.replace(/js$/, "ts"))) return undefined;
      console.error(`absent: ${target.slice(root.length)}`);
      return { path: target, namespace: "absent" };
    });
    bundler.onLoad({ filter: /./, namespace: "absent" }, () => ({ contents: "module.exports = {};" }));
  },
};

const common = { bundle: true, platform: "node", target: "node20", logLevel: "warning", plugins: [absentStages] };

if (existsSync("scripts/build-parser.mjs")) node("scripts/build-parser.mjs");
if (existsSync("src/cli/main.ts")) {
  await build({
    ...common,
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/ulpc.cjs",
    format: "cjs",
    external: ["@viz-js/viz", "nearley", "vscode-languageserver", "vscode-languageserver-textdocument"],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl" },
    banner: {
      js: '#!/usr/bin/env node\n"use strict";const moduleUrl = require("node:url").pathToFileURL(__filename).href;',
    },
  });
  chmodSync("dist/ulpc.cjs", 0o755);
}

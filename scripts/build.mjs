// Builds src/generated/ and dist/. `--quick` leaves out the library and its type declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, copyFileSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildSnapshot } from "./build-snapshot.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);

// In a checkout, each `npx ulpc` runs `prepare` again.
if (process.env.npm_command === "exec" && existsSync("dist/ulpc.cjs")) process.exit(0);

const node = (...args) => execFileSync(process.execPath, args, { stdio: ["ignore", 2, 2] });

/** Commander loads node:child_process, which takes milliseconds, for a kind of subcommand that we do not have. */
const leanCommander = {
  name: "lean-commander",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer, path }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "unused" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "unused" }, () => ({ contents: "" }));
  },
};

const bundle = (entry, outfile, options) =>
  build({ entryPoints: [entry], outfile, bundle: true, logLevel: "warning", ...options });
const forNode = { platform: "node", target: "node20" };

node("scripts/build-parser.mjs");
await Promise.all([
  bundle("src/cli/launch.ts", "dist/ulpc.cjs", {
    ...forNode,
    define: { "import.meta.dirname": "__dirname" },
    banner: { js: "#!/usr/bin/env node" },
  }),
  // A script whose value is a function, which launch.ts compiles and calls.
  bundle("src/cli/main.ts", "dist/command.js", {
    ...forNode,
    external: ["@viz-js/viz", "nearley", "vscode-languageserver", "vscode-languageserver-textdocument"],
    plugins: [leanCommander],
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl" },
    banner: { js: '(function (module, require, moduleUrl) { "use strict";' },
    footer: { js: "})" },
  }),
  bundle("src/tools/view/page/main.ts", "dist/view/page.js", { minify: true }),
  bundle("src/tools/view/page/style.css", "dist/view/page.css", { minify: true }),
]);
await buildSnapshot(root);
chmodSync("dist/ulpc.cjs", 0o755);
copyFileSync("src/cli/warm-up.ul", "dist/warm-up.ul");
for (const name of readdirSync("dist")) if (name.endsWith(".cache")) rmSync(join("dist", name));
// The first start makes the code cache.
execFileSync(process.execPath, ["dist/ulpc.cjs", "--version"], { stdio: ["ignore", "ignore", 2] });

if (!process.argv.includes("--quick")) {
  await bundle("src/index.ts", "dist/index.js", {
    ...forNode,
    format: "esm",
    packages: "external",
    // nearley is loaded only when it is used, and without waiting, which takes `require`.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  rmSync("dist/types", { recursive: true, force: true });
  node("node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json");
}

// Builds src/generated/ and dist/. `--quick` leaves out the library and its type declarations.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { buildHost } from "./build-host.mjs";
import { buildLicences } from "./build-licences.mjs";
import { buildSamples } from "./build-samples.mjs";
import { buildSnapshot, buildStdFiles } from "./build-snapshot.mjs";
import { desugar, SUPPORT } from "./desugar.mjs";

const root = fileURLToPath(new URL("..", import.meta.url));
process.chdir(root);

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

/** Packages that most runs do not need. Each is a bundle of its own in dist/vendor/, so that they do not load it. */
const VENDORED = {
  "@viz-js/viz": "viz",
  nearley: "nearley",
  "vscode-languageserver": "language-server",
  "vscode-languageserver/node.js": "language-server",
  "vscode-languageserver-textdocument": "text-document",
};

const vendored = {
  name: "vendored",
  setup(bundler) {
    bundler.onResolve({ filter: /^[^.]/ }, ({ path }) =>
      path in VENDORED ? { path: `./vendor/${VENDORED[path]}.cjs`, external: true } : undefined,
    );
  },
};

/** Leaves out each module that nothing is used from, even if it builds tables when it loads. */
const usedOnly = {
  name: "used-only",
  setup(bundler) {
    bundler.onResolve({ filter: /./ }, async ({ path, pluginData, kind, resolveDir }) => {
      if (pluginData) return undefined;
      return {
        ...(await bundler.resolve(path, { kind, resolveDir, pluginData: true })),
        pluginData,
        sideEffects: false,
      };
    });
  },
};

/** Stands for the stamp until that is known. */
const UNSTAMPED = "<unstamped>";

const bundled = [];

async function bundle(entry, outfile, options) {
  const common = { entryPoints: [entry], outfile, bundle: true, metafile: true, logLevel: "warning" };
  const { metafile } = await build({ ...common, ...options });
  bundled.push(...Object.keys(metafile.inputs));
}

// The `main` of jsonc-parser is a UMD file, whose imports a bundler cannot follow.
const forNode = { platform: "node", target: "node20", mainFields: ["module", "main"] };
const forBrowser = { platform: "browser", minify: true };
const { resolve } = createRequire(import.meta.url);
const vendorEntries = new Map(Object.entries(VENDORED).map(([path, name]) => [name, resolve(path)]));

node("scripts/build-parser.mjs");
await buildHost(root);
buildStdFiles(root);
buildSamples(root);
await Promise.all([
  ...Array.from(vendorEntries, ([name, entry]) => bundle(entry, `dist/vendor/${name}.cjs`, forNode)),
  bundle("src/cli/main.ts", "dist/command.js", {
    ...forNode,
    plugins: [leanCommander, vendored],
    // Every build reads the whole bundle. The names stay, for the stack that ULPC_TRACE shows.
    minifySyntax: true,
    minifyWhitespace: true,
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "moduleUrl", BUILD_STAMP: JSON.stringify(UNSTAMPED) },
  }),
  bundle("src/tools/view/page/main.ts", "dist/web/view.js", forBrowser),
  bundle("src/tools/view/page/style.css", "dist/web/view.css", forBrowser),
  bundle("src/tools/play/page/main.ts", "dist/web/play.js", forBrowser),
  bundle("src/tools/play/page/style.css", "dist/web/play.css", forBrowser),
  bundle("src/host/browser-worker.ts", "dist/web/runner.js", forBrowser),
  // Of the language server's library, hover and completion need only the protocol's constants.
  bundle("src/tools/play/worker.ts", "dist/web/compiler.js", {
    ...forBrowser,
    alias: { "vscode-languageserver": "vscode-languageserver-types" },
  }),
]);
// Node reads ASCII in half the time of UTF-8. esbuild escapes all else but regular expressions and tagged templates.
const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
const code = desugar(readFileSync("dist/command.js", "utf8")).replace(/[\u0080-\uffff]/g, escapeUnit);
// A script whose value is a function, which launch.ts compiles and calls.
const command = `(function (module, require, moduleUrl) { "use strict";${SUPPORT}\n${code}})\n`;
await buildSnapshot(root);
buildLicences(bundled);

// The stamp differs between any two compilers. It keys cached programs, and is in the file that a depfile watches.
const stamp = createHash("sha256").update(command).update(readFileSync("dist/std.snapshot")).digest("hex");
writeFileSync("dist/command.js", command.replace(UNSTAMPED, stamp));
await bundle("src/cli/launch.ts", "dist/ulpc.cjs", {
  ...forNode,
  plugins: [usedOnly],
  supported: { "dynamic-import": false },
  define: { "import.meta.dirname": "__dirname", "import.meta.url": "moduleUrl", BUILD_STAMP: JSON.stringify(stamp) },
  banner: {
    js: '#!/usr/bin/env node\n"use strict";\nconst moduleUrl = require("node:url").pathToFileURL(__filename).href;',
  },
});
chmodSync("dist/ulpc.cjs", 0o755);
copyFileSync("src/cli/warm-up.ul", "dist/warm-up.ul");
for (const name of readdirSync("dist")) if (name.endsWith(".cache")) rmSync(join("dist", name));
// The first start makes the code cache.
execFileSync(process.execPath, ["dist/ulpc.cjs", "--version"], { stdio: ["ignore", "ignore", 2] });

if (!process.argv.includes("--quick")) {
  await bundle("src/index.ts", "dist/index.js", {
    ...forNode,
    format: "esm",
    plugins: [vendored],
    // nearley is loaded only when it is used, and without waiting, which takes `require`.
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  await bundle("src/browser.ts", "dist/browser.js", { platform: "browser", format: "esm", target: "es2023" });
  rmSync("dist/types", { recursive: true, force: true });
  node("node_modules/typescript/bin/tsc", "-p", "tsconfig.types.json");
}

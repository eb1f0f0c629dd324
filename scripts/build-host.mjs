// Bundles the four scripts of src/host/ into strings, which the compiler runs or writes into JavaScript files.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";

const SCRIPTS = {
  WORKER_SCRIPT: { entry: "worker.ts", platform: "node" },
  APPLICATION_SCRIPT: { entry: "application.ts", platform: "node", globalName: "host" },
  SERVICES_SCRIPT: { entry: "services/index.ts", platform: "node", globalName: "services" },
  LIBRARY_SCRIPT: { entry: "library.ts", platform: "neutral", globalName: "host" },
};

export async function buildHost(root) {
  const common = { bundle: true, minify: true, format: "iife", target: "es2022", write: false, logLevel: "warning" };
  const constants = Object.entries(SCRIPTS).map(async ([name, { entry, ...options }]) => {
    const { outputFiles } = await build({ ...common, ...options, entryPoints: [join(root, "src/host", entry)] });
    return `export const ${name}: string = ${JSON.stringify(outputFiles[0].text)};\n`;
  });
  mkdirSync(join(root, "src/generated"), { recursive: true });
  const text = `// Generated from src/host/. Do not edit.\n${(await Promise.all(constants)).join("")}`;
  writeFileSync(join(root, "src/generated/host-scripts.ts"), text);
}

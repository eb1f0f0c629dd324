#!/usr/bin/env node
// Compiles each grammar/NAME.ne with nearleyc, derives its LR(1) tables, and writes them to src/generated/NAME.ts.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const script = fileURLToPath(import.meta.url);
const root = join(script, "../..");

/** Builds the grammars whose tables are missing or stale. Throws, with the rules and an example, on a conflict. */
export async function buildParsers() {
  mkdirSync(join(root, "src/generated"), { recursive: true });
  for (const file of filesIn("grammar").filter((path) => path.endsWith(".ne"))) {
    const name = basename(file, ".ne");
    const output = join(root, "src/generated", `${name}.ts`);
    const version = digest([file, script, ...filesIn("src/lr")]);
    const header = `// Generated from grammar/${name}.ne (${version}). Do not edit.`;
    if (existsSync(output) && readFileSync(output, "utf8").startsWith(header)) continue;

    const { readRules, buildTables, GrammarError } = await importSources("lr/nearley-rules.ts", "lr/tables.ts");
    try {
      writeFileSync(output, `${header}\n${printModule(buildTables(readRules(compileGrammar(file))), version)}`);
    } catch (error) {
      throw error instanceof GrammarError ? new Error(`grammar/${name}.ne: ${error.message}`) : error;
    }
  }
}

/** Runs nearleyc and evaluates its output, with the two names that a grammar may use. */
export function compileGrammar(file) {
  const nearleyc = createRequire(import.meta.url).resolve("nearley/bin/nearleyc.js");
  const code = execFileSync(process.execPath, [nearleyc, file], { encoding: "utf8" });
  const module = { exports: {} };
  new Function("module", "lexer", "node", code)(module, { has: () => true }, (label) => ({ label }));
  return module.exports;
}

function filesIn(folder) {
  return readdirSync(join(root, folder)).map((name) => join(root, folder, name));
}

function digest(files) {
  const hash = createHash("sha256");
  for (const file of files) hash.update(readFileSync(file, "utf8").replaceAll("\r\n", "\n"));
  return hash.digest("hex").slice(0, 16);
}

/** What some files of src/ export. They are TypeScript, and nothing has been compiled yet. */
export async function importSources(...paths) {
  const contents = paths.map((path) => `export * from "./${path}";`).join("");
  const stdin = { contents, resolveDir: join(root, "src") };
  const { outputFiles } = await build({ stdin, bundle: true, format: "esm", platform: "node", write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

/** The tables go in as JSON text, which V8 reads several times faster than an object literal. */
function printModule(tables, version) {
  const labels = new Set([...tables.terminals, ...tables.rules.flatMap((rule) => rule.label ?? [])]);
  return `import { Grammar } from "../lr/grammar.js";

/** The terminals and the labels of nodes. */
export type Label = ${[...labels].map((label) => JSON.stringify(label)).join(" | ")};

/** Changes whenever the tables may have. */
export const GRAMMAR_DIGEST = "${version}";

let grammar: Grammar<Label> | undefined;

export function loadGrammar(): Grammar<Label> {
  grammar ??= new Grammar<Label>(JSON.parse(${JSON.stringify(JSON.stringify(tables))}));
  return grammar;
}
`;
}

if (process.argv[1] === script) {
  await buildParsers().catch((error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
}

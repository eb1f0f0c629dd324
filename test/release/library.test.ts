/** A program that uses every released export, option and result of the library still type-checks and runs. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { readArchive } from "./archive.js";

const { "client.mts": client, "client.out": printed } = readArchive("library");

function clientOfSources(): string {
  const text = client.replaceAll('"ulpc"', JSON.stringify(join(ROOT, "src/index.js")));
  return join(scratch({ "client.mts": text }), "client.mts");
}

test("its types", () => {
  const path = clientOfSources();
  const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, ROOT);
  const program = ts.createProgram([path], { ...options, typeRoots: [join(ROOT, "node_modules/@types")] });
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(options))).toBe("");
});

test("its values", async () => {
  const { report } = await import(pathToFileURL(clientOfSources()).href);
  expect(`${report().join("\n")}\n`).toBe(printed);
});

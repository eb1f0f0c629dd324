/** Follows fixes, with a copy of the compiler that marks each one with the places in its source that made it. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { expect } from "vitest";
import type { Compilation } from "../../src/driver/pipeline.js";
import type { Diagnostic } from "../../src/source/diagnostic.js";
import type { Fix } from "../../src/source/fix.js";
import type { Host } from "../../src/source/host.js";
import { fileHost } from "../../src/toolchain/host.js";
import { ROOT } from "../support/files.js";
import { fixSites, givesCode } from "./sites.js";

function applyEdits(text: string, edits: readonly { span: { start: number; end: number }; text: string }[]): string {
  return edits
    .toSorted((a, b) => b.span.start - a.span.start)
    .reduce((edited, { span, text }) => edited.slice(0, span.start) + text + edited.slice(span.end), text);
}

function traced(path: string): string {
  const edits = fixSites
    .filter((site) => site.path === path)
    .flatMap(({ name, start, end }) => [
      { span: { start, end: start }, text: `trace(${JSON.stringify(name)}, ` },
      { span: { start: end, end }, text: ")" },
    ]);
  const trace = "function trace(site, made) { return made && { ...made, sites: [...(made.sites ?? []), site] }; }";
  return `${applyEdits(readFileSync(path, "utf8"), edits)}\n${trace}`;
}

const { outputFiles } = await build({
  entryPoints: [join(ROOT, "src/driver/pipeline.ts")],
  write: false,
  bundle: true,
  globalName: "compiler",
  plugins: [
    {
      name: "trace",
      setup: (bundler) => bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: traced(path), loader: "ts" })),
    },
  ],
});
const { runPipeline } = new Function(`${outputFiles[0].text}; return compiler;`)();

export interface Subject {
  path: string;
  host: Host;
}

function withText({ path, host }: Subject, changed: string, text: string): Subject {
  return { path, host: { ...host, readFile: (each) => (each === changed ? Buffer.from(text) : host.readFile(each)) } };
}

/** The file is alone in its folder. */
export function subjectOf(text: string, name = "main.ul"): Subject {
  const path = `alone/${name}`;
  return withText({ path, host: fileHost }, path, `${text}\n`);
}

export function check({ path, host }: Subject, stopAfter = "types"): Compilation {
  return runPipeline({ path }, { host, stopAfter, today: "2026-12-01" });
}

/** The sites of the fixes that have been followed. */
export const reached = new Set<string>();

/** The fixes of a diagnostic, once it is clear that none of its other hints gives code. */
export function fixesOf({ hints = [], fixes = [] }: Diagnostic): readonly Fix[] {
  const plain = hints.filter((hint) => !fixes.some(({ title }) => title === hint));
  expect(plain.filter(givesCode), "a hint that gives code needs an edit").toEqual([]);
  return fixes;
}

/** Makes the edits of the fixes, and checks the result. */
export function follow(subject: Subject, fixes: readonly Fix[], stopAfter = "types"): Compilation {
  for (const site of fixes.flatMap((fix) => fix.sites)) reached.add(site);
  const edits = fixes.flatMap((fix) => fix.edits);
  let edited = subject;
  for (const file of new Set(edits.map(({ span }) => span.file))) {
    edited = withText(
      edited,
      file.path,
      applyEdits(
        file.text,
        edits.filter(({ span }) => span.file === file),
      ),
    );
  }
  return check(edited, stopAfter);
}

/** Compiles a program while watching every stage, and describes it all for the page. */

import { dialectOf } from "../../driver/back-ends.js";
import type { Options } from "../../driver/options.js";
import { type Compilation, runPlan } from "../../driver/pipeline.js";
import type { Source } from "../../driver/sources.js";
import { isInside } from "../../source/host.js";
import { present } from "../../source/invariant.js";
import { nameOf } from "../../source/paths.js";
import { outlineOf } from "../doc/outline.js";
import { describeAssembly, describeWasm } from "./assembly.js";
import { Meaning } from "./meaning.js";
import type { Passes, View } from "./model.js";
import { PassRecorder } from "./passes.js";
import { describeProblems } from "./problems.js";
import type { Found } from "./program.js";
import { Ranges } from "./ranges.js";
import { describeSyntax } from "./syntax.js";

/** A page is about a hundred times the size of its sources. Imported files beyond so many bytes are left out, like the library's. */
export const MAX_SOURCE_BYTES = 256 * 1024;
const MOST_NAMED = 5;

/** `subject` is the path of the file to open first. */
export function inspect(
  { plan, isIdle }: Found,
  subject: string,
  options: Options,
): { compilation: Compilation; view: View } {
  const recorder = new PassRecorder();
  const onPass = recorder.record.bind(recorder);
  const compilation = runPlan(plan, { ...options, inspect: true, keepsUncalled: isIdle, onPass });
  const { scopes, typed, machine, wasm, diagnostics } = compilation;
  const sources = shownSources(ownSources(compilation, sourceNamed(subject, compilation, options)));
  const ranges = new Ranges(sources.map(({ file }) => file));
  const meaning = new Meaning(ranges, present(scopes, "scopes"), present(typed, "types"));
  const passes = recorder.describe(ranges);
  const view: View = {
    files: sources.map((source) => ({
      ...describeSyntax(source, ranges.startOf(source.file) ?? 0),
      scopes: meaning.scopesIn(source.program),
      types: meaning.typesIn(source.file),
    })),
    problems: describeProblems(diagnostics, (file) => ranges.startOf(file) !== undefined),
    dialect: dialectOf(options.platform),
    remark: passes && remarkOn(sources, ranges, passes, isIdle),
    passes,
    assembly: machine ? describeAssembly(ranges, machine) : wasm && describeWasm(ranges, wasm),
  };
  return { compilation, view };
}

/** For a folder it is the main file. A test comes after the files of its module, and behind a link has another path. */
export function sourceNamed(path: string, { sources, entry }: Compilation, { host }: Options): Source {
  const sought = host.canonicalPath(path);
  const inside = sources.filter(({ file }) => isInside(host, path, file.path));
  return (
    sources.find(({ file }) => file.path === path || host.canonicalPath(file.path) === sought) ??
    inside.find(({ file }) => entry.some((each) => each.file === file) && nameOf(file.path) === "main.ul") ??
    inside.at(0) ??
    entry[entry.length - 1]
  );
}

/** All but the standard library's. */
export function ownSources({ sources, graph }: Compilation, first: Source): Source[] {
  const standard = new Set(
    graph?.modules.flatMap(({ files }) => files.flatMap((file) => (file.isStd ? [file.program] : []))),
  );
  return [first, ...sources.filter((source) => source !== first && !standard.has(source.program))];
}

function shownSources([first, ...others]: readonly Source[]): Source[] {
  let room = MAX_SOURCE_BYTES;
  const fits = ({ file }: Source): boolean => {
    room -= file.text.length;
    return room >= 0;
  };
  return [first, ...others.filter(fits)];
}

function remarkOn(sources: readonly Source[], ranges: Ranges, passes: Passes, isIdle: boolean): string | undefined {
  const starts = passes.functions.flatMap(({ range }) => range?.[0] ?? []);
  const functions = sources
    .flatMap(({ program }) => outlineOf(program))
    .flatMap((entry) => (entry.kind === "interface" ? [] : [entry, ...entry.members]))
    .filter(({ kind, signature }) => (kind === "function" || kind === "method") && !/\bextern fn\b/.test(signature));
  const uncalled = functions.filter(({ span }) => {
    const [start, end] = ranges.of(span) ?? [0, 0];
    return !starts.some((at) => start <= at && at < end);
  });
  if (isIdle && uncalled.length < functions.length) {
    return "No statement runs these functions, so each is compiled as if it were called from outside.";
  }
  if (uncalled.length === 0) return undefined;
  const names = uncalled.slice(0, MOST_NAMED).map(({ name }) => `\`${name.text}\``);
  const rest = uncalled.length > MOST_NAMED ? ` and ${uncalled.length - MOST_NAMED} more` : "";
  return `Never called, and so without code: ${names.join(", ")}${rest}.`;
}

/** Finds the program that a file is part of. A command line names a program, but a person points at any of its files. */
import { type EntryPlan, planAround } from "../../driver/entry.js";
import type { Input, Options } from "../../driver/options.js";
import { type Compilation, planInput, runPlan } from "../../driver/pipeline.js";
import { entryOfProject, projectAround } from "../../driver/project.js";
import { sourceNamesIn } from "../../scopes/search.js";
import { unlessUnreadable } from "../../source/host.js";
import { extensionOf, isTestFile, nameOf, parentOf, within } from "../../source/paths.js";

/** How many folders, from the module's own upwards, are searched for one that imports it, and how many files in each. */
const MOST_FOLDERS = 3;
const MOST_CANDIDATES = 20;

export interface Found {
  readonly plan: EntryPlan;
  /** It only defines things, so a build would make no code of them. */
  readonly isIdle: boolean;
}

export function findProgram(input: Input, options: Options): Found {
  const own = moduleOf(input, options);
  if (!own.isIdle || input.text !== undefined) return own;
  const { host } = options;
  const [part] = own.plan.inputs;
  const sought = host.canonicalPath(part.path);
  for (const candidate of candidatesFor(part, options)) {
    const { plan, isIdle, compilation } = unlessUnreadable(() => moduleOf(candidate, options)) ?? own;
    if (!isIdle && compilation.sources.some(({ file }) => host.canonicalPath(file.path) === sought)) {
      return { plan, isIdle };
    }
  }
  return own;
}

/**
 * The input as a build takes it, unless that has errors. Then a file may turn out to be part of its folder's module, and
 * a folder to hold several modules, of which `main.ul` is the program.
 */
export function moduleOf(input: Input, options: Options): Found & { readonly compilation: Compilation } {
  const attempt = (plan: EntryPlan) => {
    const compilation = runPlan(plan, { ...options, stopAfter: "scopes" });
    return { plan, compilation, isIdle: isIdle(compilation) };
  };
  const alone = attempt(planInput(input, options));
  const main = alone.plan.inputs.find(({ path }) => path !== input.path && nameOf(path) === "main.ul");
  if (main && alone.compilation.hasErrors && !isTestFile(input.path)) return attempt(planAround(main, options));
  const mayBePart = isPlainFile(input, options) && (alone.compilation.hasErrors || alone.isIdle);
  return mayBePart ? attempt(planAround(input, options)) : alone;
}

function isPlainFile({ path, text }: Input, { host }: Options): boolean {
  return text === undefined && extensionOf(path) === ".ul" && !isTestFile(path) && !host.listFolder(path);
}

function isIdle({ entry, scopes }: Compilation): boolean {
  if (scopes === undefined || entry.some(({ file }) => isTestFile(file.path))) return false;
  const statements = scopes.modules.get(scopes.graph.entry)?.statements ?? [];
  return statements.every(({ statement }) => statement.kind === "declaration");
}

function* candidatesFor({ path }: Input, { host }: Options): Generator<Input> {
  const project = projectAround(parentOf(path), host);
  const entry = project && unlessUnreadable(() => entryOfProject(project.folder, host));
  if (entry) yield entry;
  for (let folder = parentOf(path), count = 0; count < MOST_FOLDERS; folder = parentOf(folder), count++) {
    const names = unlessUnreadable(() => sourceNamesIn(folder, host)) ?? [];
    const paths = names
      .toSorted((a, b) => Number(b === "main.ul") - Number(a === "main.ul"))
      .slice(0, MOST_CANDIDATES)
      .map((name) => within(folder, name));
    for (const each of paths) {
      const bytes = unlessUnreadable(() => host.readFile(each));
      if (each !== path && new TextDecoder().decode(bytes).includes("import")) yield { path: each };
    }
  }
}

/** What the project around an entry means for a build. */
import { MANIFEST, type Package, readManifest } from "../scopes/manifest.js";
import type { ModuleGraph } from "../scopes/modules.js";
import { Packages } from "../scopes/packages.js";
import { modulesAt } from "../scopes/search.js";
import { type Diagnostic, Diagnostics } from "../source/diagnostic.js";
import { type Host, UnreadableError } from "../source/host.js";
import { within } from "../source/paths.js";
import type { Input } from "./options.js";

const MAIN = "main";

/** The faults of its manifest are reported by the builds in it. */
export function projectAround(folder: string, host: Host): Package | undefined {
  return new Packages(folder, host, new Diagnostics()).project;
}

/** The program of the project whose own folder this is. */
export function entryOfProject(folder: string, host: Host): Input | undefined {
  const diagnostics = new Diagnostics();
  const project = readManifest(folder, host, diagnostics);
  if (typeof project !== "object") return undefined;
  // An empty program lets the build get as far as reporting them.
  if (diagnostics.hasErrors) return { path: within(folder, `${MAIN}.ul`), text: "" };
  if (project.entry !== undefined) return { path: project.entry };
  const [main] = modulesAt(project.source, MAIN, host);
  if (main !== undefined) return { path: within(main.root, main.path) };
  throw new UnreadableError(
    `the project has no program: write ${within(project.source, MAIN)}.ul, or name one as "entry" in ${within(folder, MANIFEST)}`,
  );
}

/** Leaves out the warnings and notes in dependencies, which the user cannot mend. */
export function withoutThoseOfDependencies(
  diagnostics: readonly Diagnostic[],
  graph: ModuleGraph | undefined,
): readonly Diagnostic[] {
  const modules = graph?.modules.filter(({ isDependency }) => isDependency) ?? [];
  const foreign = new Set(modules.flatMap(({ files }) => files.map(({ program }) => program.file)));
  return diagnostics.filter(({ severity, span }) => severity === "error" || !foreign.has(span.file));
}

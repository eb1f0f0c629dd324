/** `ulpc doc`: prints the public names of a module with their comments. */
import { planEntry } from "../driver/entry.js";
import { type Compilation, runPipeline, runPlan } from "../driver/pipeline.js";
import type { Module } from "../scopes/modules.js";
import { UnreadableError } from "../source/host.js";
import { present } from "../source/invariant.js";
import { withSlashes } from "../toolchain/host.js";
import { modulePage, type Page, pagesAsMarkdown, pagesAsText, preludePage } from "../tools/doc/manual.js";
import { driverOptions, type SourceFlags } from "./flags.js";
import { printDiagnostics, writeOut } from "./io.js";
import { Status } from "./status.js";

export interface DocFlags extends SourceFlags {
  readonly markdown?: boolean;
}

const STANDARD_LIBRARY = {
  signature: "The standard library",
  comment: "This page is the output of `ulpc doc --markdown`, made from the comments in `std/`.",
};

export function doc(subject: string | undefined, flags: DocFlags): number {
  const pages = subject === undefined ? standardPages() : [pageOf(subject, flags)];
  if (!pages.every((page) => page !== undefined)) return Status.failure;
  const title = subject === undefined ? STANDARD_LIBRARY : undefined;
  writeOut(flags.markdown ? pagesAsMarkdown(pages, title) : pagesAsText(pages));
  return Status.success;
}

function standardPages(): (Page | undefined)[] {
  const folder = driverOptions({}).host.stdFolder;
  const names = present(load("", folder, {}).graph, "modules").standardNames();
  return ["prelude", ...names.sort()].map((name) => namedPage(name, folder, {}));
}

function pageOf(subject: string, flags: DocFlags): Page | undefined {
  if (/^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/.test(subject) && !subject.endsWith(".ul"))
    return namedPage(subject, ".", flags);
  const options = { ...driverOptions(flags), stopAfter: "parse" } as const;
  const plan = planEntry({ path: withSlashes(subject) }, options);
  const compilation = runPlan(plan, options);
  const programs = compilation.entry.map(({ program }) => program);
  return isSound(compilation) ? modulePage(plan.name, programs) : undefined;
}

/** The module that `import name;` would give to a file in the folder. */
function namedPage(name: string, folder: string, flags: DocFlags): Page | undefined {
  const compilation = load(name === "prelude" ? "" : `import ${name};`, folder, flags);
  const { entry, runtime } = present(compilation.graph, "modules");
  const programsOf = ({ files }: Module) => files.map(({ program }) => program);
  if (name === "prelude") return preludePage(programsOf(runtime));
  const [module] = entry.files[0].imports.values();
  if (module === undefined) {
    const hints = compilation.diagnostics[0]?.hints?.filter((hint) => hint.startsWith("did you mean")) ?? [];
    throw new UnreadableError([`there is no module \`${name}\``, ...hints].join("; "));
  }
  return isSound(compilation) ? modulePage(name, programsOf(module)) : undefined;
}

function load(text: string, folder: string, flags: DocFlags): Compilation {
  return runPipeline({ path: `${folder}/<doc>`, text }, { ...driverOptions(flags), stopAfter: "modules" });
}

function isSound({ diagnostics, hasErrors }: Compilation): boolean {
  if (hasErrors) printDiagnostics(diagnostics);
  return !hasErrors;
}

/** `ulpc doc`: prints the public names of a module with their comments. */
import type { Options } from "../driver/options.js";
import { type Compilation, planInput, runPipeline, runPlan } from "../driver/pipeline.js";
import type { Module } from "../scopes/modules.js";
import { UnreadableError } from "../source/host.js";
import { present } from "../source/invariant.js";
import type { Program } from "../syntax/ast.js";
import { withSlashes } from "../toolchain/host.js";
import { Facts, NO_FACTS } from "../tools/doc/facts.js";
import { excerptOf, modulePage, type Page, pagesAsMarkdown, pagesAsText, preludePage } from "../tools/doc/manual.js";
import { driverOptions, type SourceFlags } from "./flags.js";
import { printDiagnostics, tell, writeOut } from "./io.js";
import { Status } from "./status.js";

export interface DocFlags extends SourceFlags {
  readonly markdown?: boolean;
}

const STANDARD_LIBRARY = {
  signature: "The standard library",
  comment: "This page is the output of `ulpc doc --markdown`, made from the comments in `std/`.",
};

const CHECKED = { stopAfter: "types", inspect: true } as const;

export function doc(subject: string | undefined, flags: DocFlags): number {
  const pages = subject === undefined ? standardPages() : [pageOf(subject, flags)];
  if (!pages.every((page) => page !== undefined)) return Status.failure;
  const title = subject === undefined ? STANDARD_LIBRARY : undefined;
  writeOut(flags.markdown ? pagesAsMarkdown(pages, title) : pagesAsText(pages));
  return Status.success;
}

function standardPages(): (Page | undefined)[] {
  const folder = driverOptions({}).host.stdFolder;
  const names = present(load("prelude", folder, {}).graph, "modules").standardNames();
  return ["prelude", ...names.sort()].map((name) => namedPage(name, folder, {}));
}

function pageOf(subject: string, flags: DocFlags): Page | undefined {
  const isName = /^[A-Za-z_]\w*(\.[A-Za-z_]\w*)*$/.test(subject) && !subject.endsWith(".ul");
  return isName ? namedPage(subject, ".", flags) : filePage(withSlashes(subject), flags);
}

function filePage(path: string, flags: DocFlags): Page | undefined {
  const options = driverOptions(flags);
  const plan = planInput({ path }, options);
  const parsed = runPlan(plan, { ...options, stopAfter: "parse" });
  if (!isSound(parsed)) return undefined;
  const programs = parsed.entry.map(({ program }) => program);
  return modulePage(plan.name, programs, factsOf(runPlan(plan, { ...options, ...CHECKED })));
}

/** The module that `import name;` would give to a file in the folder, or else one name of a module or of the prelude. */
function namedPage(name: string, folder: string, flags: DocFlags): Page | undefined {
  const compilation = load(name, folder, flags);
  if (name === "prelude") return preludePage(programsOf(present(compilation.graph, "modules").runtime));
  const module = importedBy(compilation);
  if (module === undefined) return topicPage(name, folder, flags, compilation);
  if (!isSound(compilation)) return undefined;
  tellNotesOnImport(compilation);
  const isStd = module.files.some((file) => file.isStd);
  const facts = isStd ? NO_FACTS : factsOf(load(name, folder, flags, CHECKED));
  return modulePage(name, programsOf(module), facts, isStd);
}

/** `failed` is the attempt to import the whole name. */
function topicPage(name: string, folder: string, flags: DocFlags, failed: Compilation): Page | undefined {
  const dot = name.lastIndexOf(".");
  const owner = dot < 0 ? "prelude" : name.slice(0, dot);
  const topic = name.slice(dot + 1);
  if (dot < 0 || importedBy(load(owner, folder, flags)) !== undefined) {
    const page = namedPage(owner, folder, flags);
    const excerpt = page && excerptOf(page, topic);
    if (page === undefined || excerpt !== undefined) return excerpt;
    if (dot >= 0) throw new UnreadableError(`the module \`${owner}\` has no public name \`${topic}\``);
  }
  const hints = failed.diagnostics[0]?.hints?.filter((hint) => hint.startsWith("did you mean")) ?? [];
  throw new UnreadableError([`there is no module \`${name}\``, ...hints].join("; "));
}

/** Compiles a file that only imports the module. */
function load(
  name: string,
  folder: string,
  flags: DocFlags,
  extent: Partial<Options> = { stopAfter: "modules" },
): Compilation {
  const text = name === "prelude" ? "" : `import ${name};`;
  return runPipeline({ path: `${folder}/<doc>`, text }, { ...driverOptions(flags), ...extent });
}

function importedBy({ graph }: Compilation): Module | undefined {
  const [module] = present(graph, "modules").entry.files[0].imports.values();
  return module;
}

/** The import is ours and not the user's, so its place would mean nothing to them. */
function tellNotesOnImport({ diagnostics, entry }: Compilation): void {
  for (const { severity, span, message } of diagnostics) {
    if (severity === "note" && span.file === entry[0].file) tell("note", message);
  }
}

function programsOf({ files }: Module): Program[] {
  return files.map(({ program }) => program);
}

/** An error of types does not stop the page: it only leaves a signature as it was written. */
function factsOf({ typed }: Compilation): Facts {
  return new Facts(typed?.facts ?? []);
}

function isSound({ diagnostics, hasErrors }: Compilation): boolean {
  if (hasErrors) printDiagnostics(diagnostics);
  return !hasErrors;
}

/** Decides which files make up the entry module, what it is called, and where its imports are sought. */
import { holdsTests, sourceNamesIn } from "../scopes/search.js";
import { Diagnostics } from "../source/diagnostic.js";
import { type Host, isInside, UnreadableError } from "../source/host.js";
import { extensionOf, isTestFile, nameOf, parentOf, stemOf, within } from "../source/paths.js";
import type { Program } from "../syntax/ast.js";
import type { Input, Options } from "./options.js";
import { entryOfProject, projectAround } from "./project.js";
import { Sources } from "./sources.js";
import { type Stages, stagesWith } from "./stages.js";

export interface EntryPlan {
  readonly inputs: readonly Input[];
  /** Where imports are sought first. */
  readonly folder: string;
  /** Where they are sought next, before the include folders. */
  readonly secondFolder?: string;
  readonly name: string;
}

export function planEntry(input: Input, options: Options): EntryPlan {
  const isFolder = input.text === undefined && options.host.listFolder(input.path, "") !== undefined;
  return planModule((isFolder && entryOfProject(input.path, options.host)) || input, options);
}

function planModule(input: Input, options: Options): EntryPlan {
  const { host } = options;
  const name = moduleName(input.path, options);
  if (input.text === undefined && host.listFolder(input.path) !== undefined) {
    const inputs = sourcesIn(input.path, host);
    if (inputs.length === 0) throw new UnreadableError(whyEmpty(input.path, host));
    return { inputs, folder: input.path, name };
  }
  if (isTestFile(input.path)) return planAround(input, options);
  return { inputs: [input], folder: parentOf(input.path), name };
}

/** The module that a file is part of, for a test or a file in an editor: no command line tells that of those. */
export function planAround(input: Input, options: Options): EntryPlan {
  const { inputs, folder } = new Placer(options, stagesWith(options.stages)).place(input);
  return { inputs, folder, name: moduleName(input.path, options) };
}

function sourcesIn(folder: string, host: Host): Input[] {
  return sourceNamesIn(folder, host).map((name) => ({ path: within(folder, name) }));
}

function whyEmpty(folder: string, host: Host): string {
  return holdsTests(folder, host)
    ? `the folder ${folder} holds only *_test.ul files, which a build leaves out; \`ulpc test\` runs them`
    : `the folder ${folder} holds no .ul files to build`;
}

/** What an import would call it: its path below the source folder or an include folder that holds it, else its own name. */
function moduleName(path: string, { host, includeFolders = [] }: Options): string {
  const isFile = extensionOf(path) !== "";
  const whole = isFile ? within(host.canonicalPath(parentOf(path)), stemOf(path)) : host.canonicalPath(path);
  const source = projectAround(parentOf(whole), host)?.source;
  const root = [source ?? [], includeFolders]
    .flat()
    .map((folder) => within(host.canonicalPath(folder), ""))
    .find((at) => whole.startsWith(at));
  return root === undefined ? nameOf(whole) : whole.slice(root.length).replaceAll("/", ".");
}

interface Trial {
  readonly inputs: readonly Input[];
  readonly folder: string;
  readonly errors: number;
}

/**
 * Nothing marks a folder as one module rather than many, or as a project's root, so the names decide. Its files are
 * one module if fewer names are wrong with them together than apart, and the root is the nearest enclosing folder from
 * which all their imports are found. A project states its root, in which each file is a module unless that is the entry.
 */
class Placer {
  readonly #sources: Sources;
  readonly #programs = new Map<string, Program | undefined>();

  constructor(
    private readonly options: Options,
    private readonly stages: Stages,
  ) {
    this.#sources = new Sources(options, stages, new Diagnostics());
  }

  place(input: Input): Trial {
    this.#programs.set(input.path, this.#sources.readEntry(input).program);
    const { host } = this.options;
    const folder = parentOf(input.path);
    const project = projectAround(folder, host);
    const trial = (inputs: readonly Input[]): Trial => this.#try(inputs, folder, project?.source);
    const siblings = sourcesIn(folder, host).filter(({ path }) => nameOf(path) !== nameOf(input.path));
    const isTwin = ({ path }: Input): boolean => `${stemOf(path)}_test` === stemOf(input.path);
    const apart = trial([...siblings.filter(isTwin), input]);
    const others = siblings.filter((sibling) => !isTwin(sibling));
    if (others.length === 0 || extensionOf(input.path) !== ".ul") return apart;
    const isHere = (path: string | undefined): boolean =>
      path !== undefined && host.canonicalPath(path) === host.canonicalPath(folder);
    if (isHere(project?.source) && !isHere(project?.entry)) return apart;
    const all = [...siblings, input];
    if (!isTestFile(input.path)) all.sort((a, b) => (nameOf(a.path) < nameOf(b.path) ? -1 : 1));
    const together = trial(all);
    if (isHere(project?.entry)) return together;
    const errorsApart = others.reduce((sum, other) => sum + trial([other]).errors, apart.errors);
    return together.errors < errorsApart ? together : apart;
  }

  #try(inputs: readonly Input[], ownFolder: string, source: string | undefined): Trial {
    const { host, includeFolders = [] } = this.options;
    const load = (path: string, isStd = false): Program | undefined => {
      if (!this.#programs.has(path)) this.#programs.set(path, this.#sources.readImport(path, isStd));
      return this.#programs.get(path);
    };
    const files = inputs.flatMap(({ path }) => load(path) ?? []);
    const loadFrom = (folder: string) => {
      const diagnostics = new Diagnostics();
      const graph = this.stages.loadModules({ files, folder, name: "" }, { host, includeFolders, load }, diagnostics);
      return { folder, graph, diagnostics };
    };
    const isInSource = source !== undefined && isInside(host, source, ownFolder);
    let best = loadFrom(isInSource ? source : ownFolder);
    for (const folder of source === undefined ? enclosingFolders(ownFolder, host) : []) {
      if (!best.diagnostics.hasErrors) break;
      const attempt = loadFrom(folder);
      if (errorCount(attempt.diagnostics) < errorCount(best.diagnostics)) best = attempt;
    }
    this.stages.checkScopes(best.graph, best.diagnostics);
    return { inputs, folder: best.folder, errors: errorCount(best.diagnostics) };
  }
}

function errorCount({ all }: Diagnostics): number {
  return all.filter(({ severity }) => severity === "error").length;
}

function* enclosingFolders(start: string, host: Host): Generator<string> {
  for (let folder = start; host.canonicalPath(parentOf(folder)) !== host.canonicalPath(folder); ) {
    folder = parentOf(folder);
    yield folder;
  }
}

/** The assembler and the two linkers, each as a function from bytes to bytes. */
import { openSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { DEFAULT_NAME } from "../target.js";
import { assemblerFor, cCompilerFor, linkerFor, type ToolChoice } from "./commands.js";
import { causeOf, ToolchainError } from "./error.js";
import { fileHost } from "./host.js";
import { type Job, runTool, type Tool } from "./run.js";
import { statusOf } from "./stat.js";
import { SYSTEMS } from "./systems.js";

export interface ToolOptions extends ToolChoice {
  /** Keep symbols and line numbers. */
  readonly debug?: boolean;
  /** Told each command line before it runs. */
  readonly onCommand?: (line: string) => void;
}

export interface CLinkOptions extends ToolOptions {
  /** As given to `-l`. */
  readonly libraries?: readonly string[];
  /** As given to `-L`. */
  readonly libraryFolders?: readonly string[];
  /** C sources, objects and archives, which are linked in this order. */
  readonly cFiles?: readonly string[];
  /** Whether C sources are optimised. The default is that they are. */
  readonly isOptimised?: boolean;
  /** The program will run only while this process does, so it may load shared libraries from the `-L` folders. */
  readonly runsHere?: boolean;
  /** Told each file that the linker reads, and each C source with its own headers. */
  readonly onLinked?: (path: string) => void;
}

const OBJECT = "program.o";
const PROGRAM = "program";
const RULE = "headers.d";

/** Assembly text to a relocatable object. */
export function assemble(text: string, options: ToolOptions = {}): Promise<Uint8Array> {
  const { extension, flags, tool } = assemblerFor(options.platform);
  const source = `${PROGRAM}${extension}`;
  const job = { args: [...flags, "-o", OBJECT, source], input: { name: source, content: text }, outputName: OBJECT };
  return runTool(tool(options), job, options.onCommand);
}

/** An object that has its own entry point to a static executable. */
export function linkStatic(object: Uint8Array, options: ToolOptions = {}): Promise<Uint8Array> {
  const ld = linkerFor(options);
  return link(ld, object, ["-static", "-z", "noseparate-code", ...(options.debug ? ["--eh-frame-hdr"] : [])], options);
}

/** An object that exports `main` to a position-independent executable, with the C library and those named. */
export async function linkWithC(object: Uint8Array, options: CLinkOptions = {}): Promise<Uint8Array> {
  const { libraries = [], libraryFolders = [], cFiles = [], onLinked } = options;
  if (libraries.includes("")) throw new ToolchainError("-l needs the name of a library");
  const compiler = cCompilerFor(options);
  const cc: Tool = { ...compiler, explain: (output) => explainLinkFailure(output, compiler, options) };
  for (const path of cFiles) {
    onLinked?.(path);
    if (!statusOf(path)?.isFile()) throw new ToolchainError(`cannot read ${path}: no such file`);
    if (onLinked && path.endsWith(".c")) (await headersOf(path, compiler)).forEach(onLinked);
  }
  const hasSources = cFiles.some((path) => path.endsWith(".c"));
  const flags = [
    "-pie",
    ...(hasSources ? ["-fPIE", ...(options.debug ? ["-g"] : []), options.isOptimised === false ? "-O0" : "-O2"] : []),
    // The linker takes from an archive only what is wanted when it gets there.
    ...(cFiles.length > 0 ? ["-Wl,--start-group", ...cFiles.map((path) => resolve(path)), "-Wl,--end-group"] : []),
    ...libraryFolders.map((folder) => `-L${resolve(folder)}`),
    ...libraries.map((name) => `-l${name}`),
    ...(options.runsHere ? runPathFlags(libraryFolders) : []),
    "-Wl,--as-needed",
    "-lm",
  ];
  if (onLinked === undefined) return link(cc, object, flags, options);
  return link(cc, object, [...flags, "-Wl,--trace"], options, (trace) => filesIn(trace).forEach(onLinked));
}

/** Those that are not the system's. If the source is faulty, building it will say so. */
async function headersOf(source: string, cc: Tool): Promise<string[]> {
  const args = ["-MM", "-MT", "rule", "-MF", RULE, resolve(source)];
  const rule = await runTool(cc, { args, outputName: RULE }).then(String, () => "");
  const words = rule.replaceAll("\\\n", " ").match(/(?:\\.|\S)+/g) ?? [];
  return words.slice(2).map((word) => word.replace(/\\([ #])|\$(\$)/g, "$1$2"));
}

/** Some linkers name an archive's member after it, in brackets. GCC's own paths are full of `..`, which Ninja cancels. */
function filesIn(trace: string): string[] {
  return trace
    .split(/\r?\n/)
    .map((line) => line.replace(/(?<=\.a)\(.*\)$/, ""))
    .filter((path) => isAbsolute(path))
    .map((path) => (path.includes("/../") ? join(fileHost.canonicalPath(dirname(path)), basename(path)) : path));
}

/**
 * DT_RPATH, unlike DT_RUNPATH, also serves the libraries that a library needs, and unlike LD_LIBRARY_PATH it does not
 * pass to the program's children. It does outrank that variable, whose folders therefore go first.
 */
function runPathFlags(folders: readonly string[]): string[] {
  if (folders.length === 0) return [];
  const inherited = process.env.LD_LIBRARY_PATH?.split(delimiter) ?? [];
  const existing = [...inherited, ...folders].filter((folder) => statusOf(folder)?.isDirectory());
  return ["-Wl,--disable-new-dtags", ...existing.map((folder) => `-Wl,-rpath,${plainPathOf(resolve(folder))}`)];
}

/** A run path has no way to quote what it, or `-Wl`, takes for syntax. Such a folder is held open and named by that. */
function plainPathOf(folder: string): string {
  if (!/[:,$]/.test(folder)) return folder;
  try {
    return `/proc/${process.pid}/fd/${openSync(folder, "r")}`;
  } catch (error) {
    throw new ToolchainError(`cannot read ${folder}: ${causeOf(error)}`);
  }
}

function link(
  linker: Tool,
  object: Uint8Array,
  flags: readonly string[],
  options: ToolOptions,
  onReport?: Job["onReport"],
): Promise<Uint8Array> {
  const args = ["-o", PROGRAM, OBJECT, ...flags, options.debug ? "-X" : "-s"];
  return runTool(
    linker,
    { args, input: { name: OBJECT, content: object }, outputName: PROGRAM, onReport },
    options.onCommand,
  );
}

function explainLinkFailure(output: string, cc: Tool, { platform }: ToolOptions): string | undefined {
  const { title } = SYSTEMS[platform ?? DEFAULT_NAME];
  if (output.includes(`${OBJECT}: error adding symbols: file in wrong format`)) {
    return `${cc.title} (${cc.command}) does not link for ${title}; name one that does with --cc-path`;
  }
  const library = /cannot find -l(.+?)(?:: No such file or directory)?$/m.exec(output)?.[1];
  if (library !== undefined) {
    const foreign = /skipping incompatible (.+) when searching for -l(.+)$/gm;
    const skipped = Array.from(output.matchAll(foreign)).find((match) => match[2] === library)?.[1];
    if (skipped !== undefined) return `${skipped} is not for ${title}; name the folder of one that is with -L`;
    return `cannot find the library \`${library}\`; install its development package, or name its folder with -L`;
  }
  const matches = output.matchAll(/undefined reference to [`'](.+?)'/g);
  const missing = [...new Set(Array.from(matches, (match) => `\`${match[1]}\``))];
  if (missing.length === 0) return undefined;
  return `no C library that is linked defines ${missing.join(", ")}; name the one that does with -l`;
}

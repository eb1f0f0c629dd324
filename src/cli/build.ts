/** `ulpc [file]`: builds a program, an object or assembly, or stops early to check or to show a stage. */
import { type Command, Option } from "commander";
import type { Input, StageName } from "../driver/options.js";
import type { Compilation } from "../driver/pipeline.js";
import { printModule } from "../ir/print.js";
import { MANIFEST } from "../scopes/manifest.js";
import type { Host } from "../source/host.js";
import { stemOf, within } from "../source/paths.js";
import { DEFAULT_NAME, isNative } from "../target.js";
import { assemblerFor } from "../toolchain/commands.js";
import { fileHost } from "../toolchain/host.js";
import type { LinkOptions } from "../toolchain/link.js";
import { checkOutput, writeOutput } from "../toolchain/output.js";
import { foreignBuildNote } from "../toolchain/systems.js";
import { compileAndReport, inputNamed, timed } from "./compile.js";
import { DEPFILE_FORMATS, type DepfileFormat } from "./depfile/format.js";
import { depfileText, outOfDateText } from "./depfile/index.js";
import { InputRecorder } from "./depfile/inputs.js";
import { DUMPS, type Dump, type DumpName, GRAPHVIZ } from "./dumps.js";
import { type CompileFlags, linkOptions } from "./flags.js";
import { isTerminal, tell, writeOut } from "./io.js";
import { type Product, productOf, targetImpliedBy } from "./products.js";
import { Status, UsageError } from "./status.js";

export interface BuildFlags extends CompileFlags {
  readonly output?: string;
  readonly c?: boolean;
  readonly S?: boolean;
  readonly depfile?: string;
  readonly depfileFormat?: DepfileFormat;
  readonly dry?: boolean;
  readonly parseOnly?: boolean;
  readonly typeOnly?: boolean;
  readonly emit?: DumpName;
  readonly astDump?: boolean;
  readonly graphviz?: boolean;
  readonly cdebug?: boolean;
}

export function addBuildFlags(command: Command): Command {
  const emit = new Option("--emit <stage>", "print one stage and stop").choices(Object.keys(DUMPS));
  const format = new Option("--depfile-format <format>", "the default is make if Make runs ulpc");
  return command
    .optionsGroup("Output:")
    .option("-o, --output <file>", "where to write (default: a.out; - is standard output)")
    .option("-c", "make a library: an object file for C, or for wasm an ES module")
    .option("-S", "write assembly: NASM for x86-64, GNU as for ARM64, the text format for wasm")
    .option("--depfile <file>", "tell Make or Ninja what the output depends on")
    .addOption(format.choices(DEPFILE_FORMATS))
    .option("--dry", "do everything but write files")
    .optionsGroup("Looking at the stages:")
    .option("--parse-only", "stop after parsing")
    .option("--type-only", "stop after checking types")
    .addOption(emit.conflicts(["astDump", "graphviz", "S"]))
    .addOption(new Option("--ast-dump", "the same as --emit ast").conflicts(["graphviz", "S"]))
    .addOption(new Option("--graphviz", "print the parse tree as DOT and stop").conflicts("S"))
    .option("--cdebug", "print every stage while building");
}

export async function build(file: string, given: BuildFlags): Promise<number> {
  const flags = { ...given, target: given.target ?? targetImpliedBy(given.output) };
  if (flags.cFiles && (flags.c || flags.S)) {
    throw new UsageError(`${flags.cFiles[0]} can only be linked, which ${flags.c ? "-c" : "-S"} does not do`);
  }
  if (!flags.watch) return buildOnce(file, flags, fileHost);
  const { readingThrough, watch } = await import("./watch.js");
  return watch(flags, (host) => buildOnce(file, flags, host, readingThrough(host)));
}

async function buildOnce(
  file: string,
  flags: BuildFlags,
  host: Host,
  watchLinked?: (path: string) => void,
): Promise<number> {
  const input = inputNamed(file);
  const dumpName = flags.astDump ? "ast" : flags.emit;
  const dump: Dump | undefined = flags.graphviz ? GRAPHVIZ : dumpName && DUMPS[dumpName];
  const stopAfter = dump?.after ?? checkOnly(flags);
  let lowered: string | undefined;
  const recorder = new InputRecorder();
  const compilation = compileAndReport(input, flags, {
    host: recorder.watch(host),
    target: flags.c ? "library" : undefined,
    stopAfter,
    inspect: flags.cdebug || dump !== undefined,
    onPass(name, module) {
      if (flags.cdebug && name === "lower") lowered = printModule(module);
    },
  });
  if (flags.cdebug && !flags.silent) printEveryStage(compilation, lowered, flags);
  if (compilation.hasErrors) return Status.failure;

  const target = flags.output ?? (dump ? "-" : defaultOutput(input, flags));
  const { depfile, depfileFormat: format } = flags;
  if (depfile !== undefined && fileHost.canonicalPath(depfile) === fileHost.canonicalPath(target)) {
    throw new UsageError(`--depfile and the output are both ${target}`);
  }
  const sources = [...compilation.sources.map(({ file }) => file.path), ...(compilation.scopes?.graph.embedded ?? [])];
  const packaged = compilation.graph?.packages.flatMap(({ folder, cSources }) => [
    within(folder, MANIFEST),
    ...cSources,
  ]);
  const read = input.text === undefined ? sources : ["/dev/stdin", ...sources.slice(1)];
  const inputs = [...read, ...(flags.cFiles ?? []), ...(packaged ?? [])];
  const write = async (path: string, content: string | Uint8Array, executable = false): Promise<void> => {
    if (path !== "-")
      return flags.dry ? checkOutput(path, { inputs }) : writeOutput(path, content, { executable, inputs });
    const isBinary = typeof content !== "string";
    if (flags.silent || (flags.dry && !dump)) return;
    if (isBinary && isTerminal("stdout")) throw new UsageError("will not write a binary file to a terminal");
    writeOut(content);
  };
  if (target !== "-" && (dump || !stopAfter)) checkOutput(target, { inputs });

  const onLinked = (path: string): void => {
    recorder.addFile(path);
    watchLinked?.(path);
  };
  const options = { ...linkOptions(flags), onLinked: (depfile ?? watchLinked) === undefined ? undefined : onLinked };
  const product = await produce(compilation, dump, target, flags, options);
  // The depfile goes first: if it cannot be written, the old output stays, and the build tool will try again.
  if (depfile !== undefined) {
    if (product?.isExecutable) recorder.addLibraries(flags.library ?? [], flags.libraryPath ?? []);
    await write(depfile, await depfileText({ path: depfile, target, format }, recorder.finish()));
  }
  try {
    for (const [path, text] of product?.companions ?? []) await write(path, text);
    if (product) await write(target, product.content, product.isExecutable);
  } catch (error) {
    if (depfile !== undefined && depfile !== "-") await write(depfile, outOfDateText(target));
    throw error;
  }
  if (product && !dump) noteForeignBuild(flags);
  return Status.success;
}

/** The default target is the same on every host, which may surprise. A reader of JSON expects nothing else. */
function noteForeignBuild({ target, dry, diagnostics }: BuildFlags): void {
  if (target !== undefined || dry || diagnostics === "json") return;
  const note = foreignBuildNote(DEFAULT_NAME, process);
  if (note !== undefined) tell("note", note);
}

/** Gives nothing if the flags ask only for a check. */
async function produce(
  compilation: Compilation,
  dump: Dump | undefined,
  path: string,
  flags: BuildFlags,
  options: LinkOptions,
): Promise<Product | undefined> {
  if (dump) return { content: dump.print(compilation, options) ?? "", isExecutable: false };
  if (checkOnly(flags)) return undefined;
  const kind = flags.S ? "assembly" : flags.c ? "library" : "program";
  return timed("assemble", flags, () => productOf(compilation, kind, path, options));
}

function checkOnly({ parseOnly, typeOnly }: BuildFlags): StageName | undefined {
  return parseOnly ? "parse" : typeOnly ? "types" : undefined;
}

function defaultOutput({ path, text }: Input, { S, c, target = DEFAULT_NAME }: BuildFlags): string {
  const extensions = isNative(target)
    ? { program: ".out", library: ".o", assembly: assemblerFor(target).extension }
    : { program: ".wasm", library: ".mjs", assembly: ".wat" };
  if (!S && !c) return `a${extensions.program}`;
  const stem = text === undefined ? stemOf(path.replace(/\/+$/, "")) : "";
  return `${/^\.*$/.test(stem) ? "a" : stem}${S ? extensions.assembly : extensions.library}`;
}

function printEveryStage(compilation: Compilation, lowered: string | undefined, flags: BuildFlags): void {
  const section = (title: string, text: string | undefined): void => {
    if (text !== undefined) writeOut(`=== ${title} ===\n${text}\n`);
  };
  for (const [name, dump] of Object.entries<Dump>(DUMPS)) {
    if (dump.isOfLanguage) continue;
    if (name === "ir") section("ir, before the passes", lowered);
    section(name, dump.print(compilation, linkOptions(flags)));
  }
}

/** The flags of the commands that compile, and what they ask of the driver and the toolchain. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { dialectOf } from "../driver/back-ends.js";
import type { Options } from "../driver/options.js";
import { isTargetName, TARGET_NAMES, unknownTargetMessage } from "../driver/target-names.js";
import { DEFAULT_TARGET, isNative, type TargetName, X64_LEVELS, type X64Level } from "../target.js";
import { fileHost, withSlashes } from "../toolchain/host.js";
import type { LinkOptions } from "../toolchain/link.js";
import { nativeLevel } from "../toolchain/processor.js";
import { writeErr } from "./io.js";
import { UsageError } from "./status.js";

export interface SourceFlags {
  readonly include?: string[];
  readonly define?: string[];
}

export interface CompileFlags extends SourceFlags {
  readonly target?: TargetName;
  readonly cpu?: X64Level | "native";
  readonly O?: "0" | "1" | "2" | "3";
  readonly g?: boolean;
  readonly release?: boolean;
  readonly W?: "error";
  readonly library?: string[];
  readonly libraryPath?: string[];
  /** The operands that are C sources, objects or archives. */
  readonly cFiles?: readonly string[];
  readonly symbols?: boolean;
  readonly externalAssembler?: boolean;
  readonly nasm?: boolean;
  readonly asPath?: string;
  readonly nasmPath?: string;
  readonly ldPath?: string;
  readonly ccPath?: string;
  readonly diagnostics?: "text" | "json";
  readonly verbose?: boolean;
  readonly silent?: boolean;
  readonly parser?: "lr" | "earley";
  readonly verify?: boolean;
  readonly gcStress?: boolean;
  readonly watch?: boolean;
}

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function addIncludeFlag(command: Command): Command {
  return command.option("-I, --include <folder>", "also look for modules in this folder", collect);
}

export function addSourceFlags(command: Command): Command {
  return addIncludeFlag(command).option("-d, --define <name>", 'make defined("name") true', collect);
}

export function addCodeFlags(command: Command): Command {
  return addSourceFlags(command)
    .option("--target <name>", `the machine to compile for: ${TARGET_NAMES.join(", ")}`, parseTarget)
    .addOption(
      new Option("--cpu <level>", "the least processor that it must run on").choices([...X64_LEVELS, "native"]),
    )
    .addOption(new Option("-O <level>", "-O0 turns the optimiser off").choices(["0", "1", "2", "3"]))
    .option("--release", "drop asserts outside tests");
}

export function addCompileFlags(command: Command): Command {
  return addCodeFlags(command.optionsGroup("Compiling:"))
    .option("--watch", "do it again whenever a file that was read changes")
    .option("-g", "build for debugging: lines, names and call chains; implies -O0 unless -O is given")
    .addOption(new Option("-W <error>", "-Werror makes warnings errors").choices(["error"]))
    .optionsGroup("Linking:")
    .option("-l, --library <name>", "link with a C library", collect)
    .option("-L, --library-path <folder>", "also look for C libraries in this folder", collect)
    .option("--symbols", "keep the names of functions and unwind tables, for profilers")
    .option("--external-assembler", "use nasm (GNU as for ARM64) and ld rather than the built-in assembler")
    .option("--nasm", "the same as --external-assembler")
    .option("--nasm-path <path>", "the nasm to use; implies --external-assembler")
    .option("--as-path <path>", "the GNU as to use; implies --external-assembler")
    .option("--ld-path <path>", "the ld to use; implies --external-assembler")
    .option("--cc-path <path>", "the C compiler that links with C")
    .optionsGroup("Reporting:")
    .addOption(new Option("--diagnostics <format>", "how to write errors and warnings").choices(["text", "json"]))
    .option("-v, --verbose", "show the time of each stage and the commands run")
    .option("-s, --silent", "write nothing to standard output")
    .optionsGroup("Checking the compiler:")
    .addOption(new Option("--parser <engine>", "parse with LR(1) tables or nearley's engine").choices(["lr", "earley"]))
    .option("--verify", "check the IR after each pass")
    .option("--gc-stress", "collect garbage at every allocation");
}

export function addTestFlags(command: Command): Command {
  const globs = (list: string, earlier: string[] = []): string[] => [...earlier, ...list.split(",")];
  return command
    .optionsGroup("Testing:")
    .option("--run-only <globs>", "run only the tests whose names match one of these, separated by commas", globs)
    .option("-j, --jobs <count>", "how many files run side by side (default: one for each core)", parseCount)
    .option("--timeout <seconds>", "fail a test that takes longer; 0 is no limit", parseSeconds, 60)
    .option("--bench", "run the bench_ functions instead of the tests")
    .addOption(new Option("--coverage", "show which lines the tests ran, and write that as LCOV").conflicts("bench"))
    .addOption(
      new Option("--lcov <file>", "where --coverage writes (default: coverage/lcov.info)").implies({ coverage: true }),
    )
    .option("--stats", "show how long each test and each build took")
    .addOption(new Option("--reporter <format>", "how to report").choices(["text", "tap", "junit"]).default("text"));
}

export function addBindFlags(command: Command): Command {
  return command
    .option("-o, --output <file>", "where to write the module (default: standard output)")
    .option("-I, --include <folder>", "also look for headers in this folder", collect)
    .option("-D <macro>", "define a macro, as NAME or NAME=VALUE", collect)
    .option("--all", "also translate the system headers that it includes")
    .option("--target <name>", "the machine whose C it is: x64-linux or arm64-linux", parseTarget)
    .option("--clang-path <path>", "the clang to use");
}

export function addPlayFlags(command: Command): Command {
  return command
    .option("-o, --output <folder>", "write a static site, rather than serve it")
    .addOption(
      new Option("--port <number>", "where to serve; 0 is any free port").argParser(parsePort).conflicts("output"),
    );
}

function parsePort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError("It must be from 0 to 65535.");
  return Number(text);
}

function parseTarget(name: string): TargetName {
  if (!isTargetName(name)) throw new UsageError(unknownTargetMessage("target", name));
  return name;
}

function parseCount(text: string): number {
  if (!/^0*[1-9]\d*$/.test(text)) throw new InvalidArgumentError("It must be a whole number above zero.");
  return Number(text);
}

/** Timers reach no further than 2^31 milliseconds. */
const MAX_SECONDS = 2_000_000;

function parseSeconds(text: string): number {
  const match = /^(\d*\.?\d+)(ms|s|m)?$/.exec(text);
  if (!match) throw new InvalidArgumentError("It must be a time such as 30, 0.5, 200ms or 2m.");
  const count = Number(match[1]);
  return Math.min(match[2] === "ms" ? count / 1000 : match[2] === "m" ? count * 60 : count, MAX_SECONDS);
}

export function milliseconds(): number {
  return Number(process.hrtime.bigint()) / 1e6;
}

function today(): string {
  const now = new Date();
  return new Date(now.getTime() - now.getTimezoneOffset() * 60_000).toISOString().slice(0, 10);
}

/** `native` suits every target, so that one script can build for all. */
function levelOf({ cpu, target = DEFAULT_TARGET.name }: CompileFlags): X64Level | undefined {
  if (target === "x64-linux") return cpu === "native" ? nativeLevel() : cpu;
  if (cpu === undefined || cpu === "native") return undefined;
  throw new UsageError(`--cpu ${cpu} does not apply to ${target}`);
}

export function driverOptions(flags: CompileFlags): Options {
  return {
    host: fileHost,
    platform: flags.target,
    cpu: levelOf(flags),
    includeFolders: flags.include?.map(withSlashes),
    defines: flags.define,
    level: flags.O && (flags.O === "0" ? 0 : 1),
    debug: flags.g,
    symbols: flags.symbols,
    release: flags.release,
    gcStress: flags.gcStress,
    linkWithC: (flags.library ?? flags.libraryPath ?? flags.cFiles) !== undefined,
    warningsAreErrors: flags.W === "error",
    verify: flags.verify,
    parser: flags.parser,
    today: today(),
    clock: flags.verbose ? milliseconds : undefined,
  };
}

const NATIVE_FLAGS: readonly (readonly [keyof CompileFlags, string])[] = [
  ["library", "--library"],
  ["libraryPath", "--library-path"],
  ["cFiles", "a file of C"],
  ["externalAssembler", "--external-assembler"],
  ["nasm", "--nasm"],
  ["ldPath", "--ld-path"],
  ["ccPath", "--cc-path"],
];

export function linkOptions(flags: CompileFlags): LinkOptions {
  const { nasmPath, asPath, ldPath, ccPath, symbols, target = DEFAULT_TARGET.name } = flags;
  const dialect = dialectOf(target);
  const unfit = isNative(target) ? undefined : NATIVE_FLAGS.find(([key]) => flags[key] !== undefined);
  if (unfit) throw new UsageError(`${unfit[1]} does not apply to ${target}`);
  if (nasmPath !== undefined && dialect !== "nasm") throw new UsageError(`--nasm-path does not apply to ${target}`);
  if (asPath !== undefined && dialect !== "gnu") throw new UsageError(`--as-path does not apply to ${target}`);
  return {
    externalAssembler: flags.externalAssembler || flags.nasm || (nasmPath ?? asPath ?? ldPath) !== undefined,
    nasmPath,
    asPath,
    ldPath,
    ccPath,
    symbols,
    debug: flags.g,
    libraries: flags.library,
    libraryFolders: flags.libraryPath,
    cFiles: flags.cFiles,
    isOptimised: flags.O === undefined ? !flags.g : flags.O !== "0",
    onCommand: flags.verbose ? (line) => writeErr(`$ ${line}\n`) : undefined,
  };
}

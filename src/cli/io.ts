/**
 * The standard streams, by descriptor. Node's stream objects take long to load, and report a failed write only later.
 */
import { fstatSync, readdirSync, statSync } from "node:fs";
import type { Diagnostic, Severity } from "../source/diagnostic.js";
import { UnreadableError } from "../source/host.js";
import { within } from "../source/paths.js";
import { renderDiagnostics } from "../source/render.js";
import { readSource, writeAll } from "../toolchain/descriptors.js";
import { causeOf, isClosedPipe, ToolchainError } from "../toolchain/error.js";
import { withSlashes } from "../toolchain/host.js";
import { IS_WINDOWS } from "../toolchain/platform.js";
import { statusOf } from "../toolchain/stat.js";
import { ClosedPipeError } from "./status.js";

const STREAMS = { stdin: 0, stdout: 1, stderr: 2 } as const;
type Stream = keyof typeof STREAMS;

/** A Windows console takes raw bytes for its own code page. Node's stream hands it Unicode, and does so at once. */
function write(stream: "stdout" | "stderr", content: string | Uint8Array): void {
  if (IS_WINDOWS && isTerminal(stream)) process[stream].write(content);
  else writeAll(STREAMS[stream], content);
}

export function writeOut(content: string | Uint8Array): void {
  try {
    write("stdout", content);
  } catch (error) {
    if (isClosedPipe(error)) throw new ClosedPipeError();
    throw new ToolchainError(`cannot write to standard output: ${causeOf(error)}`);
  }
}

export function writeErr(text: string): void {
  try {
    write("stderr", text);
  } catch {
    // There is nowhere left to say so, and the exit status still tells the result.
  }
}

/** One line from `ulpc` itself. Paths in it may hold anything, so control characters are spelt out. */
export function tell(severity: Severity, message: string): void {
  writeErr(`ulpc: ${severity}: ${message.replace(/\p{Cc}/gu, (control) => JSON.stringify(control).slice(1, -1))}\n`);
}

export function complain(message: string): void {
  tell("error", message);
}

export function readStandardInput(): Uint8Array {
  try {
    return readSource(STREAMS.stdin);
  } catch (error) {
    throw new UnreadableError(`cannot read standard input: ${causeOf(error)}`);
  }
}

export function isTerminal(stream: Stream): boolean {
  try {
    return fstatSync(STREAMS[stream]).isCharacterDevice() && process[stream].isTTY === true;
  } catch {
    // On Windows, a stream may be absent, or open for nothing but writing.
    return false;
  }
}

export function wantsColour(stream: Stream): boolean {
  return !process.env.NO_COLOR && process.env.TERM !== "dumb" && isTerminal(stream);
}

/** A build's diagnostics, drawn for any standard error that they may be shown on. */
export interface Report {
  readonly plain: string;
  readonly coloured?: string;
}

export function printReport({ plain, coloured }: Report): void {
  if (plain !== "") writeErr(coloured !== undefined && wantsColour("stderr") ? coloured : plain);
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length > 0) writeErr(renderDiagnostics(diagnostics, { colour: wantsColour("stderr") }));
}

/**
 * The given files, and in name order those below the given folders whose names `matches`. It leaves out what is hidden,
 * `node_modules` and `testdata`, and follows no links to folders.
 */
export function findFiles(paths: readonly string[], matches: (name: string) => boolean): string[] {
  const found = new Set<string>();
  const search = (folder: string): void => {
    const entries = readdirSync(folder, { withFileTypes: true }).sort((a, b) => (a.name < b.name ? -1 : 1));
    for (const entry of entries) {
      if (entry.name.startsWith(".") || entry.name === "node_modules" || entry.name === "testdata") continue;
      const path = within(folder, entry.name);
      if (entry.isDirectory()) search(path);
      else if (matches(entry.name) && !statusOf(path)?.isDirectory()) found.add(path);
    }
  };
  for (const path of paths.map(withSlashes)) {
    try {
      if (statSync(path).isDirectory()) search(path);
      else found.add(path);
    } catch (error) {
      throw new UnreadableError(`cannot read ${(error as NodeJS.ErrnoException).path ?? path}: ${causeOf(error)}`);
    }
  }
  return [...found];
}

/** `ulpc fmt`: rewrites sources in the standard style. A fault in one file does not stop the others. */
import { decodeSource } from "../source/decode.js";
import { Diagnostics } from "../source/diagnostic.js";
import { UnreadableError } from "../source/host.js";
import { visible } from "../source/unicode.js";
import { ToolchainError } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { writeOutput } from "../toolchain/output.js";
import { formatSource } from "../tools/fmt/index.js";
import { complain, findFiles, printDiagnostics, readStandardInput, writeOut } from "./io.js";
import { pathsOrDefault } from "./operands.js";
import { Status, UsageError } from "./status.js";

export interface FmtFlags {
  readonly check?: boolean;
}

const STANDARD_INPUT = "<stdin>";

export async function fmt(paths: readonly string[], { check = false }: FmtFlags): Promise<number> {
  if (paths.includes("-")) {
    if (paths.length > 1) throw new UsageError("`-` filters standard input, and cannot go with other paths");
    return filter(check) ? Status.success : Status.failure;
  }

  let status: number = Status.success;
  for (const path of findFiles(pathsOrDefault(paths), (name) => name.endsWith(".ul"))) {
    try {
      if (!(await formatFile(path, check))) status = Status.failure;
    } catch (error) {
      if (!(error instanceof UnreadableError || error instanceof ToolchainError)) throw error;
      complain(error.message);
      status = Status.failure;
    }
  }
  return status;
}

function filter(check: boolean): boolean {
  const bytes = readStandardInput();
  const formatted = format(STANDARD_INPUT, bytes);
  if (formatted === undefined) return false;
  if (check) return formatted.equals(bytes) || list(STANDARD_INPUT);
  writeOut(formatted);
  return true;
}

async function formatFile(path: string, check: boolean): Promise<boolean> {
  if (path.endsWith(".py")) throw new UnreadableError(`cannot format ${path}: only ulp has a standard style`);
  const bytes = fileHost.readFile(path);
  if (bytes === undefined) throw new UnreadableError(`cannot read ${path}: no such file`);
  const formatted = format(path, bytes);
  if (formatted === undefined) return false;
  if (formatted.equals(bytes)) return true;
  if (check) return list(path);
  await writeOutput(path, formatted, { isSource: true });
  return true;
}

function format(path: string, bytes: Uint8Array): Buffer | undefined {
  const diagnostics = new Diagnostics();
  const text = formatSource(decodeSource(path, bytes, diagnostics), diagnostics);
  if (text !== undefined) return Buffer.from(text);
  printDiagnostics(diagnostics.all);
  return undefined;
}

function list(path: string): false {
  writeOut(`${visible(path)}\n`);
  return false;
}

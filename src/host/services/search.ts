/**
 * Finds the program of a command. Node's own search would try the current folder, and have a shell run a file that is no
 * program.
 */
import { accessSync, closeSync, constants, openSync, readSync, statSync } from "node:fs";
import { delimiter, isAbsolute, resolve } from "node:path";
import { codeOf, refuse } from "../errors.js";
import type { Command } from "../protocol.js";

const isWindows = process.platform === "win32";

/** How a program starts, in hexadecimal: as PE, which WSL runs too, or as a script, ELF or Mach-O. */
const PROGRAM_START = isWindows ? /^4d5a/ : /^(4d5a|2321|7f454c46|c[ef]faedfe|cafebab[ef])/;

/** The paths to try in turn. A relative one counts from the command's folder. */
function candidatesFor({ args: [name], searchPath, folder }: Command): string[] {
  // An empty entry would mean the current folder, where anybody may have put a program.
  const entries = searchPath.split(delimiter).filter((entry) => entry !== "");
  if (!isWindows) return name.includes("/") ? [name] : entries.map((entry) => `${entry}/${name}`);
  const paths = /[/\\:]/.test(name) ? [name] : entries.map((entry) => `${entry.replaceAll('"', "")}\\${name}`);
  const endings = /\.(com|exe|bat|cmd)$/i.test(name) ? [""] : [".com", ".exe"];
  return paths.flatMap((path) => endings.map((ending) => resolve(folder, path + ending)));
}

/** Absent if the file cannot be read, which does not keep it from being run. */
function startOf(path: string): string | undefined {
  const bytes = Buffer.alloc(4);
  let file: number;
  try {
    file = openSync(path, "r");
  } catch {
    return undefined;
  }
  try {
    return bytes.toString("hex", 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

function requireProgram(path: string): void {
  accessSync(path, constants.X_OK);
  // The aliases by which Windows starts the programs of its store cannot be examined.
  if (!isWindows && !statSync(path).isFile()) refuse("EACCES");
  const start = startOf(path);
  if (start !== undefined && !PROGRAM_START.test(start)) refuse("ENOEXEC");
}

/** As in a shell, a file that may not be run hides no later one, but is the cause if there is none. */
export async function startFirst<Started>(
  command: Command,
  start: (path: string) => Promise<Started>,
): Promise<Started> {
  let cause = "ENOENT";
  for (const path of candidatesFor(command)) {
    try {
      requireProgram(command.folder === "" || isAbsolute(path) ? path : `${command.folder}/${path}`);
      return await start(path);
    } catch (error) {
      const code = codeOf(error);
      if (code === "EACCES") cause = code;
      else if (code !== "ENOENT" && code !== "ENOTDIR") throw error;
    }
  }
  return refuse(cause);
}

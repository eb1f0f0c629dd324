/** Writes a result so that its target is always whole: either the old file or the new one. */
import {
  chmodSync,
  lstatSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  statSync,
  unlinkSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, isAbsolute, resolve, sep } from "node:path";
import { withCleanUp } from "./clean-up.js";
import { writeAll } from "./descriptors.js";
import { causeOf, codeOf, ToolchainError } from "./error.js";
import { fileHost, withSlashes } from "./host.js";
import { IS_WINDOWS } from "./platform.js";
import { statusOf } from "./stat.js";

const ELF_MAGIC = "\x7fELF";
const RENAME_ATTEMPTS = 20;
const RENAME_PAUSE_MILLISECONDS = 50;

export interface OutputOptions {
  readonly executable?: boolean;
  /** The files that were read, none of which may be replaced. */
  readonly inputs?: readonly string[];
  /** The contents are source text, and so may replace a source. */
  readonly isSource?: boolean;
}

export async function writeOutput(
  target: string,
  contents: Uint8Array | string,
  options: OutputOptions = {},
): Promise<void> {
  checkOutput(target, options);
  // Node would make a file of this name, which few other programs can remove.
  if (IS_WINDOWS && /^nul$/i.test(target)) return;
  try {
    const descriptor = descriptorNamedBy(target);
    const existing = statSync(target, { throwIfNoEntry: false });
    if (descriptor !== undefined) writeAll(descriptor, contents);
    // A device or a pipe is written in place: a rename would put a file where /dev/null was.
    else if (existing?.isFile() === false) writeFileSync(target, contents);
    else await replaceFile(followLinks(target), contents, options.executable ?? false, existing?.mode);
  } catch (error) {
    throw new ToolchainError(`cannot write ${target}: ${whyNotWritten(target, error)}`);
  }
}

function whyNotWritten(target: string, error: unknown): string {
  if (IS_WINDOWS && /[<>"|?*]/.test(basename(target))) return 'Windows allows none of < > " | ? * in a name';
  if (isHeldOpen(error)) return "it is read-only, or another program has it open";
  return codeOf(error) === "ENOENT" ? "its folder does not exist" : causeOf(error);
}

/** Windows does not let a file be replaced while it is open. */
function isHeldOpen(error: unknown): boolean {
  const isRename = (error as NodeJS.ErrnoException).syscall === "rename";
  return IS_WINDOWS && isRename && ["EPERM", "EACCES", "EBUSY"].includes(codeOf(error) ?? "");
}

/** Refuses a target that is a folder, one of the inputs or any other source, by whatever path or link. */
export function checkOutput(target: string, { inputs = [], isSource = false }: OutputOptions): void {
  if (target === "") throw new ToolchainError("the output's name is empty");
  const existing = statusOf(target);
  if (existing?.isDirectory() || withSlashes(target).endsWith("/")) {
    throw new ToolchainError(`cannot write ${target}: it names a folder`);
  }
  if (!existing?.isFile()) return;
  for (const input of inputs) {
    const source = statusOf(input);
    // Some network drives give every file the number 0.
    if (source?.dev === existing.dev && source.ino === existing.ino && source.ino !== 0n) {
      throw new ToolchainError(`cannot write ${target}: that would overwrite the input ${input}`);
    }
  }
  if (!isSource && existing.size > 0 && holdsSource(target)) {
    throw new ToolchainError(`cannot write ${target}: that would overwrite a source; remove it first if that is meant`);
  }
}

/** A file with the name of a source is one, unless an earlier build put a program there. */
function holdsSource(path: string): boolean {
  return [path, fileHost.canonicalPath(path)].some((name) => /\.(ul|py)$/i.test(name)) && !isElf(path);
}

function isElf(path: string): boolean {
  try {
    return readFileSync(path).toString("latin1", 0, ELF_MAGIC.length) === ELF_MAGIC;
  } catch {
    return false;
  }
}

/** Opening such a path anew would fail on a socket, and would cut short a file that the shell opened to append. */
function descriptorNamedBy(path: string): number | undefined {
  const absolute = resolve(path);
  if (absolute === "/dev/stdout") return 1;
  if (absolute === "/dev/stderr") return 2;
  const digits = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(absolute)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

/** The file that a write to `path` would reach, which need not exist. The caller's `stat` has ruled out a loop. */
function followLinks(path: string): string {
  let reached = path;
  while (lstatSync(reached, { throwIfNoEntry: false })?.isSymbolicLink()) {
    const link = readlinkSync(reached);
    reached = isAbsolute(link) ? link : beside(reached, link);
  }
  return reached;
}

/** `join` would cancel a `..` against a symbolic link, which the system does not. */
function beside(path: string, name: string): string {
  return realpathSync.native(dirname(path)) + sep + name;
}

function replaceFile(
  path: string,
  contents: Uint8Array | string,
  executable: boolean,
  oldMode: number | undefined,
): Promise<void> {
  const draft = beside(path, `.ulpc-${process.pid}-${Math.random().toString(36).slice(2)}`);
  return withCleanUp(
    () => {
      writeFileSync(draft, contents, { flag: "wx", mode: executable ? 0o777 : 0o666 });
      if (!executable && oldMode !== undefined) chmodSync(draft, oldMode & 0o777);
      return renamePatiently(draft, path);
    },
    () => {
      if (statusOf(draft) !== undefined) unlinkSync(draft);
    },
  );
}

/** Virus scanners and indexers open each new file for a moment. */
async function renamePatiently(from: string, to: string): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    try {
      return renameSync(from, to);
    } catch (error) {
      if (!isHeldOpen(error) || attempt === RENAME_ATTEMPTS) throw error;
      await new Promise((done) => setTimeout(done, RENAME_PAUSE_MILLISECONDS));
    }
  }
}

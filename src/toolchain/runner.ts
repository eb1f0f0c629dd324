/** How the host runs a target's programs: by itself, under qemu, or as WebAssembly in Node. */
import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { basename, delimiter, dirname, isAbsolute, join, resolve } from "node:path";
import { applicationText } from "../javascript/index.js";
import { isNative, type NativeName, type TargetName } from "../target.js";
import { cCompilerFor, type ToolChoice } from "./commands.js";
import { ToolchainError } from "./error.js";
import { statusOf } from "./stat.js";
import { describeHost, type HostMachine, nativeTarget, SYSTEMS } from "./systems.js";

export type Runner =
  | { readonly kind: "native"; readonly target: NativeName }
  | { readonly kind: "emulated"; readonly target: NativeName; readonly emulator: string }
  | { readonly kind: "node"; readonly target: "wasm" };

/** A program that is ready to start. */
export interface Runnable {
  readonly executable: Uint8Array;
  readonly emulation?: Emulation;
  /** It is JavaScript, for Node to run. */
  readonly isScript?: boolean;
}

export interface Emulation {
  readonly emulator: string;
  /** The folder in which it finds the target's shared libraries, if the program needs any. */
  readonly prefix: string | undefined;
}

/** For the target that was asked for, or else the host's own, or else `wasm`. Throws if the host cannot run it. */
export function runnerFor(asked: TargetName | undefined, host: HostMachine, searchPath = process.env.PATH): Runner {
  const native = nativeTarget(host);
  const target = asked ?? native ?? "wasm";
  if (!isNative(target)) return { kind: "node", target };
  if (target === native) return { kind: "native", target };
  const { title, platform, emulator: name } = SYSTEMS[target];
  // qemu passes a program's system calls on to the host's kernel, which must be of the same kind.
  if (host.platform !== platform) {
    throw new ToolchainError(
      `programs for ${title} do not run on ${describeHost(host)}; leave out \`--target\` to run it as WebAssembly`,
    );
  }
  const emulator = findProgram(name, searchPath) ?? findProgram(`${name}-static`, searchPath);
  if (emulator !== undefined) return { kind: "emulated", target, emulator };
  throw new ToolchainError(
    `cannot find ${name}, which runs programs for ${title} on ${describeHost(host)}; ` +
      "install it (`sudo apt install qemu-user` or `sudo dnf install qemu-user`)",
  );
}

function findProgram(name: string, searchPath = ""): string | undefined {
  const paths = searchPath.split(delimiter).map((folder) => resolve(folder, name));
  return paths.find((path) => {
    const status = statusOf(path);
    return status?.isFile() && (status.mode & 0o111n) !== 0n;
  });
}

/** For a process of its own. `ulpc run` needs none for WebAssembly, so such a process is a test program. */
export async function runnableOf(executable: Uint8Array, runner: Runner, choice: ToolChoice = {}): Promise<Runnable> {
  switch (runner.kind) {
    case "native":
      return { executable };
    case "node": {
      const script = applicationText(executable, { reportsToTestRunner: true });
      return { executable: new TextEncoder().encode(script), isScript: true };
    }
    case "emulated": {
      const loader = loaderOf(executable);
      const prefix = loader && (await libraryPrefix(loader, { ...choice, platform: runner.target }));
      return { executable, emulation: { emulator: runner.emulator, prefix } };
    }
  }
}

const PT_INTERP = 3;

/** The path of the dynamic loader that a 64-bit ELF program names. A static one names none. */
function loaderOf(executable: Uint8Array): string | undefined {
  const bytes = Buffer.from(executable.buffer, executable.byteOffset, executable.length);
  const offsetAt = (at: number): number => Number(bytes.readBigUInt64LE(at));
  const [table, entrySize, count] = [offsetAt(32), bytes.readUInt16LE(54), bytes.readUInt16LE(56)];
  for (let entry = table; entry < table + count * entrySize; entry += entrySize) {
    if (bytes.readUInt32LE(entry) !== PT_INTERP) continue;
    const start = offsetAt(entry + 8);
    return bytes.toString("utf8", start, bytes.indexOf(0, start));
  }
  return undefined;
}

/** The folder that stands for the target's root: the user's choice, or the one above the C compiler's own loader. */
async function libraryPrefix(loader: string, choice: ToolChoice): Promise<string> {
  const chosen = process.env.QEMU_LD_PREFIX;
  if (chosen) {
    // qemu falls back on the real root, where a machine with several architectures has the loader.
    if (existsSync(join(chosen, loader)) || existsSync(loader)) return resolve(chosen);
    throw new ToolchainError(`QEMU_LD_PREFIX is ${chosen}, which does not hold the program's loader, ${loader}`);
  }
  const { command } = cCompilerFor(choice);
  const found = await new Promise<string>((done) => {
    execFile(command, [`-print-file-name=${basename(loader)}`], (_, stdout) => done(stdout.trim()));
  });
  const folders = isAbsolute(found) ? foldersAbove(resolve(found)) : ["/"];
  const prefix = folders.find((folder) => existsSync(join(folder, loader)));
  if (prefix !== undefined) return prefix;
  throw new ToolchainError(
    `cannot find the program's loader, ${loader}, among the files of ${command}; ` +
      "set QEMU_LD_PREFIX to the folder that holds it at that path",
  );
}

function foldersAbove(path: string): string[] {
  const parent = dirname(path);
  return parent === path ? [] : [parent, ...foldersAbove(parent)];
}

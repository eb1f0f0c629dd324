/** Builds programs for a debugger on each machine, and reads what gdb says of them. */
import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import type { TargetName } from "../../src/target.js";
import { scratch } from "../support/files.js";
import { execute, type Outcome, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";

export interface Machine {
  readonly target: TargetName;
  readonly tools: Readonly<Record<"gdb" | "cc" | "as" | "ld", string>>;
  /** Another processor's programs run in qemu, with its C library in `root`. */
  readonly emulator?: { readonly command: string; readonly root: string };
  /** What a call preserves, by gdb's names. The frame pointer comes first. */
  readonly calleeSaved: readonly string[];
}

export const X64: Machine = {
  target: "x64-linux",
  tools: { gdb: "gdb", cc: "cc", as: "nasm", ld: "ld" },
  calleeSaved: ["rbp", "rbx", "r12", "r13", "r14", "r15"],
};

const ARM64: Machine = {
  target: "arm64-linux",
  tools: { gdb: "gdb-multiarch", cc: "aarch64-linux-gnu-gcc", as: "aarch64-linux-gnu-as", ld: "aarch64-linux-gnu-ld" },
  emulator: { command: "qemu-aarch64", root: "/usr/aarch64-linux-gnu" },
  calleeSaved: ["x29", ...Array.from({ length: 10 }, (_, index) => `x${19 + index}`)],
};

/** One test for each machine. `gdb`, `cc`, `as` and `ld` among the tools stand for that machine's own. */
export function testOnEach(tools: string[], name: string, body: (machine: Machine) => unknown): void {
  for (const machine of [X64, ARM64]) {
    const own: Readonly<Record<string, string>> = machine.tools;
    const needed = tools.map((tool) => own[tool] ?? tool).concat(machine.emulator?.command ?? []);
    testWith(needed, `${name} (${machine.target})`, () => body(machine));
  }
}

export function runOn({ emulator }: Machine, program: string): Outcome {
  return emulator ? execute(emulator.command, ["-L", emulator.root, program]) : execute(program);
}

/** Starts the program in qemu, where it waits for gdb. Gives the socket to connect to. */
function serve({ command, root }: NonNullable<Machine["emulator"]>, program: string): string {
  const socket = join(scratch(), "socket");
  const child = spawn(command, ["-L", root, "-g", socket, program], { stdio: "ignore" });
  onTestFinished(() => void child.kill("SIGKILL"));
  const pause = new Int32Array(new SharedArrayBuffer(4));
  for (let tries = 0; tries < 3000 && !existsSync(socket); tries++) Atomics.wait(pause, 0, 0, 10);
  return socket;
}

/**
 * The commands begin with the program stopped at its first instruction. gdb runs in another folder, where the sources
 * are not, and without the C library's debug information.
 */
export function runGdb({ tools, emulator }: Machine, program: string, commands: readonly string[]): string {
  const start = emulator ? [`set sysroot ${emulator.root}`, `target remote ${serve(emulator, program)}`] : ["starti"];
  const lines = ["set print address off", ...start, "echo STARTED\\n", ...commands, ""];
  const script = join(scratch({ script: lines.join("\n") }), "script");
  const settings = ["set debuginfod enabled off", "set debug-file-directory"].flatMap((each) => ["-iex", each]);
  const { status, stdout, stderr } = execute(tools.gdb, ["-nx", "-batch", ...settings, "-x", script, program]);
  expect(stderr).not.toMatch(/dwarf|internal-error|No such file/i);
  expect(status, stderr).toBe(0);
  return stdout.split("STARTED\n")[1];
}

export function build(machine: Machine, files: Record<string, string>, flags: string[] = []) {
  const cwd = scratch(files);
  const outcome = ulpc(["-g", "--target", machine.target, ...flags, "main.ul", "-o", "program"], { cwd });
  expect(outcome).toMatchObject({ status: 0 });
  const program = join(cwd, "program");
  return {
    cwd,
    program,
    run: () => runOn(machine, program),
    gdb: (...commands: string[]) => runGdb(machine, program, commands),
  };
}

function captured(output: string, pattern: RegExp): string[] {
  return Array.from(output.matchAll(pattern), (match) => match[1]);
}

export const linesShown = (output: string) => captured(output, /^(\d+)\t/gm).map(Number);
export const framesShown = (output: string) => captured(output, /^#\d+ +(.* at .*)$/gm);
export const valuesShown = (output: string) => captured(output, /^\$\d+ = (.*)$/gm);

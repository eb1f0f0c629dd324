/** What each kind of host makes of each target. */
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { TargetName } from "../../src/target.js";
import { assemblerFor, cCompilerFor, linkerFor } from "../../src/toolchain/commands.js";
import { runnerFor } from "../../src/toolchain/runner.js";
import { foreignBuildNote, type HostMachine } from "../../src/toolchain/systems.js";
import { scratch } from "../support/files.js";

const PC = { platform: "linux", arch: "x64" };
const ARM = { platform: "linux", arch: "arm64" };
const RISCV = { platform: "linux", arch: "riscv64" };
const MAC = { platform: "darwin", arch: "arm64" };
const WINDOWS = { platform: "win32", arch: "x64" };

function folderWith(...programs: string[]): string {
  const folder = scratch(Object.fromEntries(programs.map((name) => [name, ""])));
  for (const name of programs) chmodSync(join(folder, name), 0o755);
  return folder;
}

test.each<[HostMachine, TargetName, string]>([
  [PC, "x64-linux", "nasm ld cc"],
  [PC, "arm64-linux", "aarch64-linux-gnu-as aarch64-linux-gnu-ld aarch64-linux-gnu-gcc"],
  [ARM, "arm64-linux", "as ld cc"],
  [ARM, "x64-linux", "nasm x86_64-linux-gnu-ld x86_64-linux-gnu-gcc"],
  [MAC, "arm64-linux", "aarch64-linux-gnu-as aarch64-linux-gnu-ld aarch64-linux-gnu-gcc"],
  [WINDOWS, "x64-linux", "nasm x86_64-linux-gnu-ld x86_64-linux-gnu-gcc"],
])("%j builds for %s with %s", (hostMachine, platform, commands) => {
  const tools = [assemblerFor(platform).tool, linkerFor, cCompilerFor].map((tool) => tool({ platform, hostMachine }));
  expect(tools.map(({ command }) => command).join(" ")).toBe(commands);
});

test("only Linux is told of apt", () => {
  const remedyOn = (hostMachine: HostMachine) => cCompilerFor({ platform: "arm64-linux", hostMachine }).remedy;
  expect(remedyOn(PC)).toContain("apt install gcc-aarch64-linux-gnu");
  expect(remedyOn(MAC)).not.toContain("apt");
  expect(assemblerFor("x64-linux").tool({ hostMachine: WINDOWS }).remedy).not.toContain("apt");
});

test("Linux runs its own target by itself, and that is the default", () => {
  expect(runnerFor(undefined, PC, "")).toEqual({ kind: "native", target: "x64-linux" });
  expect(runnerFor(undefined, ARM, "")).toEqual({ kind: "native", target: "arm64-linux" });
});

test.each<[HostMachine, TargetName, string]>([
  [PC, "arm64-linux", "qemu-aarch64"],
  [ARM, "x64-linux", "qemu-x86_64"],
  [RISCV, "x64-linux", "qemu-x86_64"],
])("%j runs %s under %s, or says what to install", (host, target, emulator) => {
  for (const name of [emulator, `${emulator}-static`]) {
    const folder = folderWith(name);
    expect(runnerFor(target, host, folder)).toMatchObject({ kind: "emulated", emulator: join(folder, name) });
  }
  const unfit = scratch({ [emulator]: "not executable" });
  expect(() => runnerFor(target, host, unfit)).toThrow(new RegExp(`^cannot find ${emulator}, .*apt install qemu-user`));
});

test.each([MAC, WINDOWS, RISCV])("%j runs WebAssembly by default", (host) => {
  expect(runnerFor(undefined, host, folderWith("qemu-aarch64", "qemu-x86_64"))).toEqual({
    kind: "node",
    target: "wasm",
  });
});

test("other systems run no native target, even with qemu", () => {
  const folder = folderWith("qemu-aarch64", "qemu-x86_64");
  expect(() => runnerFor("arm64-linux", MAC, folder)).toThrow(/do not run on macOS on arm64; .*WebAssembly$/);
  expect(() => runnerFor("x64-linux", WINDOWS, folder)).toThrow(/do not run on Windows on x64; .*WebAssembly$/);
});

test("a build that the host cannot run has a note that fits the host", () => {
  expect([PC, ARM, MAC, WINDOWS].map((host) => foreignBuildNote("x64-linux", host))).toEqual([
    undefined,
    "built for x86-64 Linux, but this machine is ARM64 Linux; to build for it, add `--target arm64-linux`",
    "built for x86-64 Linux, but this machine is macOS on arm64; " +
      "to build for it, add `--target wasm`, or for a Linux container on it, `--target arm64-linux`",
    "built for x86-64 Linux, but this machine is Windows on x64; to build for it, add `--target wasm`",
  ]);
});

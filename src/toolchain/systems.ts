/** The system that each target stands for, and how it relates to the machine that ulpc runs on. */
import { TARGET_NAMES } from "../driver/target-names.js";
import type { TargetName } from "../target.js";

/** A machine in Node's terms, so `process` is the one that ulpc runs on. */
export interface HostMachine {
  readonly platform: string;
  readonly arch: string;
}

export interface System extends HostMachine {
  /** What messages call it. */
  readonly title: string;
  /** What the names of its cross tools start with. */
  readonly triple: string;
  /** Runs its programs on another processor. */
  readonly emulator: string;
  /** What Debian calls its cross tools. */
  readonly packages: { readonly binutils: string; readonly cc: string };
}

export const SYSTEMS: Readonly<Record<TargetName, System>> = {
  "x64-linux": {
    title: "x86-64 Linux",
    platform: "linux",
    arch: "x64",
    triple: "x86_64-linux-gnu",
    emulator: "qemu-x86_64",
    packages: { binutils: "binutils-x86-64-linux-gnu", cc: "gcc-x86-64-linux-gnu libc6-dev-amd64-cross" },
  },
  "arm64-linux": {
    title: "ARM64 Linux",
    platform: "linux",
    arch: "arm64",
    triple: "aarch64-linux-gnu",
    emulator: "qemu-aarch64",
    packages: { binutils: "binutils-aarch64-linux-gnu", cc: "gcc-aarch64-linux-gnu libc6-dev-arm64-cross" },
  },
};

/** The target whose programs the host runs by itself. */
export function nativeTarget(host: HostMachine): TargetName | undefined {
  return TARGET_NAMES.find((name) => SYSTEMS[name].platform === host.platform && SYSTEMS[name].arch === host.arch);
}

/** The target for the host's processor, whose programs a container there runs at full speed. */
export function containerTarget(host: HostMachine): TargetName | undefined {
  return nativeTarget({ platform: "linux", arch: host.arch });
}

const PLATFORM_TITLES: Readonly<Record<string, string>> = { linux: "Linux", darwin: "macOS", win32: "Windows" };

export function describeHost(host: HostMachine): string {
  const native = nativeTarget(host);
  return native ? SYSTEMS[native].title : `${PLATFORM_TITLES[host.platform] ?? host.platform} on ${host.arch}`;
}

/** What to tell someone who built for `target` without asking for it, if their machine cannot run the result. */
export function foreignBuildNote(target: TargetName, host: HostMachine): string | undefined {
  const native = nativeTarget(host);
  if (native === target) return undefined;
  const built = `built for ${SYSTEMS[target].title}, but this machine is ${describeHost(host)}`;
  if (native !== undefined) return `${built}; to build for it, add \`--target ${native}\``;
  const near = containerTarget(host);
  if (near !== undefined && near !== target) return `${built}; for a Linux container on it, add \`--target ${near}\``;
  return `${built}; run the result there or in a container (\`--target ${target}\` hides this note)`;
}

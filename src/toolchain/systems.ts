/** The system that each native target stands for, and how it relates to the machine that ulpc runs on. */
import { TARGET_NAMES } from "../driver/target-names.js";
import { isNative, type NativeName } from "../target.js";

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

export const SYSTEMS: Readonly<Record<NativeName, System>> = {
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
export function nativeTarget(host: HostMachine): NativeName | undefined {
  return TARGET_NAMES.filter(isNative).find(
    (name) => SYSTEMS[name].platform === host.platform && SYSTEMS[name].arch === host.arch,
  );
}

/** The target for the host's processor, whose programs a container there runs at full speed. */
export function containerTarget(host: HostMachine): NativeName | undefined {
  return nativeTarget({ platform: "linux", arch: host.arch });
}

const PLATFORM_TITLES: Readonly<Record<string, string>> = { linux: "Linux", darwin: "macOS", win32: "Windows" };

export function describeHost(host: HostMachine): string {
  const native = nativeTarget(host);
  return native ? SYSTEMS[native].title : `${PLATFORM_TITLES[host.platform] ?? host.platform} on ${host.arch}`;
}

/** What to tell someone who built for `target` without asking for it, if their machine cannot run the result. */
export function foreignBuildNote(target: NativeName, host: HostMachine): string | undefined {
  const native = nativeTarget(host);
  if (native === target) return undefined;
  const built = `built for ${SYSTEMS[target].title}, but this machine is ${describeHost(host)}`;
  if (native !== undefined) return `${built}; to build for it, add \`--target ${native}\``;
  const near = containerTarget(host);
  const forContainer =
    near !== undefined && near !== target ? `, or for a Linux container on it, \`--target ${near}\`` : "";
  return `${built}; to build for it, add \`--target wasm\`${forContainer}`;
}

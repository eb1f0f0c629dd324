/** The machines that ulp compiles for. A `Target` is all that the stages before the back end may know of one. */

export interface Target {
  readonly name: TargetName;
  /** The least processor that the code needs. */
  readonly cpu: Cpu;
  /** The folders below `std/platform/` whose files together make up its platform layer. */
  readonly platformFolders: readonly string[];
  /** Whether its conversion of a float to an integer clamps, as ulp's does. If not, it is the IR's `ftoi`. */
  readonly hasSaturatingConversion: boolean;
  /** Whether one instruction gives the high half of a 128-bit product. */
  readonly hasMultiplyHigh: boolean;
  /** What a library is made for. An `extern` function can be called only where that is C. */
  readonly foreignLanguage: "C" | "JavaScript";
  /** The rules by which a foreign function is passed its arguments. */
  readonly abi: "sysv" | "aapcs64" | "wasm";
}

/** The targets that are a processor and an operating system. */
export type NativeName = "x64-linux" | "arm64-linux";
export type TargetName = NativeName | "wasm";

/** The levels of x86-64 that the System V ABI defines. Each has all the instructions of those before it. */
export const X64_LEVELS = ["x86-64", "x86-64-v2", "x86-64-v3"] as const;
export type X64Level = (typeof X64_LEVELS)[number];
export type Cpu = X64Level | "armv8" | "wasm";

export const TARGETS: Readonly<Record<TargetName, Target>> = {
  "x64-linux": {
    name: "x64-linux",
    cpu: "x86-64",
    platformFolders: ["common", "linux", "x64-linux"],
    hasSaturatingConversion: false,
    hasMultiplyHigh: true,
    foreignLanguage: "C",
    abi: "sysv",
  },
  "arm64-linux": {
    name: "arm64-linux",
    cpu: "armv8",
    platformFolders: ["common", "linux", "arm64-linux"],
    hasSaturatingConversion: true,
    hasMultiplyHigh: true,
    foreignLanguage: "C",
    abi: "aapcs64",
  },
  wasm: {
    name: "wasm",
    cpu: "wasm",
    platformFolders: ["common", "wasm"],
    hasSaturatingConversion: true,
    hasMultiplyHigh: false,
    foreignLanguage: "JavaScript",
    abi: "wasm",
  },
};

/** The same on every host, so that a build gives the same bytes everywhere. */
export const DEFAULT_NAME: NativeName = "x64-linux";
export const DEFAULT_TARGET: Target = TARGETS[DEFAULT_NAME];

export function isNative(name: TargetName): name is NativeName {
  return name !== "wasm";
}

/** Only x86-64 has levels. */
export function targetOf(name: TargetName = DEFAULT_NAME, level?: X64Level): Target {
  return level === undefined || name !== "x64-linux" ? TARGETS[name] : { ...TARGETS[name], cpu: level };
}

export function hasLevel({ cpu }: Target, level: X64Level): boolean {
  return X64_LEVELS.slice(X64_LEVELS.indexOf(level)).some((each) => each === cpu);
}

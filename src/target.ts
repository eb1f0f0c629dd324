/** The machines that ulp compiles for. A `Target` is all that the stages before the back end may know of one. */

export interface Target {
  readonly name: TargetName;
  /** The folders below `std/platform/` whose files together make up its platform layer. */
  readonly platformFolders: readonly string[];
  /** Whether its conversion of a float to an integer clamps, as ulp's does. If not, it is the IR's `ftoi`. */
  readonly hasSaturatingConversion: boolean;
  /** Whether one instruction gives the high half of a 128-bit product. */
  readonly hasMultiplyHigh: boolean;
  /** What a library is made for. An `extern` function can be called only where that is C. */
  readonly foreignLanguage: "C" | "JavaScript";
}

/** The targets that are a processor and an operating system. */
export type NativeName = "x64-linux" | "arm64-linux";
export type TargetName = NativeName | "wasm";

export const TARGETS: Readonly<Record<TargetName, Target>> = {
  "x64-linux": {
    name: "x64-linux",
    platformFolders: ["common", "linux", "x64-linux"],
    hasSaturatingConversion: false,
    hasMultiplyHigh: true,
    foreignLanguage: "C",
  },
  "arm64-linux": {
    name: "arm64-linux",
    platformFolders: ["common", "linux", "arm64-linux"],
    hasSaturatingConversion: true,
    hasMultiplyHigh: true,
    foreignLanguage: "C",
  },
  wasm: {
    name: "wasm",
    platformFolders: ["common", "wasm"],
    hasSaturatingConversion: true,
    hasMultiplyHigh: false,
    foreignLanguage: "JavaScript",
  },
};

/** The same on every host, so that a build gives the same bytes everywhere. */
export const DEFAULT_NAME: NativeName = "x64-linux";
export const DEFAULT_TARGET: Target = TARGETS[DEFAULT_NAME];

export function isNative(name: TargetName): name is NativeName {
  return name !== "wasm";
}

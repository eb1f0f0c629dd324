/** The machines that ulp compiles for. A `Target` is all that the stages before the back end may know of one. */

export interface Target {
  readonly name: TargetName;
  /** The folders below `std/platform/` whose files together make up its platform layer. */
  readonly platformFolders: readonly string[];
  /** Whether its conversion of a float to an integer clamps, as ulp's does. If not, it is the IR's `ftoi`. */
  readonly hasSaturatingConversion: boolean;
}

export type TargetName = "x64-linux" | "arm64-linux";

export const TARGETS: Readonly<Record<TargetName, Target>> = {
  "x64-linux": { name: "x64-linux", platformFolders: ["linux", "x64-linux"], hasSaturatingConversion: false },
  "arm64-linux": { name: "arm64-linux", platformFolders: ["linux", "arm64-linux"], hasSaturatingConversion: true },
};

/** The same on every host, so that a build gives the same bytes everywhere. */
export const DEFAULT_TARGET: Target = TARGETS["x64-linux"];

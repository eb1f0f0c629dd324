/** Checks the name of a target that a user wrote. */
import { closest } from "../source/suggest.js";
import { TARGETS, type TargetName, X64_LEVELS, type X64Level } from "../target.js";

export const TARGET_NAMES = Object.keys(TARGETS) as readonly TargetName[];

/** How the names that other compilers give each machine begin. */
const OTHER_NAMES: Readonly<Record<TargetName, RegExp>> = {
  "x64-linux": /^(linux[-/])?(x64|x86|amd64)/i,
  "arm64-linux": /^(linux[-/])?(arm|aarch64)/i,
  wasm: /^(was[im]|web|js|node)/i,
};

export function isTargetName(name: unknown): name is TargetName {
  return TARGET_NAMES.some((known) => known === name);
}

/** `noun` is what the caller's users call a target. */
export function unknownTargetMessage(noun: string, name: string): string {
  const meant = TARGET_NAMES.find((known) => OTHER_NAMES[known].test(name)) ?? closest(name, TARGET_NAMES);
  const guess = meant === undefined ? "" : `; did you mean \`${meant}\`?`;
  return `there is no ${noun} \`${name}\` (the ${noun}s are ${TARGET_NAMES.join(", ")})${guess}`;
}

export function isLevel(name: unknown): name is X64Level {
  return X64_LEVELS.some((known) => known === name);
}

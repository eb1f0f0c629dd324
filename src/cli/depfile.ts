/** The list of sources that Make, Ninja and Bazel read to know when to build again. */
import { ToolchainError } from "../toolchain/error.js";

export function depfileText(target: string, sources: readonly string[]): string {
  return `${[`${escapePath(target)}:`, ...sources.map(escapePath)].join(" \\\n  ")}\n`;
}

function escapePath(path: string): string {
  if (/[\r\n]/.test(path)) throw new ToolchainError(`a depfile cannot name ${path}, which holds a line break`);
  return path.replace(/(\\*)([ \t#:])/g, "$1$1\\$2").replaceAll("$", "$$$$");
}

/** Runs clang on a text of C, for `ulpc bind`. */

import { spawnSync } from "node:child_process";
import type { NativeName } from "../target.js";
import { causeOf, codeOf, ToolchainError } from "../toolchain/error.js";
import { SYSTEMS } from "../toolchain/systems.js";
import type { Clang } from "../tools/bind/clang.js";

export interface ClangOptions {
  readonly command: string | undefined;
  readonly platform: NativeName;
}

/** Node has no longer string. */
const MOST_OUTPUT = 500 << 20;

export function clangFor({ command = "clang", platform }: ClangOptions): Clang {
  const common = [`--target=${SYSTEMS[platform].triple}`, "-w", "-ferror-limit=0", "-fno-color-diagnostics"];
  return (args, source) => {
    const options = { input: Buffer.from(source, "latin1"), maxBuffer: MOST_OUTPUT };
    const { error, status, stdout, stderr } = spawnSync(command, [...common, ...args, "-"], options);
    if (codeOf(error) === "ENOENT") {
      throw new ToolchainError(
        `cannot find ${command}; \`ulpc bind\` reads headers with clang: install it (\`sudo apt install clang\` or \`sudo dnf install clang\`), or name it with --clang-path`,
      );
    }
    if (codeOf(error) === "ENOBUFS") throw new ToolchainError("the header and those that it includes are too large");
    // It may end without reading its input.
    if (error && codeOf(error) !== "EPIPE") throw new ToolchainError(`cannot run ${command}: ${causeOf(error)}`);
    return { succeeded: status === 0, output: stdout.toString("latin1"), errors: stderr.toString() };
  };
}

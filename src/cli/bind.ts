/** `ulpc bind`: translates a header of C into a module. */

import { resolve } from "node:path";
import { nameOf } from "../source/paths.js";
import { DEFAULT_NAME, isNative, type TargetName } from "../target.js";
import { ToolchainError } from "../toolchain/error.js";
import { fileHost, withSlashes } from "../toolchain/host.js";
import { writeOutput } from "../toolchain/output.js";
import { statusOf } from "../toolchain/stat.js";
import { nativeTarget } from "../toolchain/systems.js";
import { type Clang, HeaderError } from "../tools/bind/clang.js";
import { isTranslation, type Request, translateHeader } from "../tools/bind/index.js";
import { clangFor } from "./clang.js";
import { tell, writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";

export interface BindFlags {
  readonly output?: string;
  readonly include?: string[];
  readonly D?: string[];
  readonly all?: boolean;
  readonly target?: TargetName;
  readonly clangPath?: string;
}

export async function bind(header: string, flags: BindFlags): Promise<number> {
  const { output = "-", include = [], D = [], target = nativeTarget(process) ?? DEFAULT_NAME } = flags;
  if (!isNative(target)) throw new UsageError(`the target \`${target}\` cannot call C`);
  if (/["<>\n]|^$/.test(header)) throw new UsageError(`C cannot include a header named \`${header}\``);
  if (statusOf(header)?.isDirectory()) throw new ToolchainError(`${header} is a folder, not a header`);
  const old = output !== "-" && statusOf(output)?.isFile() ? fileHost.readFile(output) : undefined;
  if (old?.length && !isTranslation(old)) {
    throw new ToolchainError(`will not replace ${output}, which \`ulpc bind\` did not write`);
  }
  const isFile = statusOf(header) !== undefined;
  const { text, omissions } = translate(clangFor({ command: flags.clangPath, platform: target }), {
    spelling: isFile ? `"${withSlashes(resolve(header))}"` : `<${header}>`,
    title: isFile ? nameOf(withSlashes(header)) : header,
    flags: [...include.map((folder) => `-I${resolve(folder)}`), ...D.map((macro) => `-D${macro}`)],
    takesAll: flags.all ?? false,
    platform: target,
  });
  if (output === "-") writeOut(text);
  else await writeOutput(output, text, { isSource: true });
  for (const { name, reason } of omissions) tell("note", `left out \`${name}\`: ${reason}`);
  return Status.success;
}

function translate(clang: Clang, request: Request): ReturnType<typeof translateHeader> {
  try {
    return translateHeader(clang, request);
  } catch (error) {
    throw error instanceof HeaderError ? new ToolchainError(error.message, error.errors) : error;
  }
}

/**
 * The depfile for GNU Make. Times cannot tell it that a file has appeared, or that an older one has taken another's
 * place, but Make can run a command while it reads. So the depfile holds commands that sum up the inputs, each with what
 * it printed after the build, and the target is out of date if one now prints something else.
 */
import { spawnSync } from "node:child_process";
import { basename, delimiter, resolve } from "node:path";
import { within } from "../../source/paths.js";
import { ToolchainError } from "../../toolchain/error.js";
import { isLink, statusOf } from "../../toolchain/stat.js";
import { type Inputs, launcherPath } from "./inputs.js";
import { CHANGED, escapePath, isPlainToMake, rulesFor } from "./rules.js";

/** Keeps a command far below the 128 KiB that Linux allows the shell's one argument. */
const MAX_COMMAND_LENGTH = 20_000;

/** A Makefile may set its own PATH, which its recipes get but its `shell` does not. */
const RECIPE_PATH = "PATH='$(subst ','\\'',$(PATH))';";

export function makeDepfile(target: string, inputs: Inputs): string {
  const commands = probesOf(inputs);
  const sums = run(commands);
  const escaped = escapePath(target).replaceAll("%", "\\%").replaceAll("=", "$(strip =)");
  const checks = commands.map(
    (command, index) =>
      `ifneq ($(shell ${RECIPE_PATH} ${command.replaceAll("$", "$$$$")}),${sums[index]})\n${escaped}: ${CHANGED}\nendif\n`,
  );
  // The sums also cover the files whose names Make would misread.
  const rules = rulesFor(escaped, inputs.files.filter(isPlainToMake));
  return `${rules}.PHONY: ${CHANGED}\n${checks.join("")}`;
}

/** Shell commands that print one line each. `cksum` names each file that exists, with the sum of its contents. */
function probesOf({ files, sought, folders }: Inputs): string[] {
  const over = (words: readonly string[], command: string, filter = ""): string[] =>
    batchesOf(words).map(
      (batch) => `LC_ALL=C; ${command} -- \\\n  ${batch.join(" \\\n  ")} 2>/dev/null${filter} | cksum`,
    );
  const sources = folders.map((folder) => `${quote(within(folder, ""))}*.ul`);
  return [
    ...over([...files, ...sought].map(quote), "cksum"),
    ...over(sources, "cksum", " | grep -av '_test\\.ul$'"),
    ...over(files.filter(isLink).map(quote), "readlink -f"),
    ...probeOfPath(),
  ];
}

/** If this compiler was found on the PATH, another one may be found there next time. */
function probeOfPath(): string[] {
  const launcher = launcherPath();
  const name = basename(launcher);
  const candidates = process.env.PATH?.split(delimiter).map((folder) => resolve(folder, name)) ?? [];
  // npx adds to the PATH for the one command.
  const isOnPath =
    candidates.find((path) => statusOf(path)?.isFile()) === launcher && process.env.npm_command !== "exec";
  if (!isOnPath) return [];
  return [`cksum 2>/dev/null < "$(command -v ${quote(name)} || echo ${quote(launcher)})"`];
}

function batchesOf(words: readonly string[]): string[][] {
  const batches: string[][] = [];
  let room = 0;
  for (const word of words) {
    if (word.length > room) {
      batches.push([]);
      room = MAX_COMMAND_LENGTH;
    }
    batches[batches.length - 1].push(word);
    room -= word.length;
  }
  return batches;
}

/** For the shell. Make cannot quote a comment sign, a lone bracket or a line break, so a wildcard stands for those. */
function quote(path: string): string {
  if (/^[\w./@+-]*$/.test(path)) return path;
  return `'${path.replaceAll("'", "'\\''").replace(/[#()\r\n]/g, "'?'")}'`;
}

function run(commands: readonly string[]): string[] {
  const { stdout } = spawnSync("/bin/sh", { input: commands.join("\n"), encoding: "utf8" });
  const sums = stdout?.match(/^\d+ \d+$/gm) ?? [];
  if (sums.length === commands.length) return sums;
  throw new ToolchainError("a depfile for Make needs sh and cksum; without them, use --depfile-format plain");
}

/** Runs one system tool, with no shell, and turns its failures into words. */
import { readFileSync } from "node:fs";
import { basename, delimiter, join, resolve } from "node:path";
import { withCleanUp, withTemporaryFolder } from "./clean-up.js";
import { causeOf, codeOf, ToolchainError } from "./error.js";
import { writeOutput } from "./output.js";
import { IS_WINDOWS } from "./platform.js";

export interface Tool {
  /** What messages call it. */
  readonly title: string;
  /** A path, or a name to seek on PATH. */
  readonly command: string;
  /** How to come by it, if it is missing. */
  readonly remedy: string;
  /** The cause of a failure in the user's terms, if the tool's output shows a well-known one. */
  readonly explain?: (output: string) => string | undefined;
}

/** A run that turns one file into another. Their fixed names keep the user's paths out of the result. */
export interface Job {
  readonly args: readonly string[];
  readonly input?: { readonly name: string; readonly content: Uint8Array | string };
  readonly outputName: string;
  /** Told what the tool printed on standard output, which then is no part of a failure's report. */
  readonly onReport?: (text: string) => void;
}

interface Ending {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly output: string;
}

const MAX_OUTPUT_KEPT = 64 * 1024;

export function runTool(tool: Tool, job: Job, onCommand?: (line: string) => void): Promise<Uint8Array> {
  return withTemporaryFolder(async (folder) => {
    if (job.input) await writeOutput(join(folder, job.input.name), job.input.content);
    onCommand?.([tool.command, ...job.args].map(quoteForDisplay).join(" "));
    const ending = await runInFolder(tool, job, folder);
    if (ending.status !== 0) throw describeFailure(tool, ending);
    try {
      return readFileSync(join(folder, job.outputName));
    } catch {
      throw new ToolchainError(`${tool.title} (${tool.command}) ended without writing its output`);
    }
  });
}

async function runInFolder(tool: Tool, { args, onReport }: Job, folder: string): Promise<Ending> {
  // Most builds run no tool, and need not wait for this module to load.
  const { spawn } = await import("node:child_process");
  const command = basename(tool.command) === tool.command ? tool.command : resolve(tool.command);
  try {
    const child = spawn(command, args, { cwd: folder, env: environment(folder), stdio: ["ignore", "pipe", "pipe"] });
    let output = "";
    let report = "";
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding("utf8").on("data", (text: string) => {
        if (onReport && stream === child.stdout) report += text;
        else if (output.length < MAX_OUTPUT_KEPT) output += text;
      });
    }
    child.on("close", () => onReport?.(report));
    const ending = new Promise<Ending>((done, fail) => {
      child.on("error", fail).on("close", (status, signal) => done({ status, signal, output }));
    });
    return await withCleanUp(
      () => ending,
      () => child.kill("SIGKILL"),
    );
  } catch (error) {
    const named = tool.command === tool.title ? tool.title : `${tool.title} (${tool.command})`;
    if (codeOf(error) === "ENOENT") throw new ToolchainError(`cannot find ${named}; ${tool.remedy}`);
    throw new ToolchainError(`cannot run ${named}: ${causeOf(error)}`);
  }
}

/** The tool keeps its own temporary files in our folder, speaks the language that `explain` reads, and finds what we would. */
function environment(folder: string): NodeJS.ProcessEnv {
  const variables: NodeJS.ProcessEnv = { ...process.env, TMPDIR: folder, LC_ALL: "C" };
  // Windows spells it `Path`, and may quote an entry.
  const searchPaths = IS_WINDOWS ? /^(LIBRARY_)?PATH$/i : /^(LIBRARY_)?PATH$/;
  for (const name of Object.keys(variables).filter((each) => searchPaths.test(each))) {
    variables[name] &&= variables[name]
      .split(delimiter)
      .map((entry) => resolve(IS_WINDOWS ? entry.replaceAll('"', "") : entry))
      .join(delimiter);
  }
  return variables;
}

function describeFailure(tool: Tool, { status, signal, output }: Ending): ToolchainError {
  const explained = tool.explain?.(output);
  if (explained !== undefined) return new ToolchainError(explained);
  const lines = output
    .split("\n")
    .map((line) => line.replace(/\p{Cc}/gu, " ").trimEnd())
    .filter((line) => line !== "");
  const how = signal === null ? `failed with status ${status}` : `was stopped by ${signal}`;
  const telling = lines.find((line) => /:\d+: (fatal )?error: /.test(line)) ?? lines.at(0);
  const why = telling === undefined ? "" : `: ${telling.trim()}`;
  return new ToolchainError(`${tool.title} ${how}${why}`, lines.length > 1 ? lines.join("\n") : undefined);
}

/** As a shell would need it, so that a command shown can be pasted. */
function quoteForDisplay(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
}

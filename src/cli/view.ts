/** `ulpc view`: writes a page that shows every stage, or a picture of one tree. */
import type { EntryPlan } from "../driver/entry.js";
import type { Input } from "../driver/options.js";
import { type Compilation, planInput, runPipeline } from "../driver/pipeline.js";
import { labelParseTree } from "../lr/print.js";
import { present } from "../source/invariant.js";
import { extensionOf, stemOf } from "../source/paths.js";
import { visible } from "../source/unicode.js";
import { labelAst } from "../syntax/print.js";
import { ToolchainError } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { checkOutput, writeOutput } from "../toolchain/output.js";
import { isStream, statusOf } from "../toolchain/stat.js";
import { renderPage } from "../tools/view/html.js";
import { inspect, MAX_SOURCE_BYTES, sourceNamed } from "../tools/view/index.js";
import { drawTree } from "../tools/view/picture.js";
import { findProgram } from "../tools/view/program.js";
import { pageAssets } from "./assets.js";
import { inputNamed, report } from "./compile.js";
import { type CompileFlags, driverOptions } from "./flags.js";
import { writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";

export interface ViewFlags extends CompileFlags {
  readonly output?: string;
  readonly svg?: boolean;
  readonly ast?: boolean;
}

interface Drawing {
  readonly compilation: Compilation;
  readonly content: string;
}

/** What there is to show is written even if the program has errors. */
export async function view(file: string, flags: ViewFlags): Promise<number> {
  const isPicture = flags.svg === true || flags.ast === true;
  if (flags.output !== undefined && flags.output !== "-") checkName(flags.output, isPicture);
  // Finding the program that it is part of reads the input several times.
  const input =
    file !== "-" && isStream(file) ? { ...inputNamed(file), text: fileHost.readFile(file) } : inputNamed(file);
  checkSize(input, planInput(input, driverOptions(flags)));
  const { compilation, content } = isPicture ? await picture(input, flags) : page(input, flags);
  report(compilation, flags);

  const isFolder = input.text === undefined && fileHost.listFolder(input.path) !== undefined;
  const stem = file === "-" ? "stdin" : stemOf(isFolder ? fileHost.canonicalPath(input.path) : input.path);
  const target = flags.output ?? `${stem}.${isPicture ? "svg" : "html"}`;
  if (target === "-") {
    writeOut(content);
  } else {
    await writeOutput(target, content, { inputs: compilation.sources.map((source) => source.file.path) });
    writeOut(`wrote ${visible(target)}\n`);
  }
  return compilation.hasErrors ? Status.failure : Status.success;
}

/** A name with no extension of a file type, such as that of a device or a temporary file, suits either. */
function checkName(output: string, isPicture: boolean): void {
  checkOutput(output, {});
  const extension = extensionOf(output).toLowerCase();
  if (!/^\.[a-z]{1,4}$/.test(extension) || (isPicture ? /svg|tmp/ : /html?$|tmp/).test(extension)) return;
  const [what, wanted] = isPicture ? ["a picture is SVG", ".svg"] : ["the page is HTML", ".html"];
  const other = !isPicture && extension === ".svg" ? ", or add --svg for a picture" : "";
  throw new UsageError(`${what}, so ${output} would be misnamed; end the name in ${wanted}${other}`);
}

function checkSize({ path }: Input, { inputs }: EntryPlan): void {
  const sizeOf = (each: Input): number => each.text?.length ?? Number(statusOf(each.path)?.size ?? 0);
  const named = inputs.filter((each) => each.path === path);
  if ((named.length > 0 ? named : inputs).reduce((sum, each) => sum + sizeOf(each), 0) <= MAX_SOURCE_BYTES) return;
  throw new ToolchainError(
    `${path} is over ${MAX_SOURCE_BYTES / 1024} KiB, too large to view; --emit prints any stage`,
  );
}

function page(input: Input, flags: ViewFlags): Drawing {
  const options = driverOptions(flags);
  const { compilation, view } = inspect(findProgram(input, options), input.path, options);
  return { compilation, content: renderPage("ulpc view", view, pageAssets("view")) };
}

async function picture(input: Input, flags: ViewFlags): Promise<Drawing> {
  const options = driverOptions(flags);
  const compilation = runPipeline(input, { ...options, inspect: true, stopAfter: "parse" });
  const { program, tree } = sourceNamed(input.path, compilation, options);
  const content = flags.ast
    ? await drawTree(labelAst(program), "AST")
    : await drawTree(labelParseTree(present(tree, "parse tree")), "parse tree");
  if (content !== undefined) return { compilation, content };
  throw new ToolchainError(
    `the tree of ${input.path} is too large for one picture; the page of \`ulpc view\` folds it`,
  );
}

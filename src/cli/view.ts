/** `ulpc view`: writes a page that shows every stage, or a picture of one tree. */
import { existsSync, readFileSync, statSync } from "node:fs";
import type { Input } from "../driver/options.js";
import { type Compilation, runPipeline } from "../driver/pipeline.js";
import { labelParseTree } from "../lr/print.js";
import { packagePath } from "../package.js";
import { present } from "../source/invariant.js";
import { stemOf } from "../source/paths.js";
import { visible } from "../source/unicode.js";
import { labelAst } from "../syntax/print.js";
import { ToolchainError } from "../toolchain/error.js";
import { fileHost } from "../toolchain/host.js";
import { writeOutput } from "../toolchain/output.js";
import { inspect, renderPage, sourceNamed } from "../tools/view/index.js";
import { drawTree } from "../tools/view/picture.js";
import { inputNamed, report } from "./compile.js";
import { type CompileFlags, driverOptions } from "./flags.js";
import { writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";

export interface ViewFlags extends CompileFlags {
  readonly output?: string;
  readonly svg?: boolean;
  readonly ast?: boolean;
}

/** A page is a few hundred times the size of its source. */
const MAX_SOURCE_BYTES = 256 * 1024;

interface Drawing {
  readonly compilation: Compilation;
  readonly content: string;
}

/** What there is to show is written even if the program has errors. */
export async function view(file: string, flags: ViewFlags): Promise<number> {
  const input = inputNamed(file);
  checkViewable(input);
  const isPicture = flags.svg || flags.ast;
  const { compilation, content } = isPicture ? await picture(input, flags) : page(input, flags);
  report(compilation, flags);

  const target = flags.output ?? `${file === "-" ? "stdin" : stemOf(input.path)}.${isPicture ? "svg" : "html"}`;
  if (target === "-") {
    writeOut(content);
  } else {
    await writeOutput(target, content, { inputs: compilation.sources.map((source) => source.file.path) });
    writeOut(`wrote ${visible(target)}\n`);
  }
  return compilation.hasErrors ? Status.failure : Status.success;
}

function checkViewable({ path, text }: Input): void {
  if (text === undefined && fileHost.listFolder(path) !== undefined) {
    throw new UsageError(`${path} is a folder; view shows one file at a time`);
  }
  const size = text?.length ?? (existsSync(path) ? statSync(path).size : 0);
  if (size > MAX_SOURCE_BYTES) {
    throw new ToolchainError(
      `${path} is over ${MAX_SOURCE_BYTES / 1024} KiB, too large to view; --emit prints any stage`,
    );
  }
}

function page(input: Input, flags: ViewFlags): Drawing {
  const { compilation, view } = inspect(input, driverOptions(flags));
  const asset = (name: string): string => readFileSync(packagePath(`dist/view/${name}`), "utf8");
  return { compilation, content: renderPage(view, { script: asset("page.js"), styles: asset("page.css") }) };
}

async function picture(input: Input, flags: ViewFlags): Promise<Drawing> {
  const compilation = runPipeline(input, { ...driverOptions(flags), inspect: true, stopAfter: "parse" });
  const { program, tree } = sourceNamed(input, compilation);
  const content = flags.ast
    ? await drawTree(labelAst(program), "AST")
    : await drawTree(labelParseTree(present(tree, "parse tree")), "parse tree");
  if (content !== undefined) return { compilation, content };
  throw new ToolchainError(
    `the tree of ${input.path} is too large for one picture; the page of \`ulpc view\` folds it`,
  );
}

/** `ulpc view`: compiles a file while watching every stage, and makes one page of it all. */

import { dialectOf } from "../../driver/back-ends.js";
import type { Input, Options } from "../../driver/options.js";
import { type Compilation, runPipeline } from "../../driver/pipeline.js";
import type { Source } from "../../driver/sources.js";
import { labelParseTree } from "../../lr/print.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { SourceFile } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { visible } from "../../source/unicode.js";
import { labelAst } from "../../syntax/print.js";
import { describeAssembly, describeWasm } from "./assembly.js";
import { describeScopes, describeTypes, typingsIn } from "./meaning.js";
import type { Problem, View } from "./model.js";
import { PassRecorder } from "./passes.js";
import { rangeIn } from "./ranges.js";
import { describeParse, describeTokens, flatten } from "./syntax.js";

/** The page's script and styles, as the build bundles them from page/. */
export interface PageAssets {
  readonly script: string;
  readonly styles: string;
}

/** A test is compiled after the files of its module. Behind a link, it may go by another path. */
export function sourceNamed({ path }: Input, { entry }: Compilation): Source {
  return entry.find(({ file }) => file.path === path) ?? entry[entry.length - 1];
}

export function inspect(input: Input, options: Options): { compilation: Compilation; view: View } {
  const recorder = new PassRecorder();
  const compilation = runPipeline(input, { ...options, inspect: true, onPass: recorder.record.bind(recorder) });
  const { scopes, typed, machine, wasm, diagnostics } = compilation;
  const { file, program, tree: keptTree } = sourceNamed(input, compilation);
  const tree = present(keptTree, "parse tree");
  const typings = typingsIn(file, typed);
  const view: View = {
    path: visible(file.path),
    text: file.text,
    problems: diagnostics.map((diagnostic) => describeProblem(file, diagnostic)),
    tokens: describeTokens(tree.tokens),
    comments: tree.tokens.comments.map(({ start, end }) => [start, end]),
    parse: describeParse(tree.tokens),
    parseTree: flatten(labelParseTree(tree)),
    ast: flatten(labelAst(program)),
    dialect: dialectOf(options.platform),
    scopes: scopes && describeScopes(file, scopes, typings),
    types: typed && describeTypes(file, typings),
    passes: recorder.describe(file),
    assembly: machine ? describeAssembly(file, machine) : wasm && describeWasm(file, wasm),
  };
  return { compilation, view };
}

function describeProblem(file: SourceFile, { severity, span, message, hints = [] }: Diagnostic): Problem {
  const { line, column } = span.file.positionAt(span.start);
  const place = `${span.file === file ? "" : `${visible(span.file.path)}:`}${line}:${column}`;
  return { severity, place, message: visible(message), hints: hints.map(visible), range: rangeIn(file, span) };
}

/** All that comes from the source or its path is inside the JSON, where no `<` can end the element. */
export function renderPage(view: View, { script, styles }: PageAssets): string {
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'">
<title>ulpc view</title>
<style>${styles}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<script id="view" type="application/json">${JSON.stringify(view).replaceAll("<", "\\u003c")}</script>
<script>${script}</script>
</body>
</html>
`;
}

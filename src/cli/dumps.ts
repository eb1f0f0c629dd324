/** Each stage's result as text, for `--emit`, `--cdebug` and `--graphviz`. */
import type { StageName } from "../driver/options.js";
import type { Compilation } from "../driver/pipeline.js";
import { printModule } from "../ir/print.js";
import { printAutomaton } from "../lr/print.js";
import { printScopes } from "../scopes/print.js";
import { present } from "../source/invariant.js";
import { printAst, printParseTree, printTokens, treeToDot } from "../syntax/print.js";
import { assemblyOf, type LinkOptions } from "../toolchain/link.js";
import { printTypes } from "../types/model/print.js";

export interface Dump {
  readonly after: StageName;
  /** It shows the language rather than the program, so `--cdebug` leaves it out. */
  readonly isOfLanguage?: boolean;
  /** Gives nothing if errors kept the stage from running. */
  print(compilation: Compilation, options: LinkOptions): string | undefined;
}

function treesOf({ entry }: Compilation) {
  return entry.map(({ tree }) => present(tree, "parse tree"));
}

/** In the order of the pipeline. */
export const DUMPS = {
  tokens: { after: "parse", print: (compilation) => treesOf(compilation).map(printTokens).join("") },
  automaton: {
    after: "parse",
    isOfLanguage: true,
    print: (compilation) => printAutomaton(treesOf(compilation)[0].tokens.grammar),
  },
  "parse-tree": { after: "parse", print: (compilation) => treesOf(compilation).map(printParseTree).join("") },
  ast: { after: "parse", print: ({ entry }) => entry.map(({ program }) => printAst(program)).join("") },
  scopes: { after: "scopes", print: ({ scopes }) => scopes && printScopes(scopes) },
  types: { after: "types", print: ({ typed }) => typed && printTypes(typed) },
  ir: { after: "optimise", print: ({ module }) => module && printModule(module) },
  asm: {
    after: "generate",
    print: (compilation, options) => (compilation.machine ?? compilation.wasm) && assemblyOf(compilation, options),
  },
} satisfies Record<string, Dump>;

export type DumpName = keyof typeof DUMPS;

export const GRAPHVIZ: Dump = { after: "parse", print: (compilation) => treesOf(compilation).map(treeToDot).join("") };

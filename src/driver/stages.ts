/** The stages of the compiler, as a table in which a caller may put stages of their own. */
import { lower } from "../lower/index.js";
import type { ParseTree } from "../lr/tree.js";
import * as miniPython from "../minipython/index.js";
import { optimise } from "../opt/index.js";
import { checkScopes } from "../scopes/index.js";
import { loadModules } from "../scopes/modules.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import { extensionOf } from "../source/paths.js";
import type { Program } from "../syntax/ast.js";
import { buildAst } from "../syntax/build-ast.js";
import { parse } from "../syntax/parse.js";
import { checkTypes } from "../types/index.js";
import { generateWasm } from "../wasm/index.js";
import { generate } from "./back-ends.js";

export type Parser = "lr" | "earley";

/** A source language. It has its own tokens and parse tree, and joins the pipeline as a ulp AST. */
export interface FrontEnd {
  parse(file: SourceFile, diagnostics: Diagnostics, parser?: Parser): ParseTree;
  /** A language with static checks of its own makes them here, and reports them unless `syntaxOnly` is set. */
  lowerTree(tree: ParseTree, diagnostics: Diagnostics, syntaxOnly: boolean): Program;
}

export interface Stages {
  /** By file extension. The one for `.ul` also reads files of any other name. */
  readonly frontEnds: Readonly<Record<string, FrontEnd>>;
  readonly loadModules: typeof loadModules;
  readonly checkScopes: typeof checkScopes;
  readonly checkTypes: typeof checkTypes;
  readonly lower: typeof lower;
  readonly optimise: typeof optimise;
  readonly generate: typeof generate;
  /** Takes the place of `generate` for the target `wasm`. */
  readonly generateWasm?: typeof generateWasm;
}

export function stagesWith(replacements: Partial<Stages> = {}): Required<Stages> {
  const frontEnds = { ".ul": { parse, lowerTree: buildAst }, ".py": miniPython, ...replacements.frontEnds };
  return { loadModules, checkScopes, checkTypes, lower, optimise, generate, generateWasm, ...replacements, frontEnds };
}

export function frontEndFor(path: string, { frontEnds }: Stages): FrontEnd {
  return frontEnds[extensionOf(path).toLowerCase()] ?? frontEnds[".ul"];
}

/** Text to abstract syntax, in one step. */
import type { Diagnostics } from "../source/diagnostic.js";
import type { SourceFile } from "../source/file.js";
import type { Program } from "./ast.js";
import { lowerTree } from "./lower.js";
import { type ParserName, parse } from "./parse.js";

export function parseProgram(file: SourceFile, diagnostics: Diagnostics, parser?: ParserName): Program {
  return lowerTree(parse(file, diagnostics, parser), diagnostics);
}

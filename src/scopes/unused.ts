/** Warns of variables and imports that nothing uses, and of a `main` that never runs. */

import type { Diagnostics } from "../source/diagnostic.js";
import { along, type Fix, fix, insertAfter, replace } from "../source/fix.js";
import { remembered } from "../source/remembered.js";
import { droppedImport, quietImport } from "./imports.js";
import type { Module, ModuleFile } from "./modules.js";
import type { Tables } from "./names.js";
import type { FunctionSymbol, GlobalSymbol, LocalSymbol, ModuleScopes } from "./symbols.js";

export function warnOfUnused(tables: Tables): void {
  // After an error, the missing use may be a name that was misspelt or did not parse.
  if (tables.diagnostics.hasErrors) return;
  for (const [symbol, file, diagnostics] of tables.declared) warnOfVariable(tables, symbol, file, diagnostics);
  for (const [file, names] of tables.unusedImports) {
    for (const name of isWritten(file) ? names.values() : []) {
      tables.diagnostics.warning(name, `the import \`${name.text}\` is unused`, {
        hints: [droppedImport(file.program, name)],
      });
    }
  }
  for (const [module, contents] of tables.modules) {
    if (module.files.every(isWritten)) warnOfTopLevel(tables, module, contents);
  }
}

function isWritten(file: ModuleFile): boolean {
  return !file.isStd && !file.program.isGenerated;
}

function warnOfVariable(
  tables: Tables,
  symbol: LocalSymbol | GlobalSymbol,
  file: ModuleFile,
  diagnostics: Diagnostics,
): void {
  if (symbol.isRead || symbol.name.startsWith("_") || !isWritten(file)) return;
  let name = `_${symbol.name}`;
  while (quietNames(tables, file.module).has(name)) name += "_";
  const renaming = along(
    replace(symbol.span, name),
    (tables.assignments.get(symbol) ?? []).map((use) => replace(use, name)),
  );
  diagnostics.warning(symbol.span, `the variable \`${symbol.name}\` is unused`, {
    hints: [fix`remove it, or name it ${renaming} if that is meant`],
  });
}

/** The words of a module that start with `_`. They come from its text, so that a warning costs no walk of the tree. */
function quietNames(tables: Tables, module: Module): ReadonlySet<string> {
  return remembered(
    tables.quietNames,
    module,
    () => new Set(module.files.flatMap(({ program }) => program.file.text.match(/\b_\w\w*/g) ?? [])),
  );
}

function warnOfTopLevel(tables: Tables, module: Module, { scope }: ModuleScopes): void {
  for (const symbol of scope.symbols) {
    if (symbol.kind === "global" && !symbol.definition.isConst)
      warnOfVariable(tables, symbol, symbol.file, tables.diagnostics);
  }
  for (const fileScope of scope.children) {
    for (const symbol of fileScope.symbols) {
      if (symbol.kind !== "module" || symbol.isRead || symbol.name.startsWith("_")) continue;
      tables.diagnostics.warning(symbol.span, `the import \`${symbol.name}\` is unused`, {
        hints: [quietImport(module.files, symbol)],
      });
    }
  }
  const main = scope.own("main");
  if (module !== tables.graph.entry || main?.kind !== "function" || main.isRead) return;
  if (main.definition.attributes.some(({ name }) => name.text === "export")) return;
  tables.diagnostics.warning(main.span, "`main` is never called", {
    hints: [callMain(main) ?? "a program is its top-level statements, and a function runs only when it is called"],
  });
}

function callMain({ definition }: FunctionSymbol): Fix | undefined {
  const { file, parameters, generics, result } = definition;
  if (parameters.length > 0 || generics.length > 0) return undefined;
  const whole = { file, start: 0, end: file.text.length };
  const call = insertAfter(whole, `${result?.canFail ? "try " : ""}main();\n`);
  return fix`a program is its top-level statements; add ${call} to run this function`;
}

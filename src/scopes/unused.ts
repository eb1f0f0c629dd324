/** Warns of variables and imports that nothing uses, and of a `main` that never runs. */
import type { ModuleFile } from "./modules.js";
import type { Tables } from "./names.js";
import type { GlobalSymbol, LocalSymbol, ModuleScopes } from "./symbols.js";

export function warnOfUnused(tables: Tables): void {
  // After an error, a use may be what was misspelt or did not parse.
  if (tables.diagnostics.hasErrors) return;
  for (const [symbol, file] of tables.declared) warnOfVariable(tables, symbol, file);
  for (const [module, contents] of tables.modules) {
    if (module.files.every(isWritten)) warnOfTopLevel(tables, contents, module === tables.graph.entry);
  }
}

function isWritten(file: ModuleFile): boolean {
  return !file.isStd && !file.program.isGenerated;
}

function warnOfVariable({ diagnostics }: Tables, symbol: LocalSymbol | GlobalSymbol, file: ModuleFile): void {
  if (symbol.isRead || symbol.name.startsWith("_") || !isWritten(file)) return;
  diagnostics.warning(symbol.span, `the variable \`${symbol.name}\` is unused`, {
    hints: [`remove it, or name it \`_${symbol.name}\` if that is meant`],
  });
}

function warnOfTopLevel(tables: Tables, { scope }: ModuleScopes, isEntry: boolean): void {
  for (const symbol of scope.symbols) {
    if (symbol.kind === "global" && !symbol.definition.isConst) warnOfVariable(tables, symbol, symbol.file);
  }
  for (const fileScope of scope.children) {
    for (const symbol of fileScope.symbols) {
      if (symbol.kind !== "module" || symbol.isRead || symbol.name.startsWith("_")) continue;
      tables.diagnostics.warning(symbol.span, `the import \`${symbol.name}\` is unused`, {
        hints: [`remove it, or import it \`as _${symbol.name}\` if only its start-up is wanted`],
      });
    }
  }
  const main = scope.own("main");
  if (!isEntry || main?.kind !== "function" || main.isRead) return;
  if (main.definition.attributes.some(({ name }) => name.text === "export")) return;
  tables.diagnostics.warning(main.span, "`main` is never called", {
    hints: ["a program is its top-level statements; add `main();` to run this function"],
  });
}

/** The symbol tables of the program's own modules, as text. */
import type { Span } from "../source/file.js";
import { describeSymbol, type Scope, type Scopes } from "./symbols.js";

export function printScopes(scopes: Scopes): string {
  const lines: string[] = [];
  for (const [module, { scope }] of scopes.modules) {
    if (module === scopes.graph.entry || !module.files.every((file) => file.isStd)) {
      printScope(scope, module.name, "", lines);
    }
  }
  return `${lines.join("\n")}\n`;
}

function place({ file, start }: Span): string {
  const { line, column } = file.positionAt(start);
  return `${line}:${column}`;
}

function printScope(scope: Scope, label: string, indent: string, lines: string[]): void {
  lines.push(`${indent}${scope.kind} scope ${label}`);
  for (const symbol of scope.symbols) {
    if (symbol.kind === "builtin" || (symbol.kind === "local" && symbol.role === "err" && !symbol.isRead)) continue;
    lines.push(`${indent}  ${symbol.name}: ${describeSymbol(symbol)} at ${place(symbol.span)}`);
  }
  for (const child of scope.children.toSorted((a, b) => (a.span?.start ?? 0) - (b.span?.start ?? 0))) {
    if (child.span) {
      printScope(child, child.kind === "file" ? child.span.file.path : `at ${place(child.span)}`, `${indent}  `, lines);
    }
  }
}

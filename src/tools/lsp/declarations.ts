/** What one file's declarations say of their names, by the spans of those names. */
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { nodesOf } from "./nodes.js";

/** Its type, its value, or what it goes through. */
export type Clue =
  | { readonly kind: "type"; readonly type: ast.TypeExpression | undefined }
  | { readonly kind: "value" | "element"; readonly of: ast.Expression };

export interface NamedParameter extends ast.Parameter {
  readonly owner: ast.FunctionDefinition;
}

export interface Declarations {
  readonly clues: ReadonlyMap<Span, Clue>;
  /** With the methods. */
  readonly functions: ReadonlyMap<Span, ast.FunctionDefinition>;
  /** Those of functions and methods. A lambda's are left out, since no call can name them. */
  readonly parameters: ReadonlyMap<Span, NamedParameter>;
  /** For each field such as `embed Widget;`, its type. */
  readonly embedded: ReadonlyMap<Span, ast.NamedType>;
  /** For the variable of each `static for`, what it goes through. */
  readonly reflected: ReadonlyMap<Span, ast.Expression>;
}

export function findDeclarations(items: readonly ast.Item[]): Declarations {
  const clues = new Map<Span, Clue>();
  const functions = new Map<Span, ast.FunctionDefinition>();
  const parameters = new Map<Span, NamedParameter>();
  const embedded = new Map<Span, ast.NamedType>();
  const reflected = new Map<Span, ast.Expression>();
  for (const node of nodesOf(items)) {
    if (node.kind === "function") {
      functions.set(node.name, node);
      clues.set(node.name, { kind: "type", type: node.result?.type });
      for (const parameter of node.parameters) parameters.set(parameter.name, { ...parameter, owner: node });
    }
    if (node.kind === "typePattern") clues.set(node.name, { kind: "type", type: node.type });
    if (node.kind === "function" || node.kind === "lambda") {
      for (const { name, type } of node.parameters) clues.set(name, { kind: "type", type });
    }
    if (node.kind === "struct" || node.kind === "class") {
      for (const { name, type, isEmbedded } of node.fields) {
        clues.set(name, { kind: "type", type });
        if (isEmbedded && type.kind === "namedType") embedded.set(name, type);
      }
    }
    if (node.kind === "declaration" && !node.binder.isTuple) {
      const { binder, type, value } = node;
      clues.set(binder.names[0], value && !type ? { kind: "value", of: value } : { kind: "type", type });
    }
    if (node.kind === "forEach") {
      const { names, isTuple } = node.binders[node.binders.length - 1];
      if (node.isStatic) reflected.set(names[0], node.sequence);
      else if (!isTuple) clues.set(names[0], { kind: "element", of: node.sequence });
    }
  }
  return { clues, functions, parameters, embedded, reflected };
}

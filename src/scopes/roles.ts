/** The role in which a name is used, which limits the names that can be suggested for it. */

import type { Ancestry } from "../syntax/ancestry.js";
import type * as ast from "../syntax/ast.js";
import { takesOnly } from "../syntax/kinds.js";
import { isType, type ScopeSymbol } from "./symbols.js";

/** An `owner` stands before a dot, and a `statement` is a name with nothing after it but `;`. */
type Role = "type" | "owner" | "statement" | "callee" | "target" | "value" | "generic" | "import";

export function roleOf(ancestry: Ancestry, name: ast.Name): Role {
  const holder = ancestry.parentOf(name);
  if (holder?.kind === "import" && holder.names?.includes(name)) return "import";
  if (holder?.kind === "namedType") return name === holder.path.at(-1) ? "type" : "owner";
  if (holder?.kind === "pathPattern") return name === holder.path.at(-1) ? "value" : "owner";
  const use = useOf(ancestry, name);
  const parent = ancestry.parentOf(use);
  if (parent?.kind === "member") return "owner";
  if (parent?.kind === "typeApplication") return "generic";
  if (parent?.kind === "call" && parent.callee === use) return parent.end === name.end ? "statement" : "callee";
  if (parent?.kind === "assignment" && parent.target === use) return "target";
  return parent?.kind === "multipleAssignment" && parent.targets.includes(use) ? "target" : "value";
}

/** The name, or the `module.name` that it ends. */
function useOf(ancestry: Ancestry, name: ast.Name): ast.Expression {
  const parent = ancestry.parentOf(name);
  return parent?.kind === "member" && parent.name === name ? parent : name;
}

/** Whether the symbol could be used as the name is. Only the type checker can tell more. */
export function suits(ancestry: Ancestry, name: ast.Name, symbol: ScopeSymbol): boolean {
  const role = roleOf(ancestry, name);
  const isVariable = symbol.kind === "local" || symbol.kind === "global";
  switch (role) {
    case "type":
      return isType(symbol);
    case "owner":
      return (
        symbol.kind === "module" || (ancestry.parentOf(name)?.kind !== "namedType" && (isVariable || isType(symbol)))
      );
    case "statement":
    case "callee": {
      const count = ancestry.callOf(useOf(ancestry, name))?.args.length;
      return symbol.kind === "function" ? takesOnly(symbol.definition, count ?? 0) : symbol.kind !== "module";
    }
    case "target":
      if (symbol.kind === "global") return !symbol.definition.isConst;
      return symbol.kind === "local" && !["constant", "loop variable", "self"].includes(symbol.role);
    case "value":
      return isVariable || symbol.kind === "function";
    case "generic":
      return (symbol.kind === "function" || symbol.kind === "type") && symbol.definition.generics.length > 0;
    case "import":
      return true;
  }
}

const KEYWORDS: Readonly<Record<Role, readonly string[]>> = {
  type: ["int", "float", "bool", "string"],
  owner: [],
  statement: ["return", "break", "next"],
  callee: ["return", "assert", "fail"],
  target: [],
  generic: [],
  import: [],
  value: ["true", "false", "none"],
};

/** The keywords that could stand where the name does. */
export function keywordsFor(ancestry: Ancestry, name: ast.Name): readonly string[] {
  const role = roleOf(ancestry, name);
  const parent = ancestry.parentOf(name);
  // A keyword can take the place of a callee only where the call is a whole statement, as in `retrun x;`.
  const statement = role === "callee" && parent ? ancestry.parentOf(parent)?.kind : undefined;
  return role !== "callee" || statement === "callStatement" || statement === "declarationOrCall" ? KEYWORDS[role] : [];
}

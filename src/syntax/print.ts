/** Tokens, parse trees and ASTs as text and as pictures. */
import { labelParseTree, printTokenList } from "../lr/print.js";
import type { ParseTree } from "../lr/tree.js";
import type { Span } from "../source/file.js";
import { type LabelledTree, printDot, printTree, unfold } from "../source/labelled-tree.js";
import type { Program } from "./ast.js";

export function printTokens(tree: ParseTree): string {
  return printTokenList(tree.tokens);
}

export function printParseTree(tree: ParseTree): string {
  return printTree(labelParseTree(tree));
}

export function treeToDot(tree: ParseTree): string {
  return printDot(labelParseTree(tree), "parse tree");
}

export function printAst(program: Program): string {
  return printTree(labelAst(program));
}

interface Part {
  readonly node: object;
  readonly role: string | undefined;
  readonly parent: Pick<Span, "start" | "end">;
}

const UNSHOWN = new Set(["kind", "file", "start", "end", "operatorStart"]);

/** The roles of list elements, where they are not the list's name less its `s`. Some need none. */
const ROLES: Readonly<Record<string, string | undefined>> = {
  items: undefined,
  statements: undefined,
  pieces: undefined,
  names: undefined,
  branches: "branch",
  entries: "entry",
  indexes: "index",
  path: "path",
  payload: "payload",
};

/** Reads the nodes' properties, so that new syntax shows up with no change here. */
export function labelAst(program: Program): LabelledTree {
  const root: Part = { node: program, role: "program", parent: { start: 0, end: program.file.text.length } };
  return unfold(root, ({ node, role, parent }) => {
    const { kind, start = parent.start, end = parent.end } = node as Partial<Span> & { kind?: string };
    const facts: string[] = [];
    const seeds: Part[] = [];
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (UNSHOWN.has(key) || value === undefined) continue;
      if (Array.isArray(value)) {
        const each = key in ROLES ? ROLES[key] : key.slice(0, -1);
        for (const element of value) seeds.push({ node: element, role: each, parent: { start, end } });
      } else if (typeof value === "object" && value !== null) {
        seeds.push({ node: value, role: key, parent: { start, end } });
      } else if (value !== false || key === "value") {
        facts.push(printFact(key, value));
      }
    }
    const text = facts.length > 0 ? facts.join(" ") : undefined;
    const label = kind ?? role ?? "";
    return { label, text, role: label === role ? undefined : role, start, end, seeds };
  });
}

function printFact(key: string, value: unknown): string {
  if (key === "bytes") {
    const escapeByte = (byte: string): string => `\\x${byte.charCodeAt(0).toString(16)}`;
    return JSON.stringify(value).replace(/[\x7f-\xff]/g, escapeByte);
  }
  if (typeof value === "number") return `${key}=${value}`;
  return value === true && key !== "value" ? key : String(value);
}

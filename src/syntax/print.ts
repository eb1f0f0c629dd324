/** Tokens, parse trees and ASTs as text and as pictures. */
import { labelParseTree, printTokenList } from "../lr/print.js";
import type { ParseTree } from "../lr/tree.js";
import type { Span } from "../source/file.js";
import { type LabelledTree, printDot, printTree, unfold } from "../source/labelled-tree.js";
import type { Program } from "./ast.js";
import { decodeBytes } from "./literals.js";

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

type Extent = Pick<Span, "start" | "end">;

interface Part {
  readonly node: object;
  readonly role: string | undefined;
  readonly parent: Extent;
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
};

/** Reads the nodes' properties, so that new syntax shows up with no change here, and so does another language's. */
export function labelAst(program: Pick<Program, "file">): LabelledTree {
  const root: Part = { node: program, role: "program", parent: { start: 0, end: program.file.text.length } };
  return unfold(root, ({ node, role, parent }) => {
    const { kind } = node as { kind?: string };
    const { start, end } = extentOf(node) ?? parent;
    const facts: string[] = [];
    const seeds: Part[] = [];
    for (const [key, value] of Object.entries(node) as [string, unknown][]) {
      if (UNSHOWN.has(key) || value === undefined) continue;
      if (Array.isArray(value)) {
        const each = key in ROLES ? ROLES[key] : key.replace(/s$/, "");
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

/** A node with no span of its own, such as one branch of an `if`, reaches as far as its parts do. */
function extentOf(node: object): Extent | undefined {
  if (isSpan(node)) return node;
  const parts = Object.values(node).filter(isSpan);
  if (parts.length === 0) return undefined;
  return { start: Math.min(...parts.map(({ start }) => start)), end: Math.max(...parts.map(({ end }) => end)) };
}

function isSpan(value: unknown): value is Extent {
  return typeof value === "object" && value !== null && "start" in value;
}

/** What could be one character beyond ASCII. */
const SEQUENCE = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}|[\x7f-\xff]/g;

/** As text, with an escape for each byte that is not UTF-8. */
function printBytes(bytes: string): string {
  return JSON.stringify(bytes).replace(SEQUENCE, (sequence) => {
    const text = decodeBytes(sequence);
    if (sequence.length > 1 && [...text].length === 1) return text;
    return Array.from(sequence, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`).join("");
  });
}

function printFact(key: string, value: unknown): string {
  if (key === "bytes") return printBytes(String(value));
  if (typeof value === "number") return `${key}=${value}`;
  return value === true && key !== "value" ? key : String(value);
}

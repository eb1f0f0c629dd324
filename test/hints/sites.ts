/** Reads the compiler's source for the places that make hints. */
import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import ts from "typescript";
import { ROOT } from "../support/files.js";

export interface Site {
  /** `path:line:column`. */
  name: string;
  path: string;
  start: number;
  end: number;
}

const FOLDERS = ["source", "syntax", "minipython", "scopes", "types", "driver"];

const paths = FOLDERS.flatMap((folder) =>
  readdirSync(join(ROOT, "src", folder), { recursive: true, encoding: "utf8" })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, "src", folder, name)),
);
const { config } = ts.readConfigFile(join(ROOT, "tsconfig.json"), ts.sys.readFile);
const program = ts.createProgram(paths, ts.parseJsonConfigFileContent(config, ts.sys, ROOT).options);
const checker = program.getTypeChecker();

function nodesWhere(test: (node: ts.Node) => boolean): ts.Node[] {
  const pending: ts.Node[] = paths.map((path) => program.getSourceFile(path));
  for (const node of pending) node.forEachChild((child) => void pending.push(child));
  return pending.filter(test);
}

function siteOf(node: ts.Node): Site {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart());
  const name = `${relative(ROOT, file.fileName)}:${line + 1}:${character + 1}`;
  return { name, path: file.fileName, start: node.getStart(), end: node.end };
}

function admitsFix(type: ts.Type | undefined): boolean {
  return type?.isUnion() ? type.types.some(admitsFix) : type?.symbol?.name === "Fix";
}

/** Each use of the tag `fix`, and each call of a function that gives nothing but a fix, such as `didYouMean`. */
export const fixSites = nodesWhere((node) => {
  if (!ts.isTaggedTemplateExpression(node) && !ts.isCallExpression(node)) return false;
  const declaration = checker.getResolvedSignature(node)?.declaration;
  return /^Fix\b/.test(declaration?.type?.getText() ?? "");
}).map(siteOf);

/** Whether text flows into a hint: by the type that is expected of it, or by the name under which it waits. */
function isInHint(node: ts.Node): boolean {
  const { parent } = node;
  if (ts.isTaggedTemplateExpression(parent)) return false;
  if (ts.isExpression(node) && admitsFix(checker.getContextualType(node))) return true;
  if (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent))
    return /hint|advice/i.test(parent.name.getText());
  if (ts.isReturnStatement(parent))
    return /hint|advi[cs]e/i.test(ts.findAncestor(parent, ts.isFunctionLike).name?.getText());
  return (ts.isExpression(parent) || ts.isTemplateSpan(parent)) && !ts.isCallExpression(parent) && isInHint(parent);
}

/** Stands for `${…}` in the text of a hint. */
export const INSERTED = "\u{fffc}";

/** The hints that are plain strings, and so have no edits. */
export const plainHints = nodesWhere(
  (node) => (ts.isStringLiteralLike(node) || ts.isTemplateExpression(node)) && isInHint(node),
).map((node) => {
  const pieces = ts.isTemplateExpression(node)
    ? [node.head, ...node.templateSpans.map((span) => span.literal)]
    : [node];
  return { ...siteOf(node), text: pieces.map((piece) => piece.text).join(INSERTED) };
});

/**
 * Whether a hint gives code to put in as it stands: it says to write a quotation, or builds one round the program's own
 * text. A quotation with a blank, `…`, is a pattern to fill in, and a fixed one after "as in" is an example.
 */
export function givesCode(text: string): boolean {
  return [...text.matchAll(/`([^`]+)`/g)].some(({ 1: code, index }) => {
    if (code.includes("…")) return false;
    if (code.includes(INSERTED) && code !== INSERTED) return true;
    const before = text.slice(0, index);
    return /\b(?:write(?: just)?|add|remove|did you mean) $/.test(before) && !/\bas in /.test(before);
  });
}

/** Warns where indentation shows a body of several statements, as in Python, but there are no braces. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import type { AstBuilder } from "./ast-builder.js";
import type { ParseTree } from "./parse.js";

/** `statements` follow one another in a block or a file. */
export function warnOfIndentation({ tree, diagnostics }: AstBuilder, statements: readonly NodeId[]): void {
  for (let index = 1; index < statements.length; index++) {
    const owner = statements[index - 1];
    const body = lastBody(tree, owner);
    if (body === ABSENT || tree.label(body) === "block") continue;
    const indent = indentOf(tree, body);
    if (indent <= indentOf(tree, owner) || indent !== indentOf(tree, statements[index])) continue;
    const keyword = tree.text(~tree.firstToken(owner));
    const message = `this is indented like the body of the \`${keyword}\` above, but is not part of it`;
    diagnostics.warning(tree.span(~tree.firstToken(statements[index])), message, {
      hints: ["a body of several statements needs `{ }`"],
    });
  }
}

function lastBody(tree: ParseTree, statement: NodeId): NodeId {
  const label = tree.label(statement);
  if (label === "prefixed") {
    const head = tree.label(tree.child(statement, 0));
    const body = tree.child(statement, 1);
    return head === "label" || head === "static" ? lastBody(tree, body) : body;
  }
  if (label === "function") return tree.child(statement, 2);
  let body = ABSENT;
  for (let branch = statement; tree.label(branch) === "if_stmt"; branch = body) {
    const otherwise = tree.child(branch, 5);
    if (otherwise === ABSENT) return tree.child(branch, 3);
    body = otherwise;
  }
  return body;
}

/** The number of blanks before a node that starts its line, or else -1. */
function indentOf(tree: ParseTree, node: NodeId): number {
  const { text } = tree.file;
  const start = tree.start(node);
  let at = start;
  while (text[at - 1] === " " || text[at - 1] === "\t") at--;
  return at === 0 || text[at - 1] === "\n" ? start - at : -1;
}

/** The formatter. It changes only white space, and checks that it has. */
import type { Label } from "../../generated/ulp.js";
import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile, textOf } from "../../source/file.js";
import { buildAst } from "../../syntax/build-ast.js";
import { type ParseTree, parse } from "../../syntax/parse.js";
import { print } from "./print.js";
import { layOut } from "./style.js";

const MAX_ROUNDS = 20;

/** Tokens that differ only by what they touch. */
const PLAIN_FORM: Partial<Record<Label, Label>> = { CALL: "(", GROUP: "(", INDEX: "[", GT: ">" };

/** The file in the standard style, or undefined if it has a syntax error, which is reported. */
export function formatSource(file: SourceFile, diagnostics: Diagnostics): string | undefined {
  const original = parse(file, diagnostics);
  buildAst(original, diagnostics);
  if (diagnostics.hasErrors) return undefined;

  // The style keeps some of the writer's line breaks, so a break made in one round can settle others in the next.
  for (let tree = original, round = 0; round < MAX_ROUNDS; round++) {
    const text = print(tree.tokens, layOut(tree));
    if (text === tree.file.text) return text;
    const faults = new Diagnostics();
    tree = parse(new SourceFile(file.path, text), faults);
    if (faults.hasErrors || !isSameProgram(original, tree)) throw new Error(`formatting would change ${file.path}`);
  }
  throw new Error(`the format of ${file.path} does not settle`);
}

/** Whether the trees, the text of their tokens and the comments are the same. */
export function isSameProgram(a: ParseTree, b: ParseTree): boolean {
  const commentsOf = ({ tokens }: ParseTree): string[] => tokens.comments.map((comment) => textOf(comment).trimEnd());
  if (JSON.stringify(commentsOf(a)) !== JSON.stringify(commentsOf(b))) return false;

  const pending = [[a.root, b.root]];
  for (let pair = pending.pop(); pair !== undefined; pair = pending.pop()) {
    const [left, right] = pair;
    const [leftLabel, rightLabel] = [a.label(left), b.label(right)].map((label) => PLAIN_FORM[label] ?? label);
    if (leftLabel !== rightLabel || (left < 0 && a.text(left) !== b.text(right))) return false;
    const [leftChildren, rightChildren] = [a.children(left), b.children(right)];
    if (leftChildren.length !== rightChildren.length) return false;
    for (const [index, child] of leftChildren.entries()) pending.push([child, rightChildren[index]]);
  }
  return true;
}

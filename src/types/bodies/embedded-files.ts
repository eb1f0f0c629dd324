/** `embed "logo.png"`: a constant string with the bytes of a file. */
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { charactersOf, decodeBytes, plainBytes } from "../../syntax/literals.js";
import { bytes } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import type { Context } from "../state/context.js";

export function checkEmbeddedFile(context: Context, node: ast.ExpressionOf<"embed">): Expression {
  const path = plainBytes(node.path);
  if (path === undefined) return context.error(node.path, "the path after `embed` is a plain literal, with no `${…}`");
  const { scopes, embeddedFiles } = context.checker;
  const found = remembered(embeddedFiles, node, () => {
    const file = scopes.graph.readEmbedded(context.file, decodeBytes(path));
    return "bytes" in file ? charactersOf(file.bytes) : file;
  });
  return typeof found === "string"
    ? bytes(found, node)
    : context.error(node.path, found.problem, { hints: [found.hint] });
}

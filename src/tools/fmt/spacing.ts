/** The spaces between tokens on one line. */
import type { Label } from "../../generated/ulp.js";
import type { NodeId } from "../../lr/tree.js";
import type { UlpTokens } from "../../syntax/lexer.js";
import type { ParseTree } from "../../syntax/parse.js";
import type { Gap } from "./layout.js";

const NO_SPACE_BEFORE = new Set<Label>([",", ";", ":", ")", "]", ".", "?", "++", "--", "..", "..=", "CALL", "INDEX"]);
const NO_SPACE_AFTER = new Set<Label>(["(", "[", "CALL", "GROUP", "INDEX", ".", "@", "..", "..=", "~"]);

export function defaultGap(tokens: UlpTokens, index: number): Gap {
  const isTight =
    index === 0 || NO_SPACE_BEFORE.has(tokens.label(index)) || NO_SPACE_AFTER.has(tokens.label(index - 1));
  return { hasSpace: !isTight, breaks: "never", pieceEnd: index, edge: undefined };
}

/** Changes the gaps that a node spaces otherwise than by default. */
export function space(tree: ParseTree, gaps: readonly Gap[], node: NodeId, children: readonly NodeId[]): void {
  const { tokens } = tree;
  const before = (part: NodeId): Gap => gaps[tree.firstToken(part)];
  const join = (parts: readonly NodeId[]): void => {
    for (const part of parts) before(part).hasSpace = false;
  };
  switch (tree.label(node)) {
    case "generics":
      // `fn < <T>` must not become a shift.
      before(node).hasSpace = tokens.label(tree.firstToken(node) - 1) === "<";
      return join(children.slice(1));
    case "fn_name":
    case "generic_type":
    case "type_application":
    case "suffixed_type":
    case "failing":
    case ">>":
    case ">>=":
      return join(children.slice(1));
    case "parameters":
      return join([node]);
    case "fn_type":
    case "call":
    case "index":
    case "slice":
    case "conversion":
      return join([children[1]]);
    case "unary":
      if (tree.label(children[0]) !== "-") return;
      before(children[1]).hasSpace = tokens.label(tree.firstToken(children[1])) === "-";
      return;
    case "member": {
      // With no space, `1 .0` would be a float, and `t. 0x1` would be `t.0` and a name.
      if (tree.label(children[2]) !== "INT") return;
      const isAfterInteger = tokens.label(tree.lastToken(children[0])) === "INT";
      before(children[1]).hasSpace = isAfterInteger && tree.end(children[0]) < tree.start(children[2]) - 1;
      before(children[2]).hasSpace = /\D/.test(tree.text(children[2]));
      return;
    }
    default:
      return;
  }
}

/** What to suggest when code needs an `unsafe` block. */

import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { along, described, fix, insertAfter, insertBefore } from "../../source/fix.js";
import { type AnyNode, statementEnd } from "../../syntax/ancestry.js";
import type { Site } from "../state/site.js";
import { ancestryAt } from "./rewrites.js";

/** A variable lasts only as long as its block, so the new block takes in all that follows a declaration. */
export function blockAdvice(site: Site, span: Span): Hint {
  const ancestry = ancestryAt(site);
  let node: AnyNode | undefined = ancestry.expressionAt(span) ?? ancestry.nodeAt(span);
  while (node && !ancestry.isStatement(node)) node = ancestry.parentOf(node);
  if (!node) return "an `unsafe` block is a statement, so this must stand in a function or at the top level";
  const parent = ancestry.parentOf(node);
  const declares = node.kind === "declaration" && ancestry.isInSequence(node);
  if (declares && parent?.kind !== "block") return "declare the variable first, and assign it in `unsafe { … }`";
  const last = (declares && parent?.kind === "block" ? parent.statements.at(-1) : undefined) ?? node;
  const end = statementEnd(last);
  if (end === undefined) return undefined;
  const braces = along(insertBefore(node, "unsafe { "), [insertAfter({ ...last, end }, " }")]);
  const change = described("`unsafe { … }`", braces);
  return fix`wrap the statement${last === node ? "" : " and the rest of its block"} in ${change}`;
}

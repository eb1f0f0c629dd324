/** What needs an `unsafe` block. */

import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { isOperatorName } from "../../syntax/kinds.js";
import { blockAdvice } from "../advice/unsafe.js";
import type { Context } from "../state/context.js";
import type { Site } from "../state/site.js";

export function isUnsafe(definition: ast.FunctionDefinition): boolean {
  return definition.modifier === "extern" || hasAttribute(definition, "unsafe");
}

export function describeUnsafe({ modifier, name }: ast.FunctionDefinition): string {
  const role = isOperatorName(name) ? "operator" : "function";
  return `the ${modifier === "extern" ? "C" : "`@unsafe`"} ${role} \`${name.text}\``;
}

export function requireUnsafe(context: Context, span: Span, action: string): void {
  if (!context.isUnsafe) reportUnsafe(context, span, action);
}

export function reportUnsafe(site: Site, span: Span, action: string): void {
  site.error(span, `${action} needs an \`unsafe\` block`, { hints: [blockAdvice(site, span)] });
}

/** The signatures that operator methods may have. */
import type * as ast from "../../syntax/ast.js";
import { BOOL, INVALID, quoted, type Type, VOID } from "../model/type.js";
import type { Site } from "../state/site.js";
import { signatureOf, type Template } from "./instances.js";

export function checkOperator(site: Site, template: Template, result: Type | undefined): void {
  const { name } = template.definition;
  const { self, parameters } = signatureOf(site.checker, template);
  const broken =
    template.symbol.kind === "type"
      ? (modifierRule(template.definition, self?.type) ??
        parameterRule(template.definition, self?.type, parameters.at(0)?.type) ??
        resultRule(name.text, result))
      : "must be a method, inside a struct, class or enum";
  if (broken) site.error(name, `the operator \`${name.text}\` ${broken}`);
}

function modifierRule({ name, modifier }: ast.FunctionDefinition, self: Type | undefined): string | undefined {
  if (name.text !== "[]=" || modifier === "static") return modifier && `cannot be a \`${modifier} fn\``;
  const isValue = self?.kind === "struct" || self?.kind === "enum";
  return isValue && !modifier ? `changes its ${self.kind}, so it must be a \`mut fn\`` : undefined;
}

function parameterRule(
  { name, parameters, generics }: ast.FunctionDefinition,
  self: Type | undefined,
  first: Type | undefined,
): string | undefined {
  const count = parameters.some(({ isMut }) => isMut) ? -1 : parameters.length;
  if (name.text === "[]") return count >= 1 ? undefined : "takes plain parameters, one for each index";
  if (name.text === "[]=")
    return count >= 2 ? undefined : "takes plain parameters: one for each index, and then the value";
  if (name.text === "-" && count === 0) return undefined;
  if (count !== 1)
    return `takes one plain parameter, its right operand${name.text === "-" ? ", or none to negate" : ""}`;
  if (name.text !== "==" || !self || self.kind === "interface" || first === INVALID) return undefined;
  return first === self && generics.length === 0 ? undefined : `takes another ${quoted(self)}, and is not generic`;
}

export function resultRule(name: string, result: Type | undefined): string | undefined {
  if (!result || result === INVALID) return undefined;
  if (name === "[]=") return result === VOID ? undefined : "returns no value, and cannot fail";
  if (name === "<" || name === "==") return result === BOOL ? undefined : "must return `bool`";
  return result === VOID || result.kind === "fallible" ? "must return a value, and cannot fail" : undefined;
}

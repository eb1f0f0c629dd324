/** The typed tree of the program's own functions, as text. */

import { remembered } from "../../source/remembered.js";
import type { Expression, TypedFunction, TypedProgram, Variable } from "./tree.js";
import { typeText, VOID } from "./type.js";
import { childrenOf } from "./walk.js";

export function printTypes(program: TypedProgram): string {
  const printer = new Printer();
  for (const each of program.functions) if (!each.traits.isStd && each !== program.cleanUp) printer.function(each, "");
  return `${printer.lines.join("\n")}\n`;
}

class Printer {
  readonly lines: string[] = [];
  readonly #temporaries = new Map<Variable, string>();

  function({ name, parameters, result, body }: TypedFunction, indent: string): void {
    const list = parameters.map(
      (each) => `${each.storage === "reference" ? "mut " : ""}${typeText(each.type)} ${each.name}`,
    );
    this.lines.push(`${indent}fn ${name}(${list.join(", ")})${result === VOID ? "" : ` -> ${typeText(result)}`}`);
    if (body) this.#node(body, `${indent}  `);
  }

  #node(node: Expression, indent: string): void {
    if (node.kind === "blank" && node.type === VOID) return;
    const detail = this.#detail(node);
    this.lines.push(
      `${indent}${node.kind}${detail && ` ${detail}`}${node.type === VOID ? "" : `: ${typeText(node.type)}`}`,
    );
    if (node.kind === "closure" && node.function.traits.isLambda) this.function(node.function, `${indent}  `);
    for (const child of childrenOf(node)) this.#node(child, `${indent}  `);
  }

  #detail(node: Expression): string {
    if (node.kind === "integer" || node.kind === "float") return String(node.value);
    if (node.kind === "string") {
      return JSON.stringify(node.bytes).replace(/[\x7f-\xff]/g, (byte) => `\\x${byte.charCodeAt(0).toString(16)}`);
    }
    if (node.kind === "call") return node.callee.name;
    if (node.kind === "closure") return node.function.name;
    if (node.kind === "callInterface") return node.method;
    if (node.kind === "field" || node.kind === "payload") return String(node.index);
    if (node.kind === "variant") return String(node.variant);
    if (node.kind === "match") return node.rows.map(({ key, arm }) => `${key ?? "_"} -> arm ${arm}`).join(", ");
    if (node.kind === "let") return `${typeText(node.variable.type)} ${this.#name(node.variable)}`;
    return node.kind === "variable" ? this.#name(node.variable) : "operator" in node ? node.operator : "";
  }

  #name(variable: Variable): string {
    return variable.name || remembered(this.#temporaries, variable, () => `$${this.#temporaries.size}`);
  }
}

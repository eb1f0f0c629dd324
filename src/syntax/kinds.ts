/** Tells the families of AST nodes apart. */
import type * as ast from "./ast.js";

export function isLoop(node: ast.Statement): node is ast.Loop {
  const { kind } = node;
  return kind === "loop" || kind === "while" || kind === "forCounter" || kind === "forRange" || kind === "forEach";
}

/** Whether it is a block or a jump, which gives no value. */
export function isLeaving(node: ast.Outcome): node is ast.Block | ast.Jump {
  const { kind } = node;
  return kind === "block" || kind === "return" || kind === "fail" || kind === "break" || kind === "next";
}

/** Whether the condition starts with `var`. */
export function isBinding(node: ast.Condition): node is ast.Unwrap | ast.PatternTest {
  return node.kind === "unwrap" || node.kind === "patternTest";
}

/** What tells a method from the others of its type. That is its name, but the two minus operators share theirs. */
export function methodKey(method: ast.FunctionDefinition): string {
  const { text } = method.name;
  return text === "-" && method.parameters.length === 0 ? NEGATION : text;
}

export const NEGATION = "unary -";

export function isOperatorName({ text }: ast.Name): boolean {
  return !/^\w/.test(text);
}

/** Whether a call may give only the first `count` arguments. */
export function takesOnly({ parameters }: ast.FunctionDefinition, count: number): boolean {
  return count <= parameters.length && parameters.every(({ initial }, index) => index < count || initial);
}

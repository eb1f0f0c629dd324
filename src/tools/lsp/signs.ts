/** The operators and `in`s of a file that call a method, which nothing there names. */
import { type Span, textOf } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import type { Analysis } from "./analysis.js";
import { certainly } from "./meanings.js";
import { type Node, nodesOf } from "./nodes.js";
import type { Occurrence } from "./occurrences.js";

/** The methods that are called without being named, besides the operators. */
export const IMPLIED_METHODS = ["iter", "next", "contains"];

interface Sign {
  /** The sign is the first match of `text` from here on, outside comments. */
  readonly from: number;
  readonly text: RegExp;
  /** Where the type checker has noted the methods. */
  readonly noted: Span;
  readonly methods: readonly string[];
}

export function findSigns({ facts }: Analysis, { items, file, isGenerated }: ast.Program): Occurrence[] {
  const found = new Map<number, Occurrence>();
  for (const node of isGenerated ? [] : nodesOf(items)) {
    const sign = signOf(node);
    const definitions =
      sign && facts.definitionsAt(sign.noted).filter((name) => sign.methods.includes(textOf(name).replace(/\s/g, "")));
    if (!sign || !definitions?.length) continue;
    const pattern = new RegExp(String.raw`(?://.*|/\*[^]*?\*/|[^/])*?(${sign.text.source})`, "y");
    pattern.lastIndex = sign.from;
    const written = pattern.exec(file.text)?.[1];
    if (written === undefined) continue;
    const span = { file, start: pattern.lastIndex - written.length, end: pattern.lastIndex };
    found.set(span.start, { span, ...certainly(definitions) });
  }
  return [...found.values()];
}

function signOf(node: Node): Sign | undefined {
  switch (node.kind) {
    case "binary":
      return {
        from: node.operatorStart,
        text: /not\s+in|in|[<>=!]=|\S/,
        noted: node,
        methods: [methodFor(node.operator)],
      };
    case "unary":
      return { from: node.start, text: /-/, noted: node, methods: ["-"] };
    case "assignment":
      return (
        node.operator && { from: node.target.end, text: /[-+*/%]=|\+\+|--/, noted: node, methods: [node.operator] }
      );
    case "index":
      return { from: node.object.end, text: /\[/, noted: node, methods: ["[]", "[]="] };
    case "forEach":
      return {
        from: node.binders[node.binders.length - 1].end,
        text: /in/,
        noted: node.sequence,
        methods: ["iter", "next"],
      };
    default:
      return undefined;
  }
}

function methodFor(operator: ast.BinaryOperator): string {
  if (operator === "in" || operator === "not in") return "contains";
  if (operator === "!=") return "==";
  return /^[<>]=?$/.test(operator) ? "<" : operator;
}

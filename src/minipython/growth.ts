/**
 * Escape analysis: finds where `xs = xs + [x]`, the subset's only way to append, may grow the list in place rather than
 * copy it.
 *
 * That is unobservable while no other reference to the list exists. So the translation records the spare capacity of
 * each such variable's list, and forgets it at each read that may keep a reference. The analysis only has to find those
 * reads: most just look at the list, and so do most calls.
 */
import { unreachable } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import {
  type ArithmeticOperator,
  assignedIn,
  type Expression,
  type FunctionDefinition,
  type Name,
  type Operation,
  operandsOf,
  type Script,
  type Statement,
} from "./ast.js";

export interface Growth {
  /** For each function's body and the top level, the variables that are appended to and are likely to hold lists. */
  readonly variables: ReadonlyMap<readonly Statement[], ReadonlySet<string>>;
  /** The reads after which another reference to the value may exist. */
  readonly keepingReads: ReadonlySet<Name>;
}

/** The `+ e` of a statement `x = x + e`. */
export function appendedBy(statement: Statement): Operation<ArithmeticOperator> | undefined {
  if (statement.kind !== "assign") return undefined;
  const { target, value } = statement;
  if (target.kind !== "name" || value.kind !== "arithmetic" || value.rest.length !== 1) return undefined;
  const isToItself = value.first.kind === "name" && value.first.text === target.text;
  return isToItself && value.rest[0].operator === "+" ? value.rest[0] : undefined;
}

/**
 * What becomes of a value: it is looked at, kept, or passed to a parameter, and then kept only if that parameter is.
 */
type Use = "look" | "keep" | Name;

export function findGrowth(script: Script): Growth {
  const functions = new Map(script.functions.map((definition) => [definition.name.text, definition]));
  const variables = new Map<readonly Statement[], ReadonlySet<string>>();
  const readsByUse = new Map<Use, { read: Name; parameter: Name | undefined }[]>();
  for (const { parameters, body } of [...script.functions, { parameters: [], body: script.body }]) {
    const byName = new Map(parameters.map((parameter) => [parameter.text, parameter]));
    const walker = new BodyWalker(functions, (read, use) => {
      remembered(readsByUse, use, () => []).push({ read, parameter: byName.get(read.text) });
    });
    walker.statements(body);
    variables.set(body, new Set([...walker.appendedTo].filter((name) => walker.likelyLists.has(name))));
  }

  const keepingReads = new Set<Name>();
  const keepingUses = new Set<Use>(["keep"]);
  for (const use of keepingUses) {
    for (const { read, parameter } of readsByUse.get(use) ?? []) {
      keepingReads.add(read);
      if (parameter) keepingUses.add(parameter);
    }
  }
  return { variables, keepingReads };
}

class BodyWalker {
  readonly appendedTo = new Set<string>();
  readonly likelyLists = new Set<string>();

  constructor(
    private readonly functions: ReadonlyMap<string, FunctionDefinition>,
    private readonly noteRead: (read: Name, use: Use) => void,
  ) {}

  statements(body: readonly Statement[]): void {
    for (const statement of body) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case "if":
        this.#expression(statement.condition, "look");
        this.statements(statement.body);
        this.statements(statement.otherwise);
        break;
      case "for": {
        // The loop has a reference of its own, which matters only if the list may grow before the loop is over.
        const { sequence, body } = statement;
        this.#expression(sequence, sequence.kind === "name" && !assignedIn(body).has(sequence.text) ? "look" : "keep");
        this.statements(body);
        break;
      }
      case "assign": {
        const { target, value } = statement;
        const appended = appendedBy(statement);
        if (target.kind === "index") this.#expression(target, "look");
        else {
          if (appended) this.appendedTo.add(target.text);
          if ((appended?.operand ?? value).kind === "list") this.likelyLists.add(target.text);
        }
        this.#expression(value, "keep");
        break;
      }
      case "return":
        this.#expression(statement.value, "keep");
        break;
      case "print":
      case "evaluate":
        this.#expression(statement.value, "look");
        break;
      default:
        unreachable(statement);
    }
  }

  #expression(expression: Expression, use: Use): void {
    if (expression.kind === "name") this.noteRead(expression, use);
    else if (expression.kind === "call") {
      const parameters = this.functions.get(expression.callee.text)?.parameters;
      for (const [at, argument] of expression.args.entries()) this.#expression(argument, parameters?.[at] ?? "look");
    } else {
      // `and` and `or` give an operand itself. No other operator does, not even `xs + []`.
      const isChoice = expression.kind === "and" || expression.kind === "or";
      const operandUse = isChoice ? use : expression.kind === "list" ? "keep" : "look";
      for (const operand of operandsOf(expression)) this.#expression(operand, operandUse);
    }
  }
}

/** Mini-Python's static checks: names and numbers of arguments. Types are checked only when the program runs. */
import type { Diagnostics } from "../source/diagnostic.js";
import { unreachable } from "../source/invariant.js";
import { closest, didYouMean } from "../source/suggest.js";
import {
  assignedIn,
  type Call,
  type Expression,
  type Name,
  operandsOf,
  rangeOf,
  type Script,
  type Statement,
} from "./ast.js";
import { OTHER_BUILT_INS, outsideSubset } from "./subset.js";

const BUILT_INS = ["len", "list", "range"];

export function checkScript(script: Script, diagnostics: Diagnostics): void {
  const arities = new Map<string, number>();
  const definitions = new Map<string, Name>();
  for (const { name, parameters } of script.functions) {
    if (BUILT_INS.includes(name.text)) {
      diagnostics.error(name, `a function cannot be named \`${name.text}\`, which is built in`);
    } else if (declare(definitions, name, "function", diagnostics)) {
      arities.set(name.text, parameters.length);
    }
  }

  const topLevel = assignedIn(script.body);
  for (const { parameters, body } of script.functions) {
    const variables = new Map<string, Name>();
    for (const parameter of parameters) declare(variables, parameter, "parameter", diagnostics);
    new BodyChecker(diagnostics, arities, assignedIn(body, variables), topLevel).statements(body);
  }
  new BodyChecker(diagnostics, arities, topLevel, undefined).statements(script.body);
}

function declare(names: Map<string, Name>, name: Name, what: string, diagnostics: Diagnostics): boolean {
  const first = names.get(name.text);
  if (first === undefined) names.set(name.text, name);
  else {
    const related = [{ span: first, message: "the first is here" }];
    diagnostics.error(name, `there is already a ${what} named \`${name.text}\``, { related });
  }
  return first === undefined;
}

class BodyChecker {
  constructor(
    private readonly diagnostics: Diagnostics,
    private readonly arities: ReadonlyMap<string, number>,
    private readonly variables: ReadonlyMap<string, Name>,
    /** In a function, the top-level variables, which it does not see. Undefined at the top level. */
    private readonly hidden: ReadonlyMap<string, Name> | undefined,
  ) {}

  statements(body: readonly Statement[]): void {
    for (const statement of body) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case "if":
        this.#expression(statement.condition);
        this.statements(statement.body);
        this.statements(statement.otherwise);
        break;
      case "for":
        this.#expression(statement.sequence);
        this.statements(statement.body);
        break;
      case "return":
        if (this.hidden === undefined) this.diagnostics.error(statement, "`return` is outside any function");
        this.#expression(statement.value);
        break;
      case "assign":
        this.#expressions([statement.target, statement.value]);
        break;
      case "print":
        this.#expression(statement.value);
        break;
      case "evaluate":
        if (statement.value.kind === "call") this.#call(statement.value, true);
        else this.#expression(statement.value);
        break;
      default:
        unreachable(statement);
    }
  }

  #expressions(expressions: readonly Expression[]): void {
    for (const expression of expressions) this.#expression(expression);
  }

  #expression(expression: Expression): void {
    if (expression.kind === "name") this.#variable(expression);
    else if (expression.kind === "call") this.#call(expression, false);
    else this.#expressions(operandsOf(expression));
  }

  #variable(name: Name): void {
    if (this.variables.has(name.text)) return;
    const topLevel = this.hidden?.get(name.text);
    if (this.arities.has(name.text) || BUILT_INS.includes(name.text)) {
      this.diagnostics.error(name, outsideSubset("using a function as a value"), {
        hints: [`call it: \`${name.text}(…)\``],
      });
    } else if (name.text === "__name__") {
      const hints = ["a file is always the main program, so write its statements at the top level"];
      this.diagnostics.error(name, outsideSubset("`__name__`"), { hints });
    } else if (topLevel) {
      this.diagnostics.error(name, `unknown variable \`${name.text}\``, {
        hints: ["a function sees no top-level variable; pass it as an argument"],
        related: [{ span: topLevel, message: "the top level assigns it here" }],
      });
    } else {
      const hints = [didYouMean(name, closest(name.text, [...this.variables.keys(), "True", "False", "None"]))];
      this.diagnostics.error(name, `unknown variable \`${name.text}\``, { hints });
    }
  }

  #call(written: Call, isStatement: boolean): void {
    const range = rangeOf(written);
    const call = range ?? written;
    const { callee, args } = call;
    const arity = range || callee.text === "len" ? 1 : this.arities.get(callee.text);
    if (arity === undefined) this.#unknownFunction(call, isStatement);
    else if (range && args.length > 1) this.diagnostics.error(call, outsideSubset("`range` with a start or a step"));
    else if (arity !== args.length) {
      const takes = `${arity} argument${arity === 1 ? "" : "s"}`;
      this.diagnostics.error(call, `\`${callee.text}\` takes ${takes}, but is given ${args.length}`);
    }
    this.#expressions(args);
  }

  #unknownFunction({ callee: name, args }: Call, isStatement: boolean): void {
    if (BUILT_INS.includes(name.text)) {
      const hints = ["`list` and `range` are used only together, as `list(range(n))`"];
      this.diagnostics.error(name, outsideSubset(`\`${name.text}\` by itself`), { hints });
      return;
    }
    const arities = new Map(this.arities).set("len", 1);
    if (isStatement) arities.set("print", 1);
    const fitting = [...arities.keys()].filter((each) => arities.get(each) === args.length);
    const hints = OTHER_BUILT_INS.includes(name.text)
      ? [`${outsideSubset(`Python's \`${name.text}\``)}, whose built-ins are \`len(e)\` and \`list(range(e))\``]
      : [didYouMean(name, closest(name.text, fitting))];
    this.diagnostics.error(name, `unknown function \`${name.text}\``, { hints });
  }
}

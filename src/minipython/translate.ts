/**
 * Translates a checked Mini-Python script into a ulp program, in which every variable is a `Value` of std/minipython
 * and every operation is a call into that module. The new nodes keep the spans of the old, so that a run-time error
 * points into the Python source.
 */
import type { Span } from "../source/file.js";
import { present, unreachable } from "../source/invariant.js";
import type * as ulp from "../syntax/ast.js";
import * as py from "./ast.js";
import { appendedBy, findGrowth, type Growth } from "./growth.js";
import * as make from "./ulp-nodes.js";

const COMPARISONS: Record<py.ComparisonOperator, string> = {
  "==": "equals",
  "!=": "differs",
  "<": "is_less",
  "<=": "is_at_most",
  ">": "is_greater",
  ">=": "is_at_least",
};

export function translate(script: py.Script): ulp.Program {
  const start: Span = { file: script.file, start: 0, end: 0 };
  const growth = findGrowth(script);
  const functions = script.functions.map((definition) => {
    const body = new BodyTranslator(definition.parameters, definition.body, growth).translate();
    body.push(make.returning(definition, make.runtime(make.before(definition), "nothing")));
    const parameters = definition.parameters.map(variableName);
    return make.functionOf(definition, functionName(definition.name), parameters, body);
  });
  // Inside a block the top-level variables are locals, which stay in registers and which no function sees.
  const topLevel = make.block(start, new BodyTranslator([], script.body, growth).translate());
  return { file: script.file, items: [make.importRuntime(start), ...functions, topLevel], isGenerated: true };
}

// Prefixes keep functions, variables and temporaries apart, and clear of ulp's rules on shadowing and on `_`.
const functionName = (name: py.Name): ulp.Name => make.name(name, `py_${name.text}`);
const variableName = (name: py.Name): ulp.Name => make.name(name, `$${name.text}`);
const roomName = (at: Span, variable: string): ulp.Name => make.name(make.before(at), `room$${variable}`);

/** A list of this many integers is made from a table, and not by code for each element. */
const MIN_TABLE_LENGTH = 16;

function plainInteger(expression: py.Expression): ulp.Expression | undefined {
  const literal = expression.kind === "negate" ? expression.operand : expression;
  if (literal.kind !== "integer") return undefined;
  return make.integer(expression, literal === expression ? literal.value : -literal.value);
}

/** Translates one function, or the top level. */
class BodyTranslator {
  /** The variables that hold a value on every path to here. Reading any other needs a check. */
  readonly #assigned: Set<string>;
  readonly #growing: ReadonlySet<string>;
  #loopCount = 0;

  constructor(
    parameters: readonly py.Name[],
    private readonly body: readonly py.Statement[],
    private readonly growth: Growth,
  ) {
    this.#growing = present(growth.variables.get(body), "growing variables");
    this.#assigned = new Set(parameters.map((parameter) => parameter.text));
  }

  translate(): ulp.Statement[] {
    const { body } = this;
    const rooms = [...this.#growing].map((variable) =>
      make.declaration(roomName(body[0], variable), make.runtime(make.before(body[0]), "no_room")),
    );
    const declarations = [...py.assignedIn(body).values()]
      .filter((name) => !this.#assigned.has(name.text))
      .map((name) => make.declaration(variableName(name), make.runtime(name, "unassigned")));
    return [...declarations, ...rooms, ...this.#branch(body).statements];
  }

  /** Translates statements that may not run, and tells which variables they would newly assign. */
  #branch(
    body: readonly py.Statement[],
    loopVariable?: py.Name,
  ): { statements: ulp.Statement[]; assigns: Set<string> } {
    const assigns = new Set<string>();
    const assign = (variable: string): void => {
      if (!this.#assigned.has(variable)) assigns.add(variable);
      this.#assigned.add(variable);
    };
    if (loopVariable) assign(loopVariable.text);
    const statements = body.map((statement) => this.#statement(statement, assign));
    for (const variable of assigns) this.#assigned.delete(variable);
    return { statements, assigns };
  }

  #statement(statement: py.Statement, assign: (variable: string) => void): ulp.Statement {
    switch (statement.kind) {
      case "if": {
        const condition = this.#test(statement.condition);
        const body = this.#branch(statement.body);
        const otherwise = this.#branch(statement.otherwise);
        for (const variable of body.assigns) if (otherwise.assigns.has(variable)) assign(variable);
        return make.ifElse(statement, condition, body.statements, otherwise.statements);
      }
      case "for":
        return this.#loop(statement);
      case "return":
        return make.returning(statement, this.#value(statement.value));
      case "assign": {
        const { target } = statement;
        if (target.kind === "index") {
          const value = this.#value(statement.value);
          return make.perform(
            make.runtime(target, "store", value, this.#value(target.container), this.#value(target.index)),
          );
        }
        const value = this.#grown(statement, target) ?? this.#shared(target, this.#value(statement.value));
        assign(target.text);
        return make.assignment(variableName(target), value);
      }
      case "print":
        return make.perform(make.runtime(statement, "print_line", this.#value(statement.value)));
      case "evaluate":
        return make.discard(this.#value(statement.value));
      default:
        return unreachable(statement);
    }
  }

  /** The new value of `target`, if the statement appends to a variable whose list may grow in place. */
  #grown(statement: py.Statement, target: py.Name): ulp.Expression | undefined {
    const addition = appendedBy(statement);
    if (!addition || !this.#growing.has(target.text)) return undefined;
    const { operand } = addition;
    const [title, rest] =
      operand.kind === "list" && operand.elements.length === 1 ? ["append", operand.elements[0]] : ["extend", operand];
    const call = make.runtime(addition, title, this.#read(target), this.#value(rest));
    return make.changing(call, roomName(target, target.text));
  }

  /** `value`, noting that the variable may not be the only reference to what it holds. */
  #shared(variable: py.Name, value: ulp.Expression): ulp.Expression {
    if (!this.#growing.has(variable.text)) return value;
    return make.changing(make.runtime(variable, "share", value), roomName(variable, variable.text));
  }

  #read(variable: py.Name): ulp.Expression {
    if (this.#assigned.has(variable.text)) return variableName(variable);
    return make.runtime(variable, "assigned", variableName(variable), make.string(variable, variable.text));
  }

  /** Counts through the indexes of a list, reading each element as its turn comes, or through a range with no list. */
  #loop(loop: Extract<py.Statement, { kind: "for" }>): ulp.Statement {
    const { sequence, variable } = loop;
    const id = this.#loopCount++;
    const counter = (): ulp.Name => make.name(make.before(variable), `index${id}`);
    const elements = `elements${id}`;
    const count = (size: ulp.Expression, element: ulp.Expression): ulp.Statement => {
      const { statements } = this.#branch(loop.body, variable);
      const start = make.assignment(variableName(variable), this.#shared(variable, element));
      return make.countUp(loop, counter(), size, [start, ...statements]);
    };

    const range = py.rangeOf(sequence);
    if (range) {
      return count(
        make.runtime(range, "range_size", this.#value(range.args[0])),
        make.runtime(variable, "integer", counter()),
      );
    }
    const place = make.before(sequence);
    return make.block(loop, [
      make.declaration(make.name(place, elements), make.runtime(place, "elements_of", this.#value(sequence))),
      count(make.method(place, elements, "size"), make.method(variable, elements, "element", counter())),
    ]);
  }

  /** The truth of an expression, as a ulp `bool`. */
  #test(expression: py.Expression): ulp.Expression {
    switch (expression.kind) {
      case "comparison": {
        const { left, right } = expression;
        return make.runtime(right, COMPARISONS[right.operator], this.#value(left), this.#value(right.operand));
      }
      case "not":
        return make.not(expression, this.#test(expression.operand));
      case "and":
      case "or":
        return make.chain(
          expression.kind,
          expression.operands.map((operand) => this.#test(operand)),
        );
      default:
        return make.runtime(expression, "is_true", this.#value(expression));
    }
  }

  #value(expression: py.Expression): ulp.Expression {
    switch (expression.kind) {
      case "name": {
        const value = this.#read(expression);
        return this.growth.keepingReads.has(expression) ? this.#shared(expression, value) : value;
      }
      case "none":
        return make.runtime(expression, "nothing");
      case "bool":
        return make.runtime(expression, "boolean", make.bool(expression, expression.value));
      case "integer":
        return make.runtime(expression, "integer", make.integer(expression, expression.value));
      case "string": {
        const isAscii = make.bool(expression, /^\p{ASCII}*$/u.test(expression.bytes));
        return make.runtime(expression, "text", make.string(expression, expression.bytes), isAscii);
      }
      case "list":
        return this.#list(expression, expression.elements);
      case "index":
        return make.runtime(expression, "load", this.#value(expression.container), this.#value(expression.index));
      case "call":
        return this.#call(expression);
      case "negate":
        return make.runtime(expression, "negate", this.#value(expression.operand));
      case "arithmetic":
        return expression.rest.reduce(
          (left, step) =>
            make.binary(step, step.operator === "//" ? "/" : step.operator, left, this.#value(step.operand)),
          this.#value(expression.first),
        );
      case "comparison":
      case "not":
        return make.runtime(expression, "boolean", this.#test(expression));
      case "and":
      case "or": {
        const decides = expression.kind === "or" ? "if_true" : "if_false";
        const operands = this.#values(expression.operands);
        const last = operands.length - 1;
        return make.chain(
          "or",
          operands.map((operand, at) => (at === last ? operand : make.runtime(operand, decides, operand))),
        );
      }
      default:
        return unreachable(expression);
    }
  }

  #values(expressions: readonly py.Expression[]): ulp.Expression[] {
    return expressions.map((expression) => this.#value(expression));
  }

  #list(at: Span, elements: readonly py.Expression[]): ulp.Expression {
    const numbers = elements.flatMap((element) => plainInteger(element) ?? []);
    return numbers.length === elements.length && numbers.length >= MIN_TABLE_LENGTH
      ? make.runtime(at, "integer_list", make.array(at, numbers))
      : make.runtime(at, "list", make.array(at, this.#values(elements)));
  }

  #call(call: py.Call): ulp.Expression {
    const range = py.rangeOf(call);
    if (range) return make.runtime(range, "range_list", this.#value(range.args[0]));
    if (call.callee.text === "len") return make.runtime(call, "length", this.#value(call.args[0]));
    return make.call(call, functionName(call.callee), this.#values(call.args));
  }
}

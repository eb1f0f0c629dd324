/** Turns a Mini-Python parse tree into its AST. */
import type { Label } from "../generated/minipython.js";
import { ABSENT, type NodeId, type ParseTree } from "../lr/tree.js";
import { stringBytes } from "../syntax/literals.js";
import type {
  ArithmeticOperator,
  ComparisonOperator,
  Expression,
  FunctionDefinition,
  Index,
  Name,
  Operation,
  Script,
  Statement,
} from "./ast.js";
import { Mistake } from "./mistake.js";

/** How deep blocks, and expressions, may nest. CPython's limits are 100 and 200. */
const NESTING_LIMIT = 200;

/** Throws a `Mistake` if the tree nests too deep. */
export function buildScript(tree: ParseTree<Label>): Script {
  return new AstBuilder(tree).script();
}

class AstBuilder {
  #depth = 0;

  constructor(private readonly tree: ParseTree<Label>) {}

  script(): Script {
    const { tree } = this;
    const functions = tree.elements(tree.child(tree.root, 0)).map((node) => this.#definition(node));
    return { file: tree.file, functions, body: this.#statements(tree.child(tree.root, 1)) };
  }

  #definition(node: NodeId): FunctionDefinition {
    const { tree } = this;
    const parameters = tree.elements(tree.child(node, 3)).map((name) => this.#name(name));
    return {
      ...tree.span(node),
      name: this.#name(tree.child(node, 1)),
      parameters,
      body: this.#suite(tree.child(node, 6)),
    };
  }

  #nested<T>(node: NodeId, build: () => T): T {
    if (this.#depth++ > NESTING_LIMIT) {
      throw new Mistake(
        this.tree.tokens.span(this.tree.firstToken(node)),
        `this nests more than ${NESTING_LIMIT} deep`,
      );
    }
    const built = build();
    this.#depth--;
    return built;
  }

  #suite(node: NodeId): Statement[] {
    if (node === ABSENT) return [];
    if (this.tree.label(node) !== "block") return [this.#statement(node)];
    return this.#nested(node, () => this.#statements(this.tree.child(node, 2)));
  }

  #statements(list: NodeId): Statement[] {
    return this.tree.elements(list).map((node) => this.#statement(node));
  }

  #statement(written: NodeId): Statement {
    const { tree } = this;
    const node = tree.label(written) === "line" ? tree.child(written, 0) : written;
    const span = tree.span(node);
    const child = (index: number): NodeId => tree.child(node, index);
    switch (tree.label(node)) {
      case "if_statement": {
        const condition = this.#expression(child(1));
        return {
          kind: "if",
          ...span,
          condition,
          body: this.#suite(child(3)),
          otherwise: this.#suite(tree.child(child(4), 2)),
        };
      }
      case "for_statement": {
        const sequence = this.#expression(child(3));
        return { kind: "for", ...span, variable: this.#name(child(1)), sequence, body: this.#suite(child(5)) };
      }
      case "return_statement":
        return { kind: "return", ...span, value: this.#expression(child(1)) };
      case "print_statement":
        return { kind: "print", ...span, value: this.#expression(child(2)) };
      case "assignment": {
        const target = tree.label(child(0)) === "NAME" ? this.#name(child(0)) : this.#index(child(0));
        return { kind: "assign", ...span, target, value: this.#expression(child(2)) };
      }
      default:
        return { kind: "evaluate", ...span, value: this.#expression(node) };
    }
  }

  #name(node: NodeId): Name {
    return { kind: "name", ...this.tree.span(node), text: this.tree.text(node) };
  }

  #index(node: NodeId): Index {
    const { tree } = this;
    const container = this.#expression(tree.child(node, 0));
    return { kind: "index", ...tree.span(node), container, index: this.#expression(tree.child(node, 2)) };
  }

  #expressions(list: NodeId): Expression[] {
    return this.tree.elements(list).map((node) => this.#expression(node));
  }

  #expression(written: NodeId): Expression {
    let node = written;
    while (this.tree.label(node) === "group") node = this.tree.child(node, 1);
    return node < 0 ? this.#atom(node) : this.#nested(node, () => this.#compound(node));
  }

  #atom(node: NodeId): Expression {
    const span = this.tree.span(node);
    const text = this.tree.text(node);
    switch (this.tree.label(node)) {
      case "INT":
        return { kind: "integer", ...span, value: BigInt(text) };
      case "STRING":
        // The two escapes that the lexer lets through mean what they mean in ulp.
        return { kind: "string", ...span, bytes: stringBytes(text.slice(1, -1)) };
      case "None":
        return { kind: "none", ...span };
      case "True":
      case "False":
        return { kind: "bool", ...span, value: text === "True" };
      default:
        return this.#name(node);
    }
  }

  #compound(node: NodeId): Expression {
    const { tree } = this;
    const span = tree.span(node);
    const label = tree.label(node);
    switch (label) {
      case "call":
        return {
          kind: "call",
          ...span,
          callee: this.#name(tree.child(node, 0)),
          args: this.#expressions(tree.child(node, 2)),
        };
      case "list":
        return { kind: "list", ...span, elements: this.#expressions(tree.child(node, 1)) };
      case "element":
        return this.#index(node);
      case "minus":
      case "negation":
        return { kind: label === "minus" ? "negate" : "not", ...span, operand: this.#expression(tree.child(node, 1)) };
      case "comparison": {
        const left = this.#expression(tree.child(node, 0));
        return { kind: "comparison", ...span, left, right: this.#operation<ComparisonOperator>(node) };
      }
      case "arithmetic":
        return { kind: "arithmetic", ...span, ...this.#chain<ArithmeticOperator>(node) };
      default: {
        const { first, rest } = this.#chain(node);
        return {
          kind: label === "conjunction" ? "and" : "or",
          ...span,
          operands: [first, ...rest.map((step) => step.operand)],
        };
      }
    }
  }

  /** Walks down the left operands with a loop, since a sum may be as long as the file. */
  #chain<Operator>(top: NodeId): { first: Expression; rest: Operation<Operator>[] } {
    const { tree } = this;
    const links: NodeId[] = [];
    let node = top;
    for (; tree.label(node) === tree.label(top); node = tree.child(node, 0)) links.push(node);
    return { first: this.#expression(node), rest: links.reverse().map((link) => this.#operation<Operator>(link)) };
  }

  #operation<Operator>(node: NodeId): Operation<Operator> {
    const sign = this.tree.child(node, 1);
    const operand = this.#expression(this.tree.child(node, 2));
    return { ...this.tree.span(sign), operator: this.tree.text(sign) as Operator, operand };
  }
}

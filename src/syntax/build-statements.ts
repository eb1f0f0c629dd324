/** Statements, from parse tree to AST. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import { fix, remove } from "../source/fix.js";
import type {
  ArithmeticOperator,
  Arm,
  Binder,
  Block,
  Branch,
  Condition,
  Declaration,
  Expression,
  Jump,
  Statement,
} from "./ast.js";
import { type AstBuilder, NO_MARKS } from "./ast-builder.js";
import { buildBareCall, buildExpression, buildPattern } from "./build-expressions.js";
import { buildType } from "./build-types.js";
import { warnOfIndentation } from "./indentation.js";
import { isLoop } from "./kinds.js";

type Build<T> = (cx: AstBuilder, node: NodeId) => T;

export function buildStatement(cx: AstBuilder, node: NodeId): Statement {
  const { tree } = cx;
  if (tree.label(node) === "simple_stmt") return buildSimple(cx, tree.child(node, 0));
  cx.enter(node);
  const statement = buildCompound(cx, node);
  cx.leave();
  return statement;
}

/** A statement and the block that is its body make one level of nesting together. */
export function buildBody(cx: AstBuilder, node: NodeId): Statement {
  return cx.tree.label(node) === "block" ? buildBlock(cx, node) : buildStatement(cx, node);
}

export function buildBlock(cx: AstBuilder, node: NodeId): Block {
  const { file, start, end } = cx.tree.span(node);
  const nodes = cx.tree.elements(cx.tree.child(node, 1));
  warnOfIndentation(cx, nodes);
  const statements = nodes.map((statement) => buildStatement(cx, statement));
  return { kind: "block", file, start, end, statements, isUnsafe: false };
}

function buildCompound(cx: AstBuilder, node: NodeId): Statement {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  switch (tree.label(node)) {
    case ";":
      return { kind: "empty", file, start, end };
    case "invalid":
      return cx.invalid(node);
    case "block":
      return buildBlock(cx, node);
    case "unsafe_block":
      return { ...buildBlock(cx, tree.child(node, 1)), start, isUnsafe: true };
    case "if_stmt": {
      const { branches, rest } = buildBranches(cx, node, buildBody);
      return { kind: "if", file, start, end, branches, otherwise: cx.optional(rest, buildBody) };
    }
    case "match_stmt": {
      // If an arm did not parse, coverage cannot be checked, so the whole `match` is invalid.
      if (tree.elements(tree.child(node, 4)).some((arm) => tree.label(arm) === "invalid")) return cx.invalid(node);
      const subject = buildExpression(cx, tree.child(node, 1));
      return { kind: "match", file, start, end, subject, arms: buildArms(cx, node, buildBody) };
    }
    default:
      return buildPrefixed(cx, node);
  }
}

/** A loop, a `defer`, or a statement after a label or `static`. */
function buildPrefixed(cx: AstBuilder, node: NodeId): Statement {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const head = tree.child(node, 0);
  const part = (index: number): NodeId => tree.child(head, index);
  const body = buildBody(cx, tree.child(node, 1));
  const label = tree.label(head);
  switch (label) {
    case "loop":
    case "defer":
      return { kind: label, file, start, end, body };
    case "label":
      return withLabel(cx, head, body);
    case "static":
      return asStatic(cx, head, body);
    case "while_head":
      return { kind: "while", file, start, end, condition: buildCondition(cx, part(1)), body };
    case "counter_head": {
      const counter = declare(cx, part(1), part(1), part(3));
      const condition = buildExpression(cx, part(5));
      return { kind: "forCounter", file, start, end, counter, condition, step: buildSimple(cx, part(7)), body };
    }
    case "each_head":
    case "pair_head": {
      const binders = (label === "each_head" ? [1] : [1, 3]).map((index) => buildBinder(cx, part(index)));
      const sequence = part(label === "each_head" ? 3 : 5);
      if (tree.label(sequence) !== "range") {
        return { kind: "forEach", file, start, end, binders, sequence: buildExpression(cx, sequence), body };
      }
      const low = buildExpression(cx, tree.child(sequence, 0));
      const high = buildExpression(cx, tree.child(sequence, 2));
      const isInclusive = tree.label(tree.child(sequence, 1)) === "..=";
      return { kind: "forRange", file, start, end, binders, low, high, isInclusive, body };
    }
    default:
      return cx.unexpected(head);
  }
}

function withLabel(cx: AstBuilder, head: NodeId, body: Statement): Statement {
  const span = cx.tree.span(head);
  const label = cx.name(cx.tree.child(head, 0));
  if (isLoop(body) && !body.label) return { ...body, start: span.start, label };
  // Recovery has reported a label on anything but a loop.
  if (isLoop(body)) {
    cx.diagnostics.error(span, "a loop has only one label", {
      hints: ["a label names a loop for `break` and `next`, as in `rows: for row in grid: …`"],
    });
  }
  return body;
}

function asStatic(cx: AstBuilder, word: NodeId, body: Statement): Statement {
  const span = cx.tree.span(word);
  const canBeStatic = body.kind === "if" || body.kind === "match" || (body.kind === "forEach" && !body.label);
  if (canBeStatic && !body.isStatic) return { ...body, start: span.start, isStatic: true };
  if (body.kind !== "invalid") {
    cx.diagnostics.error(span, "`static` stands before `if`, `match`, or a `for` over fields or variants", {
      hints: [fix`remove ${remove(span)}`],
    });
  }
  return body;
}

/** A statement that ends in `;`, which its span leaves out. */
function buildSimple(cx: AstBuilder, node: NodeId): Statement {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const first = tree.child(node, 0);
  const second = tree.child(node, 1);
  const third = tree.child(node, 2);
  switch (tree.label(node)) {
    case "declaration":
      return declare(cx, node, first, third);
    case "typed":
      return declare(cx, node, node, ABSENT);
    case "var_decl":
      return declare(cx, node, second, tree.child(node, 3));
    case "const_decl":
      return buildConstant(cx, node);
    case "tuple_decl": {
      const binder = { file, start: tree.start(second), end: tree.end(tree.child(node, 3)) };
      const value = buildExpression(cx, tree.child(node, 5));
      return declaration(cx, node, undefined, { ...binder, names: cx.names(third), isTuple: true }, value);
    }
    case "assignment": {
      if (tree.label(first) === "_") return { kind: "discard", file, start, end, value: buildExpression(cx, third) };
      const operator = (tree.label(second).slice(0, -1) || undefined) as ArithmeticOperator | undefined;
      const target = buildExpression(cx, first);
      return { kind: "assignment", file, start, end, target, operator, value: buildExpression(cx, third) };
    }
    case "step": {
      const operator = tree.label(second) === "++" ? "+" : "-";
      const value: Expression = { kind: "integer", file, start: tree.start(second), end, value: 1n };
      return { kind: "assignment", file, start, end, target: buildExpression(cx, first), operator, value };
    }
    case "multiple_assignment": {
      const targets = [...cx.list(first, buildExpression), buildExpression(cx, third)];
      const values = cx.list(tree.child(node, 4), buildExpression);
      return { kind: "multipleAssignment", file, start, end, targets, values };
    }
    case "assertion": {
      const condition = buildExpression(cx, second);
      const message = cx.optional(tree.child(node, 3), buildExpression);
      return { kind: "assert", file, start, end, condition, message };
    }
    case "bare_call": {
      const call = buildBareCall(cx, node);
      const isOneToken = second !== ABSENT && tree.firstToken(second) === tree.lastToken(second);
      if (isOneToken && tree.label(first) === "path" && call.args[0].value.kind === "name") {
        return { kind: "declarationOrCall", file, start, end, declaration: declare(cx, node, node, ABSENT), call };
      }
      return { kind: "callStatement", file, start, end, value: call };
    }
    default:
      return buildJump(cx, node) ?? { kind: "callStatement", file, start, end, value: buildExpression(cx, node) };
  }
}

export function buildConstant(cx: AstBuilder, node: NodeId): Declaration {
  return { ...declare(cx, node, cx.tree.child(node, 1), cx.tree.child(node, 3)), isConst: true };
}

/** `variable` is a name, alone or after a type or `var`. */
function declare(cx: AstBuilder, first: NodeId, variable: NodeId, value: NodeId): Declaration {
  const { tree } = cx;
  const before = tree.child(variable, 0);
  const type = before === ABSENT || tree.label(before) === "var" ? undefined : buildType(cx, before);
  const binder = buildBinder(cx, ~tree.lastToken(variable));
  const initial = cx.optional(value, buildExpression);
  return declaration(cx, first, type, binder, initial, tree.end(value === ABSENT ? variable : value));
}

function declaration(
  { tree }: AstBuilder,
  first: NodeId,
  type: Declaration["type"],
  binder: Binder,
  value: Expression | undefined,
  end = tree.end(first),
): Declaration {
  const { file, start } = tree.span(first);
  const { isPublic, attributes } = NO_MARKS;
  return { kind: "declaration", file, start, end, isPublic, attributes, isConst: false, type, binder, value };
}

function buildBinder(cx: AstBuilder, node: NodeId): Binder {
  const { file, start, end } = cx.tree.span(node);
  const isTuple = node > 0;
  return { file, start, end, names: isTuple ? cx.names(cx.tree.child(node, 1)) : [cx.name(node)], isTuple };
}

/** Undefined if the node is no jump. */
export function buildJump(cx: AstBuilder, node: NodeId): Jump | undefined {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const label = tree.label(node);
  const operand = tree.child(node, 1);
  if (label === "loop_jump") {
    const kind = tree.label(tree.child(node, 0)) === "break" ? "break" : "next";
    return { kind, file, start, end, label: operand === ABSENT ? undefined : cx.name(operand) };
  }
  if (label === "fail_jump") return { kind: "fail", file, start, end, value: buildExpression(cx, operand) };
  if (label === "return_jump") return { kind: "return", file, start, end, value: cx.optional(operand, buildReturned) };
  return undefined;
}

function buildReturned(cx: AstBuilder, node: NodeId): Expression {
  if (cx.tree.label(node) !== "exprs") return buildExpression(cx, node);
  const elements = cx.list(node, buildExpression);
  return elements.length === 1 ? elements[0] : { kind: "tuple", ...cx.tree.span(node), elements };
}

function buildCondition(cx: AstBuilder, node: NodeId): Condition {
  const { tree } = cx;
  if (tree.label(node) === "pattern_test") {
    const pattern = buildPattern(cx, tree.child(node, 1));
    return { kind: "patternTest", ...tree.span(node), pattern, value: buildExpression(cx, tree.child(node, 3)) };
  }
  if (tree.label(node) !== "unwrap") return buildExpression(cx, node);
  const binder = buildBinder(cx, tree.child(node, 1));
  return { kind: "unwrap", ...tree.span(node), binder, value: buildExpression(cx, tree.child(node, 3)) };
}

/** Flattens a chain of `else if`. `rest` is what follows the last `else`. */
export function buildBranches<Body>(
  cx: AstBuilder,
  node: NodeId,
  build: Build<Body>,
): { branches: Branch<Body>[]; rest: NodeId } {
  const { tree } = cx;
  const branches: Branch<Body>[] = [];
  let rest = node;
  for (; rest !== ABSENT && tree.label(rest) === tree.label(node); rest = tree.child(rest, 5)) {
    branches.push({ condition: buildCondition(cx, tree.child(rest, 1)), body: build(cx, tree.child(rest, 3)) });
  }
  return { branches, rest };
}

export function buildArms<Body>(cx: AstBuilder, match: NodeId, build: Build<Body>): Arm<Body>[] {
  const { tree } = cx;
  return tree.elements(tree.child(match, 4)).map((arm) => {
    const { file, start, end } = tree.span(arm);
    const patterns = cx.list(tree.child(arm, 0), buildPattern);
    const guard = cx.optional(tree.child(tree.child(arm, 1), 1), buildExpression);
    return { file, start, end, patterns, guard, body: build(cx, tree.child(arm, 3)) };
  });
}

/** `static if`, `static match` and `static for`. They run in the compiler, which checks only the code that they choose. */
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { admitCopy } from "../declarations/limits.js";
import { allOf, invalid, nothing, statements, truth } from "../model/build.js";
import { fold, foldValue } from "../model/constants.js";
import type { Branch, Expression, Loop } from "../model/tree.js";
import { BOOL, INVALID, quoted } from "../model/type.js";
import { descendants } from "../model/walk.js";
import type { Context } from "../state/context.js";
import { checkCondition } from "./conditions.js";
import { checkAs, checkValue } from "./expressions.js";
import { repeat, stop } from "./loops.js";
import { mustCover } from "./match.js";
import { PatternCompiler } from "./patterns.js";
import { reflectedIn } from "./reflection/questions.js";
import { checkBranch, checkStatement, choose } from "./statements.js";

function take(context: Context, branch: ast.Statement): ast.Statement {
  if (!context.checker.isTrial) context.checker.scopes.take(branch);
  return branch;
}

function truthOf(test: Expression): boolean | undefined {
  const value = fold(test);
  return value?.kind === "integer" ? value.value === 1n : undefined;
}

/** After an error nothing tells which code is meant, or whether that returns a value. */
function skip(context: Context, span: Span): Expression {
  if (context.returns) context.returns.mayBeVoid = false;
  return invalid(span);
}

function refuse(context: Context, value: Expression, span: Span, role: string): Expression {
  const skipped = skip(context, span);
  if (descendants(value).some(({ type }) => type === INVALID)) return skipped;
  return context.error(span, `${role} must be a constant`, {
    hints: [
      "that is made of literals, `const`s, `defined(…)`, `os.target` and the answers of `reflect`, with no other call",
    ],
  });
}

/** The first condition must be constant. That of an `else if` may be, and is otherwise tested at run time. */
export function checkStaticIf(context: Context, node: ast.StatementOf<"if">): Expression {
  context.checker.staticCount++;
  const branches: Branch[] = [];
  for (const [index, { condition, body }] of node.branches.entries()) {
    const checked = checkCondition(context, condition);
    const holds = truthOf(checked.test);
    if (holds === false) continue;
    if (holds === undefined && index === 0)
      return refuse(context, checked.test, condition, "the condition of a `static if`");
    const branch = checkBranch(context, checked, take(context, body));
    if (holds) return choose(branches, branch.body, node);
    branches.push(branch);
  }
  return choose(
    branches,
    node.otherwise ? checkStatement(context, take(context, node.otherwise)) : nothing(node),
    node,
  );
}

export function checkStaticMatch(context: Context, node: ast.StatementOf<"match">): Expression {
  context.checker.staticCount++;
  const value = checkValue(context, node.subject, undefined);
  const subject = foldValue(value);
  if (!subject) return refuse(context, value, node.subject, "the subject of a `static match`");
  for (const { patterns, guard, body } of node.arms) {
    for (const pattern of patterns) {
      const compiler = new PatternCompiler(context, undefined, patterns.length > 1, new Map());
      compiler.compile(pattern, subject);
      const fits = compiler.isFaulty ? invalid(pattern) : (allOf(compiler.tests) ?? truth(true, pattern));
      const test = guard && truthOf(fits) ? checkGuard(context, guard, compiler.bindings) : fits;
      const holds = truthOf(test);
      if (holds === undefined) return refuse(context, test, test.span, "each test of a `static match`");
      if (holds) return checkBranch(context, { test, bindings: compiler.bindings }, take(context, body)).body;
    }
  }
  if (!mustCover(subject.type)) return nothing(node);
  return context.error(node.subject, `no arm of this \`static match\` fits this ${quoted(subject.type)}`, {
    hints: ["add an arm for it, or a last arm `_`"],
  });
}

/** The pattern's names are constants in the guard, though the arm may assign them. */
function checkGuard(context: Context, guard: ast.Expression, bindings: readonly Expression[]): Expression {
  const bound = bindings.filter((each) => each.kind === "let");
  for (const { variable, value } of bound) variable.constant = foldValue(value);
  const test = checkAs(context, guard, BOOL);
  const known = fold(test) ?? test;
  for (const { variable } of bound) variable.constant = undefined;
  return known;
}

/** Checks the body once for each field or variant. */
export function checkStaticFor(context: Context, node: ast.StatementOf<"forEach">): Expression {
  context.checker.staticCount++;
  const [binder, second] = node.binders;
  const items =
    binder.isTuple || second
      ? void context.error(second ?? binder, "a `static for` takes one name", { hints: ["its `.index` counts from 0"] })
      : reflectedIn(context, node.sequence);
  if (!items) return skip(context, node);
  const variable = context.symbolOf(binder.names[0]);
  const outer = context.loop;
  const loop: Loop = { hasBreak: false };
  const declared = new Set(context.variables.keys());
  const copies: Expression[] = [];
  for (const [index, item] of items.entries()) {
    if (!admitCopy(context, node.sequence)) break;
    const copy: Loop = { hasBreak: false };
    context.loop = { label: node.label && context.symbolOf(node.label), loop, copy, outer };
    context.copies.set(node, index);
    context.checker.agreement.enter(node, index);
    if (variable) context.reflected.set(variable, item);
    copies.push(once(copy, checkStatement(context, take(context, node.body))));
    // Whether a pattern or an `or` declares a name may differ from one copy to the next.
    for (const symbol of context.variables.keys()) if (!declared.has(symbol)) context.variables.delete(symbol);
  }
  context.copies.delete(node);
  context.loop = outer;
  return once(loop, statements(copies, node));
}

/** Gives the `break`s in the code, if it has any, a loop to leave. */
function once(loop: Loop, code: Expression): Expression {
  const { span } = code;
  return loop.hasBreak ? repeat(loop, statements([code, stop(loop, span)], span), nothing(span), span) : code;
}

/** `match`, as a statement and as an expression. */

import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { enumStyle } from "../declarations/records.js";
import { allOf, apply, eitherEnding, nothing, sequence, statements } from "../model/build.js";
import type { Arm, Expression, Row } from "../model/tree.js";
import { BOOL, INT, INVALID, type Type } from "../model/type.js";
import { checkCoverage, MAX_MISSING, type Shape } from "../rules/coverage.js";
import type { Context } from "../state/context.js";
import { checkAlike } from "./common-type.js";
import { checkAs, checkValue } from "./expressions.js";
import { PatternCompiler } from "./patterns.js";
import { checkStatement } from "./statements.js";

type MatchNode = ast.StatementOf<"match"> | ast.ExpressionOf<"matchExpression">;

interface Compiled {
  /** The steps that evaluate the subject. */
  readonly steps: Expression[];
  readonly key: Expression | undefined;
  readonly rows: Row[];
  /** For each arm. */
  readonly heads: Omit<Arm, "body">[];
  readonly coversAll: boolean;
}

export function checkMatchStatement(context: Context, node: ast.StatementOf<"match">): Expression {
  const subject = checkValue(context, node.subject, undefined);
  const { steps, key, rows, heads, coversAll } = compile(context, node, subject, mustCover(subject.type));
  const arms = node.arms.map(({ body }, index) => ({ ...heads[index], body: checkStatement(context, body) }));
  const otherwise = coversAll ? undefined : nothing(node);
  const type = eitherEnding(otherwise ? [otherwise] : arms.map(({ body }) => body));
  return statements([...steps, { kind: "match", type, span: node, key, rows, arms, otherwise }], node);
}

export function checkMatchExpression(
  context: Context,
  node: ast.ExpressionOf<"matchExpression">,
  expected: Type | undefined,
): Expression {
  const { steps, key, rows, heads } = compile(context, node, checkValue(context, node.subject, undefined), true);
  const { type, values } = checkAlike(
    context,
    node.arms.map(({ body }) => body),
    expected,
    "branches",
  );
  const arms = values.map((body, index) => ({ ...heads[index], body }));
  return sequence(steps, { kind: "match", type, span: node, key, rows, arms, otherwise: undefined });
}

export function mustCover(type: Type): boolean {
  return type === BOOL || type.kind === "enum" || (type.kind === "tuple" && type.parts.every(mustCover));
}

function compile(context: Context, node: MatchNode, value: Expression, isTotal: boolean): Compiled {
  const steps: Expression[] = [];
  const subject = context.hold(value, steps);
  const { type } = subject;
  const isKeyed = type.kind === "integer" || type.kind === "enum";
  const key = enumStyle(context.checker, type) === "union" ? apply("tag", subject, INT) : isKeyed ? subject : undefined;
  const rows: Row[] = [];
  const shapes = new Map<number, Shape>();
  const numbering = new Map<string | Type, bigint>();
  let isFaulty = type === INVALID;
  const heads = node.arms.map(({ patterns, guard }, arm) => {
    const bindings = patterns.flatMap((pattern) => {
      const compiler = new PatternCompiler(context, key && subject, patterns.length > 1, numbering);
      const shape = compiler.compile(pattern, subject);
      if (!compiler.isOpaque && !guard) shapes.set(rows.length, shape);
      rows.push({ key: compiler.key, test: allOf(compiler.tests), arm });
      isFaulty ||= compiler.isFaulty;
      return compiler.bindings;
    });
    return { bindings, guard: guard && checkAs(context, guard, BOOL) };
  });
  const coversAll = isFaulty || reportCoverage(context, node, type, rows, shapes, isTotal);
  return { steps, key, rows, heads, coversAll };
}

/** Reports missing and unreachable arms, and tells whether later code may assume that some arm always runs. */
function reportCoverage(
  context: Context,
  node: MatchNode,
  type: Type,
  rows: readonly Row[],
  shapes: ReadonlyMap<number, Shape>,
  isTotal: boolean,
): boolean {
  const head: Span = { file: node.file, start: node.start, end: node.subject.end };
  const coverage = checkCoverage(context.checker, type, shapes);
  if (!coverage) {
    const hasCatchAll = rows.some(({ key, test, arm }) => key === undefined && !test && !node.arms[arm].guard);
    if (isTotal && !hasCatchAll) {
      context.error(head, "this `match` is too involved to check that it covers every value", {
        hints: ["add a last arm `_`"],
      });
    }
    return isTotal || hasCatchAll;
  }
  const live = new Set(
    rows.filter((_, index) => coverage.reached.has(index) || !shapes.has(index)).map(({ arm }) => arm),
  );
  for (const [index, { patterns }] of node.arms.entries()) {
    if (live.has(index)) continue;
    const span: Span = { file: node.file, start: patterns[0].start, end: patterns[patterns.length - 1].end };
    context.report("warning", span, "this arm can never run", {
      hints: ["no value that it takes gets past the arms above"],
    });
  }
  const missing = [...new Set(coverage.missing)];
  if (isTotal && missing.length > 0) {
    const list =
      missing
        .slice(0, MAX_MISSING)
        .map((pattern) => `\`${pattern}\``)
        .join(", ") + (missing.length > MAX_MISSING ? " and more" : "");
    const isEndless = missing.length === 1 && missing[0] === "_";
    const lacksInnerNone = missing.some((pattern) => /[( ]none\b/.test(pattern));
    context.error(head, `this \`match\` does not cover ${isEndless ? "every value" : list}`, {
      hints: [
        isEndless
          ? "add a last arm `_` for the rest"
          : `add an arm for ${missing.length === 1 ? "it" : "each"}, or a last arm \`_\``,
        node.arms.some(({ guard }) => guard)
          ? "an arm with a guard covers nothing, since the guard may be false"
          : undefined,
        ...(lacksInnerNone ? ["on an option, a name fits only a value, and binds that; it does not fit `none`"] : []),
      ],
    });
  }
  return isTotal || missing.length === 0;
}

/** Which expressions can be changed, and assignments to them. */

import type { Hint } from "../../source/diagnostic.js";
import { type Span, textOf } from "../../source/file.js";
import { fix, remove, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { narrowingAdvice } from "../advice/operators.js";
import { ancestryAt } from "../advice/rewrites.js";
import { hasZero } from "../declarations/constraints.js";
import { apply, assign, conditional, field, nothing, statements } from "../model/build.js";
import type { Expression, Variable } from "../model/tree.js";
import { BOOL, INVALID, isMap, isNamed, isNumber, quoted, STRING, type Type } from "../model/type.js";
import { canConvert } from "../rules/conversions.js";
import type { Context } from "../state/context.js";
import { checkIndex, checkTuple } from "./collections.js";
import { convert, reportMismatch } from "./conversions.js";
import { check, checkAs, checkValue, symbolNamed } from "./expressions.js";
import { covering, reportIdleTry } from "./failures.js";
import { applyOperator } from "./operations.js";
import { checkRight } from "./operators.js";
import { callRuntimeMethod } from "./runtime-calls.js";
import { zeroOf } from "./zero.js";

function isReference(type: Type): boolean {
  return type.kind === "class" || type.kind === "array";
}

/** What `requirePlace` finds: the variable that a change would be to, if any, or why there can be none. */
type Verdict =
  | { readonly isPlace: true; readonly variable?: Variable }
  | {
      readonly isPlace: false;
      readonly refusal?: { readonly subject: string; readonly hint: Hint; readonly declared?: Span };
    };

export function isPlace(context: Context, place: Expression, node: ast.Expression): boolean {
  return classifyPlace(context, place, node).isPlace;
}

/** `action` completes "cannot be …". */
export function requirePlace(context: Context, place: Expression, node: ast.Expression, action: string): boolean {
  const verdict = classifyPlace(context, place, node);
  if (verdict.isPlace && verdict.variable) verdict.variable.isAssigned = true;
  if (verdict.isPlace || !verdict.refusal) return verdict.isPlace;
  const { subject, hint, declared } = verdict.refusal;
  const related = declared ? [{ span: declared, message: "it is declared here" }] : [];
  context.error(node, `${subject} cannot be ${action}`, { hints: [hint], related });
  return false;
}

function refuse(subject: string, hint: Hint, declared?: Span): Verdict {
  return { isPlace: false, refusal: { subject, hint, declared } };
}

function classifyPlace(context: Context, place: Expression, node: ast.Expression): Verdict {
  let root = place;
  let rootNode = node;
  for (; root.kind === "field"; root = root.object) {
    const { type } = root.object;
    if (!context.file.isStd && (type === STRING || type.kind === "array" || isMap(type))) {
      return refuse(
        `the length of ${quoted(type)}`,
        type === STRING ? "a string is immutable; take a slice of it" : "use its methods, such as `clear()`",
      );
    }
    if (isReference(type)) return { isPlace: true };
    if (rootNode.kind === "member") rootNode = rootNode.object;
  }
  if (root.type === INVALID) return { isPlace: false };
  if (root.kind === "element" && root.object.type === STRING) {
    return refuse("a byte of a string", "strings are immutable; `s.bytes()` gives an array that can be changed");
  }
  if (root.kind === "element" || root.kind === "dereference") return { isPlace: true };
  const symbol = symbolNamed(context, rootNode);
  const subject = root === place ? "" : "a field of ";
  if (
    (symbol?.kind === "global" && symbol.definition.isConst) ||
    (symbol?.kind === "local" && symbol.role === "constant")
  ) {
    const isStd = symbol.kind === "global" && symbol.file.isStd;
    return refuse(
      `${subject}the constant \`${symbol.name}\``,
      symbol.kind === "local"
        ? variableAdvice(context, symbol.span)
        : "a constant keeps its value; a variable, declared with `var`, can change",
      isStd ? undefined : symbol.span,
    );
  }
  if (symbol?.kind === "local" && symbol.role === "loop variable") {
    return refuse(
      `${subject}the loop variable \`${symbol.name}\``,
      "copy it, change the element through its index, or count with a variable, as in `for int i = a, i < b, i++:`",
    );
  }
  if (root.kind !== "variable" || root.variable.name === "") {
    if (rootNode.kind === "index") {
      return refuse(`${subject}an element of a map`, "copy it into a variable, change that, and store it back");
    }
    if (rootNode.kind === "slice") return refuse("a slice", "it is a copy; change the elements one by one");
    return refuse("this value", "only variables, fields and elements can; store it in a variable first");
  }
  if (symbol?.kind === "local" && symbol.role === "self" && root.variable.storage !== "reference") {
    return refuse(
      `${subject}\`self\``,
      root.type.kind === "class" ? "assign its fields" : "only a `mut fn` can change `self`",
    );
  }
  return { isPlace: true, variable: root.variable };
}

/**
 * Only for a local constant. A top-level one may have to stay constant: it can be used in patterns, or above its
 * declaration.
 */
function variableAdvice(context: Context, name: Span): Hint {
  const declaration = ancestryAt(context).parentOf(name);
  if (declaration?.kind !== "declaration") return undefined;
  const word = { ...declaration, end: declaration.start + "const".length };
  if (declaration.type) return fix`to make it a variable, remove ${remove(word)}`;
  return fix`declare a variable with ${replace(word, "var")} in place of \`const\``;
}

/**
 * The left side of an assignment. Its references and indexes have been evaluated; only reading and writing are left.
 */
interface Destination {
  readonly type: Type;
  read(): Expression;
  write(value: Expression): Expression;
  /** For an element of a map: its place, with the key added if it was missing. */
  claim?(steps: Expression[]): Expression;
}

function checkDestination(context: Context, node: ast.Expression, steps: Expression[]): Destination {
  if (node.kind === "try") {
    const [target, isInUse] = covering(context, node, () => checkDestination(context, node.operand, steps));
    if (!isInUse && target.type !== INVALID) reportIdleTry(context, node, target.type);
    return target;
  }
  const object = node.kind === "index" ? checkValue(context, node.object, undefined) : undefined;
  if (node.kind === "index" && object && isMap(object.type)) return mapDestination(context, object, node, steps);
  const checked =
    node.kind === "index" && object ? checkIndex(context, object, node) : checkValue(context, node, undefined);
  const place = requirePlace(context, checked, node, "assigned") ? holdOperands(context, checked, steps) : checked;
  return { type: place.type, read: () => place, write: (value) => assign(place, value, node) };
}

function holdOperands(context: Context, place: Expression, steps: Expression[]): Expression {
  if (place.kind === "field") {
    const object = isReference(place.object.type)
      ? context.hold(place.object, steps)
      : holdOperands(context, place.object, steps);
    return { ...place, object };
  }
  if (place.kind === "element") {
    return { ...place, object: context.hold(place.object, steps), index: context.hold(place.index, steps) };
  }
  return place.kind === "dereference" ? { ...place, pointer: context.hold(place.pointer, steps) } : place;
}

function mapDestination(
  context: Context,
  object: Expression,
  node: ast.ExpressionOf<"index">,
  setup: Expression[],
): Destination {
  const [keyType, type] = object.type.parts;
  const map = context.hold(object, setup);
  const key = context.hold(checkAs(context, node.index, keyType), setup);
  const method = (name: string, ...args: Expression[]): Expression =>
    callRuntimeMethod(context, map, name, [key, ...args], node);
  return {
    type,
    read: () => {
      if (!hasZero(type)) return method("at");
      const steps: Expression[] = [];
      const found = context.hold(method("get"), steps);
      const branches = [{ condition: apply("isPresent", found, BOOL), body: apply("content", found, type) }];
      return {
        kind: "block",
        type,
        span: node,
        steps: [...steps, conditional(branches, zeroOf(context, type, node), type, node)],
        isScope: false,
      };
    },
    write: (value) => method("set", value),
    claim: (steps) => ({
      kind: "dereference",
      type,
      span: node,
      pointer: context.hold(method("slot", zeroOf(context, type, node)), steps),
    }),
  };
}

/** Whether it runs no code that could look at a map, change it, or leave. */
function hasNoSideEffects(value: Expression): boolean {
  if (value.kind === "field") return hasNoSideEffects(value.object);
  if (value.kind === "convert" || value.kind === "unary") return hasNoSideEffects(value.operand);
  if (value.kind === "element") return hasNoSideEffects(value.object) && hasNoSideEffects(value.index);
  if (value.kind === "arithmetic") return hasNoSideEffects(value.left) && hasNoSideEffects(value.right);
  return value.kind === "integer" || value.kind === "float" || value.kind === "variable";
}

export function checkAssignment(context: Context, node: ast.Assignment): Expression {
  const steps: Expression[] = [];
  const target = checkDestination(context, node.target, steps);
  const { operator } = node;
  const step = node.value.kind === "integer" && /^(\+\+|--)$/.test(textOf(node.value)) ? textOf(node.value) : undefined;
  if (
    step &&
    !isNumber(target.type) &&
    !isNamed(target.type) &&
    target.type.kind !== "pointer" &&
    target.type !== INVALID
  ) {
    context.error(node, `\`${step}\` needs a number, but this is ${quoted(target.type)}`);
  } else if (!operator) {
    steps.push(target.write(checkAs(context, node.value, target.type)));
  } else {
    const current = target.read();
    let right = checkRight(context, operator, current, node.value);
    const combine = (left: Expression): Expression => {
      const result = applyOperator(context, operator, left, right, node);
      if (canConvert(context, result.type, target.type)) return convert(context, result, target.type);
      return reportMismatch(
        context,
        result,
        target.type,
        narrowingAdvice(context, node, target.type, right, target.claim !== undefined),
      );
    };
    if (target.claim && isNumber(target.type) && hasNoSideEffects(right)) {
      // The right side has no side effects, so it can run first, and one look-up serves both the read and the write.
      right = context.hold(right, steps);
      const place = target.claim(steps);
      steps.push(assign(place, combine(place), node));
    } else steps.push(target.write(combine(current)));
  }
  return steps.length === 1 && steps[0].kind === "assign" ? steps[0] : statements([...steps, nothing(node)], node);
}

export function checkMultipleAssignment(context: Context, node: ast.StatementOf<"multipleAssignment">): Expression {
  const steps: Expression[] = [];
  const targets = node.targets.map((target) => checkDestination(context, target, steps));
  const wanted = context.types.tuple(targets.map(({ type }) => type));
  const { values } = node;
  const whole =
    values.length === 1
      ? check(context, values[0], wanted)
      : checkTuple(context, values, node, values.length === targets.length ? wanted : INVALID);
  const count = values.length > 1 ? values.length : whole.type.kind === "tuple" ? whole.type.parts.length : 1;
  if (count !== targets.length && (values.length > 1 || whole.type !== INVALID)) {
    context.error(
      node,
      `there are ${targets.length} places on the left, but ${count} value${count === 1 ? "" : "s"} on the right`,
    );
  } else if (whole.type !== INVALID) {
    const held = context.hold(whole, steps);
    for (const [index, target] of targets.entries()) {
      // One element of a tuple value has no source text. A copy of the span is no AST node, so no hint will rewrite it.
      const span = values.length > 1 ? values[index] : { ...values[0] };
      steps.push(target.write(convert(context, field(held, index, whole.type.parts[index], span), target.type)));
    }
  }
  return statements([...steps, nothing(node)], node);
}

/** What may cross from one task to another, and the mistakes that come from expecting tasks to share memory. */
import type { Span } from "../../source/file.js";
import { blockAdvice } from "../advice/unsafe.js";
import { fieldsOf, innerValues } from "../declarations/records.js";
import type { Expression, TypedFunction, Variable } from "../model/tree.js";
import { isNamed, quoted, type Type, VOID, withoutFailure } from "../model/type.js";
import { descendants } from "../model/walk.js";
import type { Context, TaskUse } from "../state/context.js";

type Start = Required<Pick<TaskUse, "span" | "subject" | "call" | "remedy">>;

/** For a call of a function of `std/` that is marked `@crosses`: it copies its receiver, arguments and result. */
export function checkCrossingCall(context: Context, name: string, call: Expression): void {
  if (call.kind !== "call" || context.file.isStd) return;
  checkCrossing(context, [...call.args.toReversed(), call]);
  if (!call.callee.traits.startsTasks) return;
  const remedy =
    withoutFailure(call.type) === VOID
      ? "keep that state in one task, and send it requests through a `Channel`"
      : "have the function return its part, and combine the results afterwards";
  recordStart(context, { span: call.span, subject: `\`${name}\``, call, remedy }, call.args);
}

/** Records code that starts tasks, and warns of what is assigned by the lambdas among `run`, which run in them. */
export function recordStart(context: Context, start: Start, run: readonly Expression[]): void {
  const warnedOf = new Set(run.flatMap((value) => warnOfLostChanges(context, start, value)));
  context.recordTaskUse({ ...start, warnedOf });
}

export function checkCrossing(context: Context, values: readonly { type: Type; span: Span }[]): void {
  for (const { type, span } of context.isUnsafe ? [] : values) {
    const pointer = pointerShownIn(context, type);
    if (!pointer) continue;
    const subject = pointer === type ? quoted(type) : `${quoted(type)}, which holds a ${quoted(pointer)},`;
    context.error(span, `passing ${subject} between tasks needs an \`unsafe\` block`, {
      hints: ["only the address is copied, so both tasks could use that memory at once", blockAdvice(context, span)],
    });
    return;
  }
}

/** What a closure or an interface value holds does not show, and neither do the private fields of `std/`. */
function pointerShownIn({ checker }: Context, type: Type): Type | undefined {
  const shown = new Set([type]);
  for (const each of shown) {
    if (each.kind === "pointer") return each;
    if (each.kind === "function" || each.kind === "interface") continue;
    const isOpaque = each.kind === "array" || (isNamed(each) && each.symbol.file.isStd);
    const fields =
      each.kind === "class" ? fieldsOf(checker, each).map((field) => field.type) : innerValues(checker, each);
    for (const part of isOpaque ? each.parts : fields) shown.add(part);
  }
  return undefined;
}

/** Warns once for each variable from outside that a lambda assigns, and gives those variables. */
function warnOfLostChanges(context: Context, { span, subject, remedy }: Start, value: Expression): Variable[] {
  const lambda = functionOf(value);
  if (!lambda?.traits.isLambda) return [];
  const warned = new Set<Variable>();
  for (const node of descendants(lambda.body)) {
    const variable = node.kind === "assign" || node.kind === "reference" ? variableUnder(node.place) : undefined;
    if (!variable || variable.owner === lambda || warned.has(variable)) continue;
    warned.add(variable);
    context.report("warning", node.span, `this changes only the task's own copy of \`${variable.name}\``, {
      related: value.kind === "variable" ? [{ span, message: `${subject} runs the lambda in another task` }] : [],
      hints: ["tasks share no memory: each starts with a copy of the globals and of what its lambda captures", remedy],
    });
  }
  return [...warned];
}

/** The function that a value is sure to be. */
export function functionOf(value: Expression): TypedFunction | undefined {
  if (value.kind === "variable") return value.variable.isAssigned ? undefined : value.variable.lambda;
  return value.kind === "closure" ? value.function : undefined;
}

/** The variable that a place is, or is a field of. */
function variableUnder(place: Expression): Variable | undefined {
  if (place.kind === "variable") return place.variable;
  return place.kind === "field" && place.object.type.kind !== "class" ? variableUnder(place.object) : undefined;
}

/**
 * `spawn`. The spawner evaluates the callee and the arguments, a lambda captures them and makes the call, and the runtime
 * copies that lambda to a new task. So whatever crosses is copied as the captures of a closure are.
 */

import type { Hint } from "../../source/diagnostic.js";
import { described, fix, quote, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call as calling, Level, phrase, rewrite, sketch } from "../../syntax/code.js";
import { ancestryAt, rewriting } from "../advice/rewrites.js";
import { waitingAt } from "../advice/tasks.js";
import { lookUpMethod } from "../declarations/embedding.js";
import { admit } from "../declarations/resolve.js";
import { define, invalid, leave, newFunction, nothing, read, sequence, statements } from "../model/build.js";
import type { Expression, ExpressionOf } from "../model/tree.js";
import { builtinName, INVALID, isUnknown, NEVER, type Type, VOID, withoutFailure } from "../model/type.js";
import type { Context } from "../state/context.js";
import { resolveCall } from "./calls.js";
import { checkCrossing, recordStart } from "./crossing.js";
import { checkFallible, checkValue, requireValue, symbolNamed } from "./expressions.js";
import { requireHandled } from "./failures.js";
import { succeed } from "./returns.js";
import { callRuntime } from "./runtime-calls.js";
import { printValues, textOfValue } from "./text.js";

type Call = ExpressionOf<"call" | "callValue" | "callInterface">;

/** What the spawner evaluates, and how the task makes the call from its copies of that. */
interface Spawned {
  readonly operands: readonly Expression[];
  readonly callWith: (operands: readonly Expression[]) => Expression;
}

export function checkSpawn(context: Context, node: ast.ExpressionOf<"spawn">, dropsHandle: boolean): Expression {
  const spawned = checkSpawnedBuiltin(context, node.operand) ?? checkSpawnedCall(context, node);
  if (!spawned) return invalid(node);
  const { operands, callWith } = spawned;
  const call = callWith(operands);
  const lent = operands.filter(({ kind }) => kind === "reference");
  for (const operand of lent) refuseMut(context, call, operand);
  if (lent.length > 0 || operands.some(({ type }) => type === INVALID)) return invalid(node);
  const result = call.type === NEVER ? VOID : withoutFailure(call.type);
  checkCrossing(context, [...operands, { type: result, span: node.operand }]);
  const remedy = "to get a value back, return it, or send it through a `Channel`";
  recordStart(
    context,
    { span: node, subject: "`spawn`", call, remedy },
    call.kind === "callValue" ? [call.callee] : [],
  );

  const lambda = newFunction(`${context.owner.name}.spawn`, node, { isLambda: true, isStd: context.file.isStd });
  const steps: Expression[] = [];
  const captured = operands.map((operand) => {
    const variable = context.temporary(operand.type);
    variable.isShared = true;
    lambda.captures.add(variable);
    steps.push(define(variable, operand, operand.span));
    return read(variable, operand.span);
  });
  lambda.result = admit(context, context.types.fallible(result), node);
  lambda.body = returning(callWith(captured), lambda.result);
  const type = context.types.function([], lambda.result);
  const body: Expression = { kind: "closure", type, span: node, function: lambda };
  const globals = callRuntime(context, "reached_globals", [type], [body], node);
  const start = callRuntime(context, dropsHandle ? "spawn_detached" : "spawn_task", [result], [body, globals], node);
  return sequence(steps, start);
}

function returning(call: Expression, result: Type): Expression {
  if (call.type === result) return leave(call, call.span);
  if (call.type !== VOID && call.type !== NEVER) return leave(succeed(call, result), call.span);
  return statements([call, leave(succeed(nothing(call.span), result), call.span)], call.span);
}

/** Printing and `panic` are no functions, but are called like them. */
function checkSpawnedBuiltin(context: Context, node: ast.Expression): Spawned | undefined {
  if (node.kind !== "call" || node.args.some(({ label, isMut }) => label || isMut)) return undefined;
  const symbol = symbolNamed(context, node.callee);
  if (symbol?.kind !== "builtin") return undefined;
  const { name } = symbol;
  if (name === "defined" || name === "printi" || (name === "panic" && node.args.length !== 1)) return undefined;
  return {
    operands: node.args.map(({ value }) => checkValue(context, value, undefined)),
    callWith: (values) =>
      name === "panic"
        ? callRuntime(context, "panic_with", [], [textOfValue(context, values[0], node)], node)
        : printValues(context, values, name, node),
  };
}

function checkSpawnedCall(context: Context, node: ast.ExpressionOf<"spawn">): Spawned | undefined {
  const { operand } = node;
  if (operand.kind !== "call") {
    const { type } = checkFallible(context, operand, undefined);
    if (type !== INVALID) {
      context.error(operand, "`spawn` must stand before a call", { hints: [callAdvice(context, node, type)] });
    }
    return undefined;
  }
  const value = resolveCall(context, operand, undefined);
  const symbol = symbolNamed(
    context,
    operand.callee.kind === "typeApplication" ? operand.callee.object : operand.callee,
  );
  const isBuiltIn = symbol?.kind === "builtin" || (symbol?.kind === "function" && builtinName(symbol) !== undefined);
  if (value.type === INVALID) return undefined;
  if (!isBuiltIn && symbol?.kind !== "type" && isCall(value)) {
    return { operands: operandsOf(value), callWith: (operands) => withOperands(value, operands) };
  }
  const problem = isBuiltIn ? "is built into the compiler" : "only builds a value";
  context.error(operand, `\`spawn\` needs a function or a method, and ${quote(operand.callee)} ${problem}`, {
    hints: [
      isBuiltIn
        ? fix`put it in a lambda, and call that: ${replace(operand, "(fn => ", operand, ")()")}`
        : fix`remove ${described("`spawn`", rewriting(context, node, operand))}`,
    ],
  });
  return undefined;
}

function callAdvice(context: Context, node: ast.ExpressionOf<"spawn">, type: Type): Hint {
  const { operand } = node;
  if (type.kind !== "function") {
    return "it takes the last call of a chain; to use the task, put parentheses round `spawn` and its call";
  }
  if (type.parameters.length > 0) return `give it its arguments: ${sketch(phrase("spawn ", calling(operand, "…")))}`;
  const code = { level: Level.unary, pieces: ["spawn ", ...calling(operand).pieces] };
  return fix`call it: ${rewrite(ancestryAt(context), node, code)}`;
}

/**
 * Checks the receiver in `f(x).wait()`. After `spawn`, that `wait` was most likely meant for the task, unless the
 * receiver has one itself.
 */
export function checkWaitedCall(context: Context, callee: ast.ExpressionOf<"member">): Expression {
  const { object, name } = callee;
  const ancestry = ancestryAt(context);
  const chain = ancestry.chainAround(callee);
  const spawn = ancestry.parentOf(chain);
  const value = checkFallible(context, object, undefined);
  const type = withoutFailure(value.type);
  if (spawn?.kind !== "spawn" || type === INVALID || isUnknown(type) || lookUpMethod(context, type, name.text)) {
    return requireValue(context, requireHandled(context, value));
  }
  const task = { level: Level.unary, pieces: ["spawn ", object] };
  const change = ancestry.callOf(callee) === chain ? waitingAt(context, spawn, task) : undefined;
  return context.error(name, "`spawn` takes the whole chain after it, so this `wait` is not the task's", {
    hints: [
      fix`to wait for the task, write ${change}` ?? "to wait for the task, put parentheses round `spawn` and its call",
    ],
  });
}

function isCall(value: Expression): value is Call {
  return value.kind === "call" || value.kind === "callValue" || value.kind === "callInterface";
}

function operandsOf(call: Call): readonly Expression[] {
  if (call.kind === "call") return call.args;
  return [call.kind === "callValue" ? call.callee : call.object, ...call.args];
}

function withOperands(call: Call, operands: readonly Expression[]): Call {
  if (call.kind === "call") return { ...call, args: operands };
  const [first, ...args] = operands;
  return call.kind === "callValue" ? { ...call, callee: first, args } : { ...call, object: first, args };
}

function refuseMut(context: Context, call: Expression, operand: Expression): void {
  const isReceiver = call.kind === "call" && operand === call.args[0] && operand.span.start === call.span.start;
  context.error(operand.span, `a task cannot ${isReceiver ? "call a `mut fn`" : "take a `mut` argument"}`, {
    hints: [
      "tasks share no memory, so it would change only its own copy",
      "have it return the new value, and get that with `wait`; or send it through a `Channel`",
    ],
  });
}

/**
 * Notes a task that changes its copy of a variable, where the code that started it goes on to read the original. Each
 * alone is common and fine. Together they are most likely written by someone who expects the two to be one.
 */

import type { Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import { functionOf } from "../bodies/crossing.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { isChannel, VOID, withoutFailure } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { TaskUse } from "../state/context.js";
import { Body, type Change, Changes, type Part } from "./changes.js";

/** Call it only after all bodies are checked. */
export function noteLostChanges(checker: Checker): void {
  const changes = new Changes();
  const bodies = new Map<TypedFunction, Body>();
  const starts = checker.taskUses.filter(({ call }) => call !== undefined);
  for (const start of starts) {
    const { site, owner, span, subject } = start;
    const body = remembered(bodies, owner, () => new Body(owner));
    const done = new Set(start.warnedOf);
    for (const change of changesOfTask(changes, body, start)) {
      const { variable } = change;
      const read = done.has(variable) ? undefined : staleRead(changes, body, change, span, starts);
      if (!read) continue;
      done.add(variable);
      site.report("note", read, `this does not see what the task does to its own copy of \`${variable.name}\``, {
        related: [
          { span, message: `${subject} copies \`${variable.name}\` here` },
          { span: change.span, message: "this changes only the copy" },
        ],
        hints: [`tasks share no memory; ${start.remedy}`],
      });
    }
  }
}

function changesOfTask(changes: Changes, body: Body, { call }: TaskUse): Change[] {
  if (call?.kind !== "call" && call?.kind !== "callValue") return [];
  const operands = call.kind === "call" ? call.args : [call.callee, ...call.args];
  const byFunctions = operands.flatMap((operand) => {
    const known = functionOf(operand);
    return known ? changes.of(known).filter(({ variable }) => variable.owner !== known) : [];
  });
  if (call.kind === "callValue" || call.callee.name.includes(".parallel_map<")) return byFunctions;
  // A task that can hand something back may well use its arguments as scratch space.
  const canAnswer = withoutFailure(call.type) !== VOID || operands.some(({ type }) => isChannel(type));
  const direct = canAnswer
    ? changes.of(call.callee).filter(({ variable }) => variable.storage === "global")
    : changes.at(body, call, false);
  return [...direct, ...byFunctions];
}

/** The first use of the changed part after the task's start, unless the spawner has first changed that part itself. */
function staleRead(changes: Changes, body: Body, change: Part, start: Span, starts: TaskUse[]): Span | undefined {
  const overlaps = (part: Part | undefined): boolean =>
    part?.variable === change.variable &&
    (part.step === undefined || change.step === undefined || part.step === change.step);
  const isLater = ({ span }: Expression): boolean =>
    span.file === start.file && span.start >= start.end && !starts.some((other) => isInside(span, other.span));
  const others = new Set<Expression>();
  let read: Span | undefined;
  for (const node of body.nodes) {
    // A statement such as `xs[0] = 1` mentions the variable before the node that changes it.
    if (read && node.span.start >= read.end) return read;
    const takesResult = isInside(start, node.kind === "assign" ? node.value.span : node.span);
    if (!takesResult && (node.span.file !== start.file || node.span.start < start.end)) continue;
    if (changes.at(body, node, false).some(overlaps) && (takesResult || isLater(node))) return undefined;
    if (node.kind === "field" && !overlaps(body.partOf(node, false))) others.add(node.object);
    const isUse = node.kind === "variable" && node.variable === change.variable && !others.has(node);
    if (isUse && isLater(node)) read ??= node.span;
  }
  return read;
}

function isInside(span: Span, outer: Span): boolean {
  return span.file === outer.file && outer.start <= span.start && span.end <= outer.end;
}

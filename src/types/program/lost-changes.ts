/**
 * Notes a task that changes its copy of a variable, where the code that started it goes on to read the original. Each
 * alone is common and fine. Together they are most likely written by someone who expects the two to be one.
 */

import type { Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import { functionOf } from "../bodies/crossing.js";
import type { Expression, TypedFunction, Variable } from "../model/tree.js";
import { isChannel, VOID, withoutFailure } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { TaskUse } from "../state/context.js";
import { Body, type Change, Changes } from "./changes.js";

/** Call it only after all bodies are checked. */
export function noteLostChanges(checker: Checker): void {
  const changes = new Changes();
  const bodies = new Map<TypedFunction, Body>();
  const usesByBody = new Map<Body, Map<Variable, Use[]>>();
  const starts = checker.taskUses.filter(({ call }) => call !== undefined);
  // A call that starts tasks may itself be spawned, and is then two starts.
  const doneByCall = new Map<Span | undefined, Set<Variable>>();
  for (const start of starts) {
    const { site, owner, span, subject } = start;
    const body = remembered(bodies, owner, () => new Body(owner));
    const done = remembered(doneByCall, start.call?.span, () => new Set<Variable>());
    for (const variable of start.warnedOf ?? []) done.add(variable);
    for (const change of changesOfTask(changes, body, start)) {
      const { variable } = change;
      if (done.has(variable)) continue;
      const hints = [`tasks share no memory; ${start.remedy}`];
      if (servesForGood(start)) {
        done.add(variable);
        site.report("note", change.span, `each task changes only its own copy of \`${variable.name}\``, {
          related: [{ span, message: `${subject} runs this in several tasks, which come and go` }],
          hints,
        });
        continue;
      }
      const uses = remembered(usesByBody, body, () => usesIn(changes, body, starts));
      const read = staleRead(uses.get(variable) ?? [], change, span);
      if (!read) continue;
      done.add(variable);
      site.report("note", read, `this does not see what the task does to its own copy of \`${variable.name}\``, {
        related: [
          { span, message: `${subject} copies \`${variable.name}\` here` },
          { span: change.span, message: "this changes only the copy" },
        ],
        hints,
      });
    }
  }
}

/** The callers of such a function, as of a server, expect its later calls to see what the earlier ones changed. */
function servesForGood({ call }: TaskUse): boolean {
  return call?.kind === "call" && call.callee.traits.startsTasks === true && withoutFailure(call.type) === VOID;
}

function changesOfTask(changes: Changes, body: Body, { call }: TaskUse): Change[] {
  if (call?.kind !== "call" && call?.kind !== "callValue") return [];
  const operands = call.kind === "call" ? call.args : [call.callee, ...call.args];
  const byFunctions = operands.flatMap((operand) => {
    const known = functionOf(operand);
    return known ? changes.of(known).filter(({ variable }) => variable.owner !== known) : [];
  });
  if (call.kind === "callValue" || call.callee.traits.startsTasks) return byFunctions;
  // A task that can hand something back may well use its arguments as scratch space.
  const canAnswer = withoutFailure(call.type) !== VOID || operands.some(({ type }) => isChannel(type));
  const direct = canAnswer
    ? changes.of(call.callee).filter(({ variable }) => variable.storage === "global")
    : changes.at(body, call, false);
  return [...direct, ...byFunctions];
}

/** Where a body reads or changes a part of a variable. */
interface Use {
  readonly span: Span;
  readonly step: number | undefined;
  /** For a change: the code that gives what is put in. */
  readonly source?: Span;
}

/** By variable, with each node before those below it. To pass a variable to another task is not to read it. */
function usesIn(changes: Changes, body: Body, starts: readonly TaskUse[]): Map<Variable, Use[]> {
  const uses = new Map<Variable, Use[]>();
  const steps = new Map<Expression, number>();
  for (const node of body.nodes) {
    const { span } = node;
    const source = node.kind === "assign" ? node.value.span : span;
    for (const { variable, step } of changes.at(body, node, false)) {
      remembered(uses, variable, () => []).push({ span, step, source });
    }
    if (node.kind === "field") steps.set(node.object, node.index);
    if (node.kind !== "variable" || !node.variable.name || starts.some((start) => isInside(span, start.span))) continue;
    remembered(uses, node.variable, () => []).push({ span, step: steps.get(node) });
  }
  return uses;
}

/** The first read of the changed part after the task's start, unless the spawner has first changed that part itself. */
function staleRead(uses: readonly Use[], change: Change, start: Span): Span | undefined {
  let read: Span | undefined;
  for (const { span, step, source } of uses) {
    if (step !== undefined && change.step !== undefined && step !== change.step) continue;
    // A statement such as `xs[0] = 1` mentions the variable before the node that changes it.
    if (read && span.start >= read.end) break;
    const isLater = span.file === start.file && span.start >= start.end;
    if (source && (isLater || isInside(start, source))) return undefined;
    if (isLater) read ??= span;
  }
  return read;
}

function isInside(span: Span, outer: Span): boolean {
  return span.file === outer.file && outer.start <= span.start && span.end <= outer.end;
}

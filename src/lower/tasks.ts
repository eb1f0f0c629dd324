/**
 * What a program with tasks needs beyond any other: a block of data for each task, and for each `spawn` the list of the
 * globals that its code can reach.
 */
import type { Builder } from "../ir/builder.js";
import { word } from "../ir/data.js";
import type { Data, DataPart, Func, Scalar, TaskData } from "../ir/ir.js";
import { remembered } from "../source/remembered.js";
import type { Type } from "../types/model/type.js";
import type { Slot } from "./dispatch.js";
import { shapeOf } from "./shapes.js";
import type { Unit } from "./unit.js";

/** Keeps every offset in a block above zero, which ends the list of the collector's roots. */
const MARKER_BYTES = 16;

export function taskDataOf(unit: Unit): TaskData {
  const marker = (name: string): Data => unit.addData(name, 16, true, [{ kind: "zeros", size: MARKER_BYTES }]);
  unit.taskData ??= {
    start: marker("task data"),
    end: marker("end of task data"),
    mainBlock: unit.addSharedData("task data of the main task", 64, []),
    offsets: new Map(),
  };
  return unit.taskData;
}

type Build = (builder: Builder) => void;

/** A function that C, the kernel or a host calls. They know nothing of task data, so with tasks it finds that first. */
export function wayIn(
  unit: Unit,
  name: string,
  params: readonly Scalar[],
  results: readonly Scalar[],
  build: Build,
): Func {
  if (!unit.hasTasks) return unit.synthesise(name, params, results, build);
  const inner = unit.synthesise(unit.uniqueName(`${name}.inside`), params, results, build);
  inner.inline = "never";
  return unit.synthesise(name, params, results, (builder) => {
    const outer = builder.op("swapTaskData", "i64", ...builder.call(unit.runtime("entering_task_data"), []));
    const values = builder.call(inner, [...builder.params]);
    builder.op("swapTaskData", "i64", outer);
    builder.return(values);
  });
}

export function exportFunction(
  unit: Unit,
  symbol: string,
  params: readonly Scalar[],
  results: readonly Scalar[],
  build: Build,
): Func {
  const func = wayIn(unit, symbol, params, results, build);
  func.linkage = "exported";
  return func;
}

export function forwardTo(target: Func): Build {
  return (builder) => builder.return(builder.call(target, [...builder.params]));
}

/** The code that C or the kernel is given in order to call this function. */
export function codeForOutside(unit: Unit, target: Func): Func {
  if (!unit.hasTasks) return target;
  const name = `${target.name}.outside`;
  return unit.once(name, () => wayIn(unit, unit.uniqueName(name), target.params, target.results, forwardTo(target)));
}

/** An empty list, which `fillReachedGlobals` fills. The task that runs `caller` must pass them on, so it needs them too. */
export function reachedGlobalsOf(unit: Unit, body: Func, caller: Func): Data {
  unit.indirectCalls.note(caller, { kind: "function", func: body });
  return remembered(unit.reachedGlobals, body, () => unit.addData(`globals of ${body.name}`, 8, false, []));
}

/** Adds the globals that have come into reach, and tells whether there were any. Their shapes may need more code. */
export function fillReachedGlobals(unit: Unit): boolean {
  let hasGrown = false;
  const uses = new Map<Func, (Func | Data)[]>();
  for (const [body, list] of unit.reachedGlobals) {
    const globals = globalsReachedFrom(unit, body, uses);
    if (list.parts.length === 2 * (globals.length + 1)) continue;
    const entries = globals.flatMap(([data, type]): DataPart[] => [
      { kind: "address", target: data },
      { kind: "address", target: shapeOf(unit, type) },
    ]);
    list.parts = [...entries, word(0), word(0)];
    hasGrown = true;
  }
  return hasGrown;
}

/**
 * An indirect call may reach any function of its type, wherever the value was made, since that may cross to the task.
 * The runtime itself may run a class's hooks, hash the keys of a map anew, and ask a failure for its message.
 */
function globalsReachedFrom(unit: Unit, body: Func, uses: Map<Func, (Func | Data)[]>): [Data, Type][] {
  const messages = methodsAt(unit, unit.program.errorType, "message");
  const reached = new Set<Func | Data>([body, ...unit.hooks, unit.runtime("hash_maps_again"), ...messages]);
  const globals: [Data, Type][] = [];
  for (const symbol of reached) {
    const type = symbol.kind === "data" ? unit.programGlobals.get(symbol) : undefined;
    if (symbol.kind === "data" && type) globals.push([symbol, type]);
    if (symbol.kind === "data") continue;
    for (const used of remembered(uses, symbol, () => usesOf(unit, symbol))) reached.add(used);
  }
  return globals;
}

function usesOf(unit: Unit, func: Func): (Func | Data)[] {
  // Top-level `defer`s run only in the main task.
  if (func === unit.cleanUp) return [];
  if (func.linkage === "external") return func.isStandard ? [] : unit.callbacks;
  const uses: (Func | Data)[] = [];
  for (const block of func.blocks) {
    for (const { op, aux } of block.values) {
      if (op === "call" || op === "check" || (op === "address" && aux.kind === "data")) uses.push(aux);
    }
  }
  for (const call of unit.indirectCalls.of(func)) {
    if (call.kind === "function") uses.push(call.func);
    else if (call.kind === "method") uses.push(...methodsAt(unit, call.type, call.slot));
    else uses.push(...(unit.closures.get(call.type)?.keys() ?? []));
  }
  return uses;
}

function methodsAt(unit: Unit, type: Type, slot: Slot): (Func | Data)[] {
  const dispatch = unit.dispatches.get(type);
  const index = dispatch?.slots.indexOf(slot) ?? -1;
  return [...(dispatch?.tables.values() ?? [])].flatMap(({ parts }) => {
    const part: DataPart | undefined = parts[index];
    return part?.kind === "address" ? [part.target] : [];
  });
}

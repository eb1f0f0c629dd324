/**
 * Finds how to unwind at each instruction, by a forward data-flow analysis of a function's final code. The passes that
 * place prologues and move or copy blocks thus need to keep no records.
 */

import { alignUp } from "../../source/bytes.js";
import { unreachable } from "../../source/invariant.js";
import type { Instruction, MachineFunction } from "../instruction.js";
import { ADDRESS_SIZE } from "./encoding.js";
import type { Effect, Unwinding } from "./frame-effects.js";

/** Where the caller's value of a register is: so many bytes below the CFA, or nowhere. */
export type Saved = number | "lost";

/** The CFA, or canonical frame address, is what the stack pointer was before the call. */
export interface FrameState {
  /** The CFA less the stack pointer. Within a probing loop, what that will be once the counter is zero. */
  readonly depth: number;
  readonly probing: { readonly counter: number; readonly stride: number } | undefined;
  /** A register that is not here still holds the caller's value. */
  readonly saved: ReadonlyMap<number, Saved>;
}

/** The caller cannot be found, so a backtrace ends here. */
export const OUTERMOST = "outermost";

export type State = FrameState | typeof OUTERMOST;

export function stateOnEntry({ pushesReturnAddress, returnAddress }: Unwinding): FrameState {
  if (!pushesReturnAddress) return { depth: 0, probing: undefined, saved: new Map() };
  return { depth: ADDRESS_SIZE, probing: undefined, saved: new Map([[returnAddress, ADDRESS_SIZE]]) };
}

/** The state before each instruction, or nothing if it cannot be reached. A state that stays is the same object. */
export function frameStates({ code, labelCount }: MachineFunction, unwinding: Unwinding): (State | undefined)[] {
  const labels = new Array<number>(labelCount);
  code.forEach(({ op, a }, index) => {
    if (op === "label" && typeof a === "object" && a.kind === "label") labels[a.id] = index;
  });
  const states = new Array<State | undefined>(code.length).fill(undefined);
  const linking: Effect = { kind: "overwrite", register: unwinding.returnAddress };
  const pending: [number, State][] = [[0, stateOnEntry(unwinding)]];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    let [index, state] = next;
    for (let goesOn = true; goesOn && index < code.length; index++) {
      // An unwinder looks a caller up at its call, which by then has overwritten a link register.
      if (code[index].op === "call" && state !== OUTERMOST) state = apply(linking, state);
      const known = states[index];
      if (known !== undefined) state = merge(known, state);
      if (state === known) break;
      states[index] = state;
      // A call on the new stack never returns.
      goesOn = state !== OUTERMOST || code[index].op !== "call";
      for (const effect of directiveEffects(code, index) ?? unwinding.effectsOf(code, index)) {
        if (effect.kind === "branch") pending.push([labels[effect.target.id], state]);
        goesOn &&= effect.kind !== "stop";
        state = state === OUTERMOST ? state : apply(effect, state);
      }
    }
  }
  return states;
}

/** A jump table is walked like a chain of branches. */
function directiveEffects(code: readonly Instruction[], index: number): Effect[] | undefined {
  const { op, a } = code[index];
  if (op === "label" || op === "align") return [];
  if (op !== "distance" || typeof a !== "object" || a.kind !== "label") return undefined;
  const branch: Effect = { kind: "branch", target: a };
  return code.at(index + 1)?.op === "distance" ? [branch] : [branch, { kind: "stop" }];
}

function apply(effect: Effect, state: FrameState): State {
  const { depth, probing, saved } = state;
  switch (effect.kind) {
    case "grow":
      return { ...state, depth: depth + effect.bytes };
    case "align":
      return { ...state, depth: alignUp(depth, effect.alignment) };
    case "switchStack":
      return OUTERMOST;
    case "store":
      return saved.has(effect.register) ? state : withSaved(state, effect.register, depth - effect.offset);
    case "load":
      if (saved.get(effect.register) === depth - effect.offset) return withSaved(state, effect.register, undefined);
      return apply({ kind: "overwrite", register: effect.register }, state);
    case "overwrite":
      return saved.has(effect.register) ? state : withSaved(state, effect.register, "lost");
    case "startProbing":
      return { ...state, depth: depth + effect.count * effect.stride, probing: effect };
    case "countProbe":
      return probing === undefined ? state : { ...state, depth: depth - probing.stride };
    case "branch":
      return probing === undefined ? state : { ...state, probing: undefined };
    case "stop":
      return state;
    default:
      return unreachable(effect);
  }
}

function withSaved(state: FrameState, register: number, place: Saved | undefined): FrameState {
  const saved = new Map(state.saved);
  if (place === undefined) saved.delete(register);
  else saved.set(register, place);
  return { ...state, saved };
}

/** What holds on both paths. It is `known` itself if that says no more than `other`. */
function merge(known: State, other: State): State {
  if (known === other) return known;
  if (known === OUTERMOST || other === OUTERMOST || known.depth !== other.depth) return OUTERMOST;
  let merged = known;
  for (const register of [...known.saved.keys(), ...other.saved.keys()]) {
    const place = merged.saved.get(register);
    if (place !== "lost" && place !== other.saved.get(register)) merged = withSaved(merged, register, "lost");
  }
  return merged;
}

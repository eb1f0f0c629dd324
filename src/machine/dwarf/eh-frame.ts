/**
 * Unwind tables, in the format of the Linux Standard Base. `.eh_frame` has one common information entry (CIE), and for
 * each function a frame description entry (FDE). `.eh_frame_hdr` is their index, for a binary search by address.
 */

import { alignUp } from "../../source/bytes.js";
import type { MachineProgram } from "../instruction.js";
import type { Architecture } from "../object/architecture.js";
import { Section } from "../object/section.js";
import type { CodeOffsets } from "../object/text.js";
import { ADDRESS_SIZE, OPERATIONS, registerPlus, signed, unsigned, withLength } from "./encoding.js";
import type { Unwinding } from "./frame-effects.js";
import { type FrameState, frameStates, OUTERMOST, type Saved, type State, stateOnEntry } from "./frame-states.js";

const VERSION = 1;
/** Says that the CIE ends in a length and the encoding of the FDEs' addresses. */
const AUGMENTATION = "zR";
/** How a 32-bit field is read: as it is, as a distance from itself, or as one from the start of the index. */
const ENCODINGS = { plain: 0x03, fromField: 0x1b, fromIndex: 0x3b };

/** Call frame instructions. The last three hold an operand below 64 in their low bits. */
const CFI = {
  advance1: 0x02,
  advance4: 0x04,
  restoreExtended: 0x06,
  offsetExtended: 0x05,
  undefined: 0x07,
  defineCfa: 0x0c,
  defineCfaOffset: 0x0e,
  defineCfaExpression: 0x0f,
  advance: 0x40,
  offset: 0x80,
  restore: 0xc0,
};
const INLINE_LIMIT = 64;

export interface UnwindTables {
  readonly frames: Section;
  readonly index: Section;
}

export function writeUnwindTables(
  { functions, entry }: MachineProgram,
  offsets: CodeOffsets,
  { unwinding, relocations: { relative32 } }: Architecture,
): UnwindTables {
  const frames = new Section(".eh_frame", ADDRESS_SIZE);
  writeCommonEntry(frames, unwinding);

  const index = new Section(".eh_frame_hdr", 4);
  index.append([VERSION, ENCODINGS.fromField, ENCODINGS.plain, ENCODINGS.fromIndex]);
  index.refer(relative32, frames);
  index.int32(functions.length);

  functions.forEach((func, at) => {
    const places = offsets[at];
    // Adding a field's own offset makes its distance count from the start of the index.
    index.refer(relative32, func.symbol, index.length);
    index.refer(relative32, frames, frames.length + index.length);
    writeEntry(frames, () => {
      frames.int32(frames.length); // The distance back to the CIE.
      frames.refer(relative32, func.symbol);
      frames.int32(places[func.code.length] - places[0]);
      frames.byte(0); // The length of the augmentation's data.
      writeRows(frames, func.symbol === entry ? [OUTERMOST] : frameStates(func, unwinding), places, unwinding);
    });
  });
  return { frames, index };
}

function writeEntry(out: Section, write: () => void): void {
  withLength(out, () => {
    write();
    out.padTo(alignUp(out.length, ADDRESS_SIZE)); // Zero is the instruction that does nothing.
  });
}

function writeCommonEntry(out: Section, unwinding: Unwinding): void {
  const state = stateOnEntry(unwinding);
  writeEntry(out, () => {
    out.int32(0); // Marks a CIE.
    out.byte(VERSION);
    out.text(AUGMENTATION);
    // The units of advances and of offsets.
    out.append([...unsigned(1), ...signed(-ADDRESS_SIZE)]);
    out.append([unwinding.returnAddress, 1, ENCODINGS.fromField]);
    out.append(defineCfa(state, unwinding));
    for (const [register, place] of state.saved) out.append(defineRegister(register, place));
  });
}

function writeRows(
  out: Section,
  states: readonly (State | undefined)[],
  places: readonly number[],
  unwinding: Unwinding,
): void {
  let current = stateOnEntry(unwinding);
  let [reached, last]: [number, State] = [places[0], current];
  states.forEach((state, index) => {
    if (state === undefined || state === last || places[index] === places[index + 1]) return;
    last = state;
    const next = state === OUTERMOST ? withoutCaller(current, unwinding) : state;
    const changes = changesBetween(current, next, unwinding);
    current = next;
    if (changes.length === 0) return;
    advance(out, places[index] - reached);
    out.append(changes);
    reached = places[index];
  });
}

/** Unwinders stop where the return address is undefined. */
function withoutCaller(state: FrameState, { returnAddress }: Unwinding): FrameState {
  return { ...state, saved: new Map([[returnAddress, "lost"]]) };
}

function advance(out: Section, distance: number): void {
  if (distance === 0) return;
  if (distance < INLINE_LIMIT) out.byte(CFI.advance | distance);
  else if (distance <= 0xff) out.append([CFI.advance1, distance]);
  else {
    out.byte(CFI.advance4);
    out.int32(distance);
  }
}

function changesBetween(from: FrameState, to: FrameState, unwinding: Unwinding): number[] {
  const changes: number[] = [];
  if (from.probing !== undefined || to.probing !== undefined) changes.push(...defineCfa(to, unwinding));
  else if (from.depth !== to.depth) changes.push(CFI.defineCfaOffset, ...unsigned(to.depth));
  for (const register of new Set([...from.saved.keys(), ...to.saved.keys()])) {
    const place = to.saved.get(register);
    if (place !== from.saved.get(register)) changes.push(...defineRegister(register, place));
  }
  return changes;
}

function defineCfa({ depth, probing }: FrameState, { stackPointer }: Unwinding): number[] {
  if (probing === undefined) return [CFI.defineCfa, stackPointer, ...unsigned(depth)];
  const { constant, multiply, subtract } = OPERATIONS;
  const stillToGrow = [...registerPlus(probing.counter, 0), constant, ...unsigned(probing.stride), multiply];
  const expression = [...registerPlus(stackPointer, depth), ...stillToGrow, subtract];
  return [CFI.defineCfaExpression, expression.length, ...expression];
}

function defineRegister(register: number, place: Saved | undefined): number[] {
  if (place === "lost") return [CFI.undefined, register];
  const isInline = register < INLINE_LIMIT;
  if (place === undefined) return isInline ? [CFI.restore | register] : [CFI.restoreExtended, register];
  return [...(isInline ? [CFI.offset | register] : [CFI.offsetExtended, register]), ...unsigned(place / ADDRESS_SIZE)];
}

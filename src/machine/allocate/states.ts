/** Reads what the registers held at the start or the end of a block that the allocator has passed. */
import { present } from "../../source/invariant.js";
import type { MachineBlock, RegisterState } from "../graph.js";
import { BANK_SIZE, bankOf, has, NO_REGISTER, numberOf, type Register } from "../registers.js";
import type { Virtual } from "../steps.js";

export function stateAtExit(block: MachineBlock): RegisterState {
  return present(block.atExit, "registers at the end of a block");
}

export function stateAtEntry(block: MachineBlock): RegisterState {
  return present(block.atEntry, "registers at the start of a block");
}

/** The register must be occupied. */
export function valueIn(state: RegisterState, register: Register): Virtual {
  return state[bankOf(register)].values[numberOf(register)] as Virtual;
}

/** The register that holds the value, or `NO_REGISTER`. A right guess saves the search. */
export function registerIn(state: RegisterState, value: Virtual, guess = NO_REGISTER): Register {
  const { values } = state[value.bank];
  if (guess !== NO_REGISTER && values[numberOf(guess)] === value) return guess;
  const number = values.indexOf(value);
  return number < 0 ? NO_REGISTER : value.bank * BANK_SIZE + number;
}

/** The value must be live there, and not be rematerialised. */
export function isStoredAtExit(block: MachineBlock, value: Virtual): boolean {
  const state = stateAtExit(block);
  const register = registerIn(state, value);
  return register === NO_REGISTER || has(state[value.bank].stored, register);
}

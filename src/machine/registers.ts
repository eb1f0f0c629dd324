/**
 * Registers and sets of them. A machine has two banks of at most 32 registers, so a set within one bank is the bits of
 * one number. Shifts count modulo 32, which makes `1 << register` a register's bit in either bank.
 */

/** 0 to 31 are the general registers, and 32 to 63 those for floats and vectors. */
export type Register = number;
export const NO_REGISTER = -1;

export type Bank = 0 | 1;
export const GENERAL = 0;
export const FLOAT = 1;
export const BANKS: readonly Bank[] = [GENERAL, FLOAT];
export const BANK_SIZE = 32;

/** A bit for each register of one bank. */
export type Mask = number;

/** A mask for each bank. */
export type RegisterSet = readonly [Mask, Mask];
export type MutableRegisterSet = [Mask, Mask];

export const NO_REGISTERS: RegisterSet = [0, 0];

export function bankOf(register: Register): Bank {
  return register < BANK_SIZE ? GENERAL : FLOAT;
}

/** A register's number within its bank. */
export function numberOf(register: Register): number {
  return register & (BANK_SIZE - 1);
}

/** The register must be of the mask's bank, or `NO_REGISTER`. */
export function has(mask: Mask, register: Register): boolean {
  return register >= 0 && (mask & (1 << register)) !== 0;
}

/** The lowest register of a mask, or `NO_REGISTER` if it is empty. */
export function firstOf(mask: Mask, bank: Bank): Register {
  return mask === 0 ? NO_REGISTER : bank * BANK_SIZE + 31 - Math.clz32(mask & -mask);
}

export function withoutFirst(mask: Mask): Mask {
  return mask & (mask - 1);
}

export function countOf(mask: Mask): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest = withoutFirst(rest)) count++;
  return count;
}

export function setOf(...registers: Register[]): MutableRegisterSet {
  const set: MutableRegisterSet = [0, 0];
  for (const register of registers) add(set, register);
  return set;
}

export function copyOf(set: RegisterSet): MutableRegisterSet {
  return [set[GENERAL], set[FLOAT]];
}

export function add(set: MutableRegisterSet, register: Register): void {
  set[bankOf(register)] |= 1 << register;
}

export function addAll(set: MutableRegisterSet, other: RegisterSet): void {
  set[GENERAL] |= other[GENERAL];
  set[FLOAT] |= other[FLOAT];
}

export function contains(set: RegisterSet, register: Register): boolean {
  return has(set[bankOf(register)], register);
}

export function isEmpty(set: RegisterSet): boolean {
  return (set[GENERAL] | set[FLOAT]) === 0;
}

export function overlap(first: RegisterSet, second: RegisterSet): boolean {
  return ((first[GENERAL] & second[GENERAL]) | (first[FLOAT] & second[FLOAT])) !== 0;
}

export function intersection(first: RegisterSet, second: RegisterSet): RegisterSet {
  return [first[GENERAL] & second[GENERAL], first[FLOAT] & second[FLOAT]];
}

export function difference(first: RegisterSet, second: RegisterSet): RegisterSet {
  return [first[GENERAL] & ~second[GENERAL], first[FLOAT] & ~second[FLOAT]];
}

export function membersOf(set: RegisterSet): Register[] {
  const members: Register[] = [];
  for (const bank of BANKS) {
    for (let rest = set[bank]; rest !== 0; rest = withoutFirst(rest)) members.push(firstOf(rest, bank));
  }
  return members;
}

/** The conditions of x86-64, numbered as they are encoded. */

export const CONDITIONS = "o no b ae e ne be a s ns p np l ge le g".split(" ") as readonly string[];

export const BELOW = 2;
export const ABOVE_OR_EQUAL = 3;
export const EQUAL = 4;
export const NOT_EQUAL = 5;
export const BELOW_OR_EQUAL = 6;
export const ABOVE = 7;
export const PARITY = 10;
export const LESS = 12;
export const GREATER_OR_EQUAL = 13;
export const LESS_OR_EQUAL = 14;
export const GREATER = 15;
/** Equality of floats must also test the parity flag, so only a pair of jumps can follow these two. */
export const FLOAT_EQUAL = 16;
export const FLOAT_NOT_EQUAL = 17;

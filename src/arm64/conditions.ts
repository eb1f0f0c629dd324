/** The conditions of ARM64, numbered as they are encoded. */

export const CONDITIONS = "eq ne hs lo mi pl vs vc hi ls ge lt gt le".split(" ") as readonly string[];

export const EQUAL = 0;
export const NOT_EQUAL = 1;
export const HIGHER_OR_SAME = 2;
export const LOWER = 3;
export const MINUS = 4;
export const HIGHER = 8;
export const LOWER_OR_SAME = 9;
export const GREATER_OR_EQUAL = 10;
export const LESS = 11;
export const GREATER = 12;
export const LESS_OR_EQUAL = 13;

const [N, Z, C, V] = [8, 4, 2, 1];

/** By condition, a setting of the flags under which it holds. */
export const FLAGS_THAT_SATISFY: readonly number[] = [Z, 0, C, 0, N, 0, V, 0, C, 0, 0, N, 0, Z];

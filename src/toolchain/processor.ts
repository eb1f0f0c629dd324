/** Finds the level of this machine's processor, for `--cpu native`. */
import { readFileSync } from "node:fs";
import type { X64Level } from "../target.js";

/** Linux's names for the features that each level adds. It lists only those that it has enabled. */
const V2 = ["cx16", "lahf_lm", "popcnt", "pni", "sse4_1", "sse4_2", "ssse3"];
const V3 = ["avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe", "xsave"];

export function levelIn(cpuInfo: string): X64Level {
  const flags = new Set(/^flags\s*:(.*)/m.exec(cpuInfo)?.[1].split(" "));
  if (!V2.every((flag) => flags.has(flag))) return "x86-64";
  return V3.every((flag) => flags.has(flag)) ? "x86-64-v3" : "x86-64-v2";
}

/** Where Linux does not tell, it is the level that every x86-64 has. */
export function nativeLevel(): X64Level {
  try {
    return levelIn(readFileSync("/proc/cpuinfo", "latin1"));
  } catch {
    return "x86-64";
  }
}

/** The families of programs whose output is not known, each a function from a seed. */
import type { Subject } from "./check.js";
import { floatProgram } from "./hazards/floats.js";
import { recursionProgram, startupProgram } from "./hazards/startup.js";
import { decodingProgram, meddlingProgram } from "./hazards/trials.js";
import { kernelProgram } from "./kernels.js";
import { vectorProgram } from "./vectors.js";

export const FAMILIES = {
  kernels: kernelProgram,
  vectors: vectorProgram,
  startup: startupProgram,
  recursion: recursionProgram,
  meddling: meddlingProgram,
  decoding: decodingProgram,
  floats: floatProgram,
} satisfies Record<string, (seed: number) => Subject>;

/** The two forms of a depfile. Ninja refuses what only Make understands, so no one text can do for both. */
import { readFileSync } from "node:fs";

export const DEPFILE_FORMATS = ["make", "plain"] as const;
export type DepfileFormat = (typeof DEPFILE_FORMATS)[number];

/** Programs that only pass a recipe's command on. */
const GO_BETWEEN = /^(\S*\/)?((a|ba|da|k|z)?sh|env|nice|time|timeout|npm exec)[ \0]/;
/** The Makefiles that CMake writes hand the depfile to CMake. */
const MAKE = /^(\S*\/)?g?make\0(?!.*CMakeFiles\/)/s;

/** That of the program which runs us. MAKELEVEL does not tell, since Make hands it on through Ninja too. */
export function defaultFormat(): DepfileFormat {
  try {
    for (let pid = process.ppid; ; ) {
      const commandLine = readFileSync(`/proc/${pid}/cmdline`, "latin1");
      if (!GO_BETWEEN.test(commandLine)) return MAKE.test(commandLine) ? "make" : "plain";
      pid = Number(/^PPid:\s*(\d+)/m.exec(readFileSync(`/proc/${pid}/status`, "latin1"))?.[1]);
    }
  } catch {
    return "plain";
  }
}

/** ELF files from the image of a program, with no assembler or linker. The same program always gives the same bytes. */
export { type ExecutableOptions, writeExecutable } from "./executable.js";
export { writeObject } from "./object.js";

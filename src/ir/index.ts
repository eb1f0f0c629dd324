/** What the IR offers to the driver and to users of the library. */
export type { Module } from "./ir.js";
export { parseModule } from "./parse.js";
export { printModule } from "./print.js";
export { verifyModule } from "./verify.js";

/** What a build asks of the machine: system tools, temporary folders and output files. */
export { withCleanUp, withTemporaryFolder } from "./clean-up.js";
export { causeOf, codeOf, ToolchainError } from "./error.js";
export { checkOutput, type OutputOptions, writeOutput } from "./output.js";
export { assemble, type CLinkOptions, linkStatic, linkWithC, type ToolOptions } from "./tools.js";

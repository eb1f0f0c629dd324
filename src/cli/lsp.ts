/** `ulpc lsp`: serves an editor until it says to stop. */
import { serve } from "../tools/lsp/server.js";
import { driverOptions, type SourceFlags } from "./flags.js";
import { Status } from "./status.js";

export function lsp(flags: SourceFlags): Promise<never> {
  serve(process.stdin, process.stdout, driverOptions(flags));
  // The connection ends the process, with the status that the protocol prescribes, unless its input breaks off.
  process.exitCode = Status.failure;
  return new Promise(() => {});
}

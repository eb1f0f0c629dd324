/** `ulpc lsp`: serves an editor until it says to stop. */
import { serve } from "../tools/lsp/server.js";
import { driverOptions, type SourceFlags } from "./flags.js";

export function lsp(flags: SourceFlags): Promise<never> {
  serve(process.stdin, process.stdout, driverOptions(flags));
  // The connection ends the process, with the status that the protocol prescribes.
  return new Promise(() => {});
}

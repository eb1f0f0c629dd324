/** How each kind of fault ends the command: what it prints, and its exit status. */
import manifest from "../../package.json" with { type: "json" };
import { UnreadableError } from "../source/host.js";
import { ToolchainError } from "../toolchain/error.js";
import { complain, writeErr } from "./io.js";
import { ClosedPipeError, Status, UsageError } from "./status.js";

export function reportFault(error: unknown): number {
  if (error instanceof ClosedPipeError) return Status.closedPipe;
  if (error instanceof UsageError || error instanceof UnreadableError || error instanceof ToolchainError) {
    complain(error.message);
    if (error instanceof ToolchainError && error.toolOutput) writeErr(`${error.toolOutput}\n`);
    return error instanceof UsageError ? Status.usage : Status.failure;
  }
  const fault = error instanceof Error ? error : new Error(String(error));
  writeErr(
    `ulpc: internal error: ${fault.message}\n` +
      `This is a bug in ulpc ${manifest.version}, not in your program. Please report it, with the source, the command\n` +
      "and what the command prints with ULPC_TRACE=1 in its environment.\n",
  );
  if (process.env.ULPC_TRACE) writeErr(`${fault.stack}\n`);
  return Status.internalError;
}

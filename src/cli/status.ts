/** How `ulpc` ends. `ulpc run` ends as its program does. */
export const Status = {
  success: 0,
  /** A faulty program, a failed test, or a file or tool that cannot be had. */
  failure: 1,
  usage: 2,
  /** A bug in ulpc: EX_SOFTWARE of sysexits.h. */
  internalError: 70,
  /** What a shell reports for a command that SIGPIPE ended. */
  closedPipe: 141,
} as const;

/** The flags make no sense together. */
export class UsageError extends Error {}

/** Nobody reads our standard output any more. */
export class ClosedPipeError extends Error {}

/** Faults of the machine that we run on, as opposed to faults of the program or of the compiler. */
import { getSystemErrorMap } from "node:util";

/** The message is one line for the user, which names the file or tool and the cause. */
export class ToolchainError extends Error {
  constructor(
    message: string,
    /** All that a failing tool printed, when that is more than the message holds. */
    readonly toolOutput?: string,
  ) {
    super(message);
  }
}

/** The system's name for a failure, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** Whether a pipe's other end has gone. Windows has two names for that, and fails a read too. */
export function isClosedPipe(error: unknown): boolean {
  return codeOf(error) === "EPIPE" || codeOf(error) === "EOF";
}

/** The system's words for a failure, such as "no space left on device". */
export function causeOf(error: unknown): string {
  const { errno, message } = error as NodeJS.ErrnoException;
  return getSystemErrorMap().get(errno ?? 0)?.[1] ?? message;
}

/** For work that only saves time, so that no trouble with it is an error. */
export function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

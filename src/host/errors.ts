/** How an import fails, or ends the program. */

/** WASI's error numbers, by the codes that Node gives system errors. */
const NUMBERS: Readonly<Record<string, number>> = {
  E2BIG: 1,
  EACCES: 2,
  EADDRINUSE: 3,
  EADDRNOTAVAIL: 4,
  EAFNOSUPPORT: 5,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  ECHILD: 12,
  ECONNABORTED: 13,
  ECONNREFUSED: 14,
  ECONNRESET: 15,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EHOSTUNREACH: 23,
  EINTR: 27,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  EMLINK: 34,
  EMSGSIZE: 35,
  ENAMETOOLONG: 37,
  ENETUNREACH: 40,
  ENFILE: 41,
  ENODEV: 43,
  ENOENT: 44,
  ENOEXEC: 45,
  ENOMEM: 48,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTCONN: 53,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENOTSUP: 58,
  ENXIO: 60,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESPIPE: 70,
  ESRCH: 71,
  ESTALE: 72,
  ETIMEDOUT: 73,
  ETXTBSY: 74,
  EXDEV: 75,
};

export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

export function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/^WebAssembly\.\w+\(\): /, "");
}

export function refuse(code: string): never {
  throw Object.assign(new Error(code), { code });
}

/** An error as the platform layer returns it, which is its number negated. */
export function failure(code: string): number {
  return -(NUMBERS[code] ?? NUMBERS.EIO);
}

/** The `failure` for what one of Node's functions has thrown. Whatever has no code is thrown again. */
export function failureOf(error: unknown): number {
  const code = codeOf(error);
  if (code === undefined) throw error;
  return failure(code);
}

/** Makes a function of the module `ulp`, which returns a count or a `failure`, from one that throws as Node's do. */
export function withFailure<Args extends unknown[]>(call: (...args: Args) => unknown): (...args: Args) => number {
  return (...args) => {
    try {
      return Number(call(...args) ?? 0);
    } catch (error) {
      return failureOf(error);
    }
  };
}

/** Makes a function of WASI, which returns zero or an error number, from one that throws as Node's do. */
export function withErrorNumber<Args extends unknown[]>(call: (...args: Args) => unknown): (...args: Args) => number {
  return (...args) => {
    try {
      call(...args);
      return 0;
    } catch (error) {
      return -failureOf(error);
    }
  };
}

/** Thrown through the module's frames to end it. */
export class Exit {
  constructor(readonly status: number) {}
}

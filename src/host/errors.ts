/** How an import fails, or ends the program. */

/** WASI's error numbers, by the codes that Node gives system errors. */
const NUMBERS: Readonly<Record<string, number>> = {
  EACCES: 2,
  EAGAIN: 6,
  EBADF: 8,
  EBUSY: 10,
  EDQUOT: 19,
  EEXIST: 20,
  EFBIG: 22,
  EINTR: 27,
  EINVAL: 28,
  EIO: 29,
  EISDIR: 31,
  ELOOP: 32,
  EMFILE: 33,
  EMLINK: 34,
  ENAMETOOLONG: 37,
  ENFILE: 41,
  ENODEV: 43,
  ENOENT: 44,
  ENOMEM: 48,
  ENOSPC: 51,
  ENOSYS: 52,
  ENOTDIR: 54,
  ENOTEMPTY: 55,
  ENOTSUP: 58,
  ENXIO: 60,
  EPERM: 63,
  EPIPE: 64,
  EROFS: 69,
  ESTALE: 72,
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

/** Makes a function of WASI, which returns zero or an error number, from one that throws as Node's do. */
export function withErrorNumber<Args extends unknown[]>(call: (...args: Args) => unknown): (...args: Args) => number {
  return (...args) => {
    try {
      call(...args);
      return 0;
    } catch (error) {
      const code = codeOf(error);
      if (code === undefined) throw error;
      return NUMBERS[code] ?? NUMBERS.EIO;
    }
  };
}

/** Thrown through the module's frames to end it. */
export class Exit {
  constructor(readonly status: number) {}
}

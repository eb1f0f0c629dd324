/**
 * Files that can seek. Node has no `lseek`, so the host counts the bytes that pass. Until the first seek a file is read and
 * written at the system's own position, which is all that a pipe or a terminal allows, and from then on at the host's.
 */
import { refuse } from "./errors.js";
import { type Machine, readAt, type Stream, writeAt } from "./streams.js";

export const CURSOR_BYTES = 16;
const FIELDS = { position: 0, hasSought: 8, appends: 9 } as const;
const ORIGINS = { start: 0, current: 1, end: 2 } as const;

/** A file's position, in memory that all threads share. It needs no lock, since one task owns the file at a time. */
export class Cursor {
  readonly #view: DataView;

  constructor(buffer: ArrayBufferLike, offset: number) {
    this.#view = new DataView(buffer, offset, CURSOR_BYTES);
  }

  get position(): number {
    return this.#view.getFloat64(FIELDS.position);
  }

  set position(position: number) {
    this.#view.setFloat64(FIELDS.position, position);
  }

  /** Null while the system's position is the same. */
  get ownPosition(): number | null {
    return this.#view.getUint8(FIELDS.hasSought) ? this.position : null;
  }

  get appends(): boolean {
    return this.#view.getUint8(FIELDS.appends) !== 0;
  }

  reset(appends: boolean): void {
    this.position = 0;
    this.#view.setUint8(FIELDS.hasSought, 0);
    this.#view.setUint8(FIELDS.appends, Number(appends));
  }

  moveTo(position: number): void {
    this.position = position;
    this.#view.setUint8(FIELDS.hasSought, 1);
  }
}

export function fileStream({ fs, isatty }: Machine, file: number, cursor: Cursor): Stream {
  return {
    kind: "stream",
    file,
    read(into) {
      const count = readAt(fs, file, into, cursor.ownPosition);
      cursor.position += count;
      return count;
    },
    write(bytes) {
      const count = writeAt(fs, file, bytes, cursor.appends ? null : cursor.ownPosition);
      cursor.position = cursor.appends ? fs.fstatSync(file).size : cursor.position + count;
      return count;
    },
    seek(offset, origin) {
      const status = fs.fstatSync(file);
      if (status.isFIFO() || status.isSocket()) refuse("ESPIPE");
      // Other devices, such as /dev/null, stay at zero.
      if (status.isCharacterDevice()) return isatty(file) ? refuse("ESPIPE") : 0;
      const base = origin === ORIGINS.start ? 0 : origin === ORIGINS.current ? cursor.position : status.size;
      const position = base + offset;
      if (origin > ORIGINS.end || position < 0 || !Number.isSafeInteger(position)) refuse("EINVAL");
      cursor.moveTo(position);
      return position;
    },
    close: () => fs.closeSync(file),
    isTerminal: () => fs.fstatSync(file).isCharacterDevice() && isatty(file),
  };
}

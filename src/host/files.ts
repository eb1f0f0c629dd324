/**
 * The functions of WASI preview 1 for descriptors and paths, on `node:fs`. This is no sandbox: the program may do what
 * a native one could. Its paths go to the system as they are, so those of Windows work on Windows.
 */
import type { Stats } from "node:fs";
import type { Descriptors, Folder } from "./descriptors.js";
import type { Functions } from "./engine.js";
import { refuse } from "./errors.js";
import type { Guest } from "./guest.js";
import type { FileSystem, Machine } from "./streams.js";

const FILE_TYPES = { unknown: 0, characterDevice: 2, folder: 3, file: 4, link: 7 } as const;
const RIGHTS = {
  read: 1n << 1n,
  write: 1n << 6n,
  seekAndTell: (1n << 2n) | (1n << 5n),
  all: (1n << 29n) - 1n,
} as const;
const OPEN_FLAGS = { create: 1, folder: 2, exclusive: 4, truncate: 8 } as const;
const APPEND = 1;
const FOLLOW_LINKS = 1;
const DIRENT_BYTES = 24;
const OWN_DESCRIPTORS = "/proc/self/fd";

function fileTypeOf(status: Stats | undefined): number {
  if (status?.isFile()) return FILE_TYPES.file;
  if (status?.isDirectory()) return FILE_TYPES.folder;
  if (status?.isSymbolicLink()) return FILE_TYPES.link;
  return status?.isCharacterDevice() ? FILE_TYPES.characterDevice : FILE_TYPES.unknown;
}

type FileFunctions = Functions & { fd_close(descriptor: number): void };

export function fileFunctions(guest: Guest, descriptors: Descriptors): FileFunctions {
  const nameAt = (descriptor: number): string => {
    const entry = descriptors.at(descriptor);
    return (entry.kind === "folder" ? entry.name : undefined) ?? refuse("EBADF");
  };
  const pathAt = (folder: number, address: number, length: number): Buffer =>
    descriptors.pathIn(folder, guest.bytes(address, length));
  const sendStatus = (status: Stats | undefined, address: number): void => {
    const filestat = guest.struct(address, 64);
    filestat.setUint8(16, fileTypeOf(status));
    filestat.setBigUint64(32, BigInt(status?.size ?? 0), true);
  };
  const transfer = (move: (buffer: Uint8Array) => number, iovecs: number, count: number, result: number): void => {
    let total = 0;
    for (const buffer of guest.buffers(iovecs, count)) {
      const moved = buffer.length === 0 ? 0 : move(buffer);
      total += moved;
      if (moved < buffer.length) break;
    }
    guest.setU32(result, total);
  };

  return {
    fd_read: (descriptor: number, iovecs: number, count: number, result: number) =>
      transfer(descriptors.streamAt(descriptor).read, iovecs, count, result),
    fd_write: (descriptor: number, iovecs: number, count: number, result: number) =>
      transfer(descriptors.streamAt(descriptor).write, iovecs, count, result),
    fd_close: (descriptor: number) => descriptors.close(descriptor),
    fd_fdstat_get(descriptor: number, address: number) {
      const entry = descriptors.at(descriptor);
      const fdstat = guest.struct(address, 24);
      const isTerminal = entry.kind === "stream" && entry.isTerminal();
      const type = entry.kind === "folder" ? FILE_TYPES.folder : FILE_TYPES.unknown;
      fdstat.setUint8(0, isTerminal ? FILE_TYPES.characterDevice : type);
      fdstat.setBigUint64(8, isTerminal ? RIGHTS.all - RIGHTS.seekAndTell : RIGHTS.all, true);
      fdstat.setBigUint64(16, RIGHTS.all, true);
    },
    fd_filestat_get(descriptor: number, address: number) {
      const { file } = descriptors.streamAt(descriptor);
      sendStatus(file === undefined ? undefined : descriptors.fs.fstatSync(file), address);
    },
    fd_filestat_set_size(descriptor: number, size: bigint) {
      // Node would take a negative size for zero.
      if (size < 0) refuse("EINVAL");
      if (size > Number.MAX_SAFE_INTEGER) refuse("EFBIG");
      descriptors.fs.ftruncateSync(descriptors.fileAt(descriptor), Number(size));
    },
    fd_seek(descriptor: number, offset: bigint, origin: number, result: number) {
      const position = descriptors.streamAt(descriptor).seek?.(Number(offset), origin) ?? refuse("ESPIPE");
      guest.view(result, 8).setBigUint64(0, BigInt(position), true);
    },
    fd_sync(descriptor: number) {
      const { fs, platform } = descriptors.machine;
      const file = descriptors.fileAt(descriptor);
      // Windows has no way to sync a folder.
      if (platform !== "win32" || !fs.fstatSync(file).isDirectory()) fs.fsyncSync(file);
    },
    fd_prestat_get(descriptor: number, address: number) {
      const { length } = nameAt(descriptor);
      guest.struct(address, 8).setUint32(4, length, true);
    },
    fd_prestat_dir_name: (descriptor: number, address: number, length: number) =>
      new TextEncoder().encodeInto(nameAt(descriptor), guest.bytes(address, length)),
    fd_readdir(descriptor: number, address: number, size: number, cookie: bigint, result: number) {
      const { entries } = descriptors.folderAt(descriptor);
      const buffer = guest.bytes(address, size);
      let filled = 0;
      for (let index = Number(cookie); index < entries.length && filled < size; index++) {
        const record = new Uint8Array(DIRENT_BYTES + entries[index].length);
        const dirent = new DataView(record.buffer);
        dirent.setBigUint64(0, BigInt(index + 1), true);
        dirent.setUint32(16, entries[index].length, true);
        record.set(entries[index], DIRENT_BYTES);
        buffer.set(record.subarray(0, size - filled), filled);
        filled += record.length;
      }
      guest.setU32(result, Math.min(filled, size));
    },
    path_open(
      folder: number,
      lookup: number,
      address: number,
      length: number,
      flags: number,
      rights: bigint,
      _inherited: bigint,
      descriptorFlags: number,
      result: number,
    ) {
      const path = pathAt(folder, address, length);
      const { fs, machine } = descriptors;
      const descriptor =
        flags & OPEN_FLAGS.folder
          ? descriptors.addLocal(lookup & FOLLOW_LINKS ? listFolder(fs, path) : holdFolder(machine, path))
          : descriptors.addFile(openFile(fs, path, flags, rights, descriptorFlags), (descriptorFlags & APPEND) !== 0);
      guest.setU32(result, descriptor);
    },
    path_filestat_get(folder: number, lookup: number, address: number, length: number, result: number) {
      const path = pathAt(folder, address, length);
      sendStatus(lookup & FOLLOW_LINKS ? descriptors.fs.statSync(path) : descriptors.fs.lstatSync(path), result);
    },
    path_unlink_file: (folder: number, address: number, length: number) =>
      descriptors.fs.unlinkSync(pathAt(folder, address, length)),
    path_remove_directory: (folder: number, address: number, length: number) =>
      descriptors.fs.rmdirSync(pathAt(folder, address, length)),
    path_create_directory: (folder: number, address: number, length: number) =>
      descriptors.fs.mkdirSync(pathAt(folder, address, length)),
    path_symlink: (target: number, targetLength: number, folder: number, address: number, length: number) =>
      descriptors.fs.symlinkSync(Buffer.from(guest.bytes(target, targetLength)), pathAt(folder, address, length)),
    path_readlink(folder: number, address: number, length: number, buffer: number, size: number, result: number) {
      const target = descriptors.fs.readlinkSync(pathAt(folder, address, length), "buffer");
      guest.setU32(result, target.copy(guest.bytes(buffer, size)));
    },
    path_rename: (
      folder: number,
      address: number,
      length: number,
      toFolder: number,
      toAddress: number,
      toLength: number,
    ) => descriptors.fs.renameSync(pathAt(folder, address, length), pathAt(toFolder, toAddress, toLength)),
  };
}

function listFolder(fs: FileSystem, path: Buffer): Folder {
  return { kind: "folder", prefix: Buffer.concat([path, Buffer.from("/")]), entries: fs.readdirSync(path, "buffer") };
}

/**
 * Lists a folder that is no link. Node has no `openat`, but on Linux a path can lead through a descriptor. Then it stays
 * short however deep the folder lies, and leads to this folder even if that is swapped for a link.
 */
function holdFolder({ fs, platform }: Machine, path: Buffer): Folder {
  if (platform !== "linux" || !fs.existsSync(OWN_DESCRIPTORS)) {
    return fs.lstatSync(path).isDirectory() ? listFolder(fs, path) : refuse("ENOTDIR");
  }
  const file = fs.openSync(path, fs.constants.O_DIRECTORY | fs.constants.O_NOFOLLOW);
  const close = (): void => fs.closeSync(file);
  try {
    return { ...listFolder(fs, Buffer.from(`${OWN_DESCRIPTORS}/${file}`)), close };
  } catch (error) {
    close();
    throw error;
  }
}

function openFile(fs: FileSystem, path: Buffer, flags: number, rights: bigint, descriptorFlags: number): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND } = fs.constants;
  const access = rights & RIGHTS.write ? (rights & RIGHTS.read ? O_RDWR : O_WRONLY) : O_RDONLY;
  const creation = (flags & OPEN_FLAGS.create ? O_CREAT : 0) | (flags & OPEN_FLAGS.exclusive ? O_EXCL : 0);
  const position = (flags & OPEN_FLAGS.truncate ? O_TRUNC : 0) | (descriptorFlags & APPEND ? O_APPEND : 0);
  return fs.openSync(path, access | creation | position);
}

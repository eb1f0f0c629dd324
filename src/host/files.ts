/**
 * The functions of WASI preview 1 for descriptors and paths, on `node:fs`. This is no sandbox: the program may do what
 * a native one could. Its paths go to the system as they are, so those of Windows work on Windows.
 */
import type { Stats } from "node:fs";
import type { Descriptors, Folder } from "./descriptors.js";
import type { Functions } from "./engine.js";
import { refuse } from "./errors.js";
import type { Guest } from "./guest.js";
import type { FileSystem, Stream } from "./streams.js";

const FILE_TYPES = { unknown: 0, characterDevice: 2, folder: 3, file: 4 } as const;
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

function fileTypeOf(status: Stats | undefined): number {
  if (status?.isFile()) return FILE_TYPES.file;
  if (status?.isDirectory()) return FILE_TYPES.folder;
  return status?.isCharacterDevice() ? FILE_TYPES.characterDevice : FILE_TYPES.unknown;
}

export function fileFunctions(guest: Guest, descriptors: Descriptors): Functions {
  const streamAt = (descriptor: number): Stream => {
    const entry = descriptors.at(descriptor);
    return entry.kind === "stream" ? entry : refuse("EISDIR");
  };
  const folderAt = (descriptor: number): Folder => {
    const entry = descriptors.at(descriptor);
    return entry.kind === "folder" ? entry : refuse("ENOTDIR");
  };
  const nameAt = (descriptor: number): string => {
    const entry = descriptors.at(descriptor);
    return (entry.kind === "folder" ? entry.name : undefined) ?? refuse("EBADF");
  };
  // As bytes, since a name need not be UTF-8.
  const pathAt = (folder: number, address: number, length: number): Buffer => {
    const { prefix } = folderAt(folder);
    return Buffer.concat([prefix, guest.bytes(address, length)]);
  };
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
      transfer(streamAt(descriptor).read, iovecs, count, result),
    fd_write: (descriptor: number, iovecs: number, count: number, result: number) =>
      transfer(streamAt(descriptor).write, iovecs, count, result),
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
    fd_filestat_get: (descriptor: number, address: number) => sendStatus(streamAt(descriptor).status(), address),
    fd_prestat_get(descriptor: number, address: number) {
      const { length } = nameAt(descriptor);
      guest.struct(address, 8).setUint32(4, length, true);
    },
    fd_prestat_dir_name: (descriptor: number, address: number, length: number) =>
      new TextEncoder().encodeInto(nameAt(descriptor), guest.bytes(address, length)),
    fd_readdir(descriptor: number, address: number, size: number, cookie: bigint, result: number) {
      const { entries } = folderAt(descriptor);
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
      _lookup: number,
      address: number,
      length: number,
      flags: number,
      rights: bigint,
      _inherited: bigint,
      descriptorFlags: number,
      result: number,
    ) {
      const path = pathAt(folder, address, length);
      const descriptor =
        flags & OPEN_FLAGS.folder
          ? descriptors.addLocal(listFolder(descriptors.fs, path))
          : descriptors.addFile(openFile(descriptors.fs, path, flags, rights, descriptorFlags));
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

function openFile(fs: FileSystem, path: Buffer, flags: number, rights: bigint, descriptorFlags: number): number {
  const { O_RDONLY, O_WRONLY, O_RDWR, O_CREAT, O_EXCL, O_TRUNC, O_APPEND } = fs.constants;
  const access = rights & RIGHTS.write ? (rights & RIGHTS.read ? O_RDWR : O_WRONLY) : O_RDONLY;
  const creation = (flags & OPEN_FLAGS.create ? O_CREAT : 0) | (flags & OPEN_FLAGS.exclusive ? O_EXCL : 0);
  const position = (flags & OPEN_FLAGS.truncate ? O_TRUNC : 0) | (descriptorFlags & APPEND ? O_APPEND : 0);
  return fs.openSync(path, access | creation | position);
}

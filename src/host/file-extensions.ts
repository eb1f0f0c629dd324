/** The functions for files that WASI lacks. std/platform/wasm/file_extensions.ul is the other side. */
import type { BigIntStats } from "node:fs";
import type { Descriptors } from "./descriptors.js";
import type { Functions } from "./engine.js";
import { refuse, withFailure } from "./errors.js";
import type { Guest } from "./guest.js";

/** As in std/platform/common/types.ul. */
const FILE_KINDS = { file: 0, folder: 1, link: 2, other: 3 } as const;
const DETAILS_BYTES = 48;
const PERMISSION_BITS = 0o7777;
const SECOND = 1_000_000_000n;

function kindOf(status: BigIntStats): number {
  if (status.isFile()) return FILE_KINDS.file;
  if (status.isDirectory()) return FILE_KINDS.folder;
  return status.isSymbolicLink() ? FILE_KINDS.link : FILE_KINDS.other;
}

function writeDetails(details: DataView, status: BigIntStats): void {
  // Before 1970 too, the nanoseconds count upward.
  const nanoseconds = ((status.mtimeNs % SECOND) + SECOND) % SECOND;
  details.setInt32(0, kindOf(status), true);
  details.setInt32(4, Number(status.mode) & PERMISSION_BITS, true);
  const wide = [status.size, (status.mtimeNs - nanoseconds) / SECOND, nanoseconds, status.dev, status.ino];
  for (const [index, value] of wide.entries()) details.setBigInt64(8 + 8 * index, value, true);
}

export function fileExtensions(guest: Guest, descriptors: Descriptors): Functions {
  const pathAt = (folder: number, address: number, length: number): Buffer =>
    descriptors.pathIn(folder, guest.bytes(address, length));

  return {
    path_details: withFailure((folder: number, address: number, length: number, follows: number, result: number) => {
      const examine = follows ? descriptors.fs.statSync : descriptors.fs.lstatSync;
      writeDetails(guest.view(result, DETAILS_BYTES), examine(pathAt(folder, address, length), { bigint: true }));
    }),
    file_details: withFailure((descriptor: number, result: number) => {
      const status = descriptors.fs.fstatSync(descriptors.fileAt(descriptor), { bigint: true });
      writeDetails(guest.view(result, DETAILS_BYTES), status);
    }),
    set_permissions: withFailure((folder: number, address: number, length: number, permissions: number) =>
      descriptors.fs.chmodSync(pathAt(folder, address, length), permissions),
    ),
    create_private: withFailure((folder: number, address: number, length: number) =>
      descriptors.addFile(descriptors.fs.openSync(pathAt(folder, address, length), "wx", 0o600), false),
    ),
    make_private_folder: withFailure((folder: number, address: number, length: number) =>
      descriptors.fs.mkdirSync(pathAt(folder, address, length), 0o700),
    ),
    current_folder: withFailure((buffer: number, size: number) => {
      const { fs, platform } = descriptors.machine;
      // `cwd` remembers a folder that has been moved, and replaces bytes. On Windows `realpath` changes drive letters.
      const path = platform === "win32" ? Buffer.from(process.cwd()) : fs.realpathSync.native(".", "buffer");
      return path.length > size ? refuse("ENAMETOOLONG") : path.copy(guest.bytes(buffer, size));
    }),
  };
}

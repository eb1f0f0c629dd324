/** Finds and reads the file that an `embed` names. */
import { MAX_SOURCE_BYTES } from "../source/decode.js";
import { type Host, isInside, UnreadableError } from "../source/host.js";
import { followed, nameOf, parentOf } from "../source/paths.js";

export interface Refusal {
  readonly problem: string;
  readonly hint?: string;
}

export type EmbeddedFile = { readonly path: string; readonly bytes: Uint8Array } | Refusal;

/** `root` is the folder from which the module of `source` was imported. No path leaves it, not even through a link. */
export function readEmbeddedFile(host: Host, root: string, source: string, written: string): EmbeddedFile {
  if (written === "" || /^\/|^[a-z]:|[\\\0]/i.test(written)) {
    return { problem: "this is no relative path", hint: "start from this file's folder, and put `/` between names" };
  }
  const path = followed(parentOf(source), written);
  const folder = [root, parentOf(source)].find((each) => isInside(host, each, parentOf(source))) ?? root;
  const outside = {
    problem: `${path} is outside ${folder === "." ? "the current folder" : folder}`,
    hint: STAY_INSIDE,
  };
  if (!isInside(host, folder, path)) return outside;
  if (host.listFolder(path, "")) return { problem: `${path} is a folder` };
  // The folder is asked, so that the case of the name counts on every file system.
  const name = nameOf(path);
  if (!host.listFolder(parentOf(path), name)?.includes(name)) return { problem: `there is no file ${path}` };
  try {
    const bytes = host.readFile(path);
    if (!bytes) return { problem: `there is no file ${path}` };
    if (bytes.length <= MAX_SOURCE_BYTES) return { path, bytes };
    return { problem: `${path} is larger than the limit of ${MAX_SOURCE_BYTES >> 20} MiB` };
  } catch (error) {
    if (error instanceof UnreadableError) return { problem: error.message };
    throw error;
  }
}

const STAY_INSIDE = "an embedded file lies in the folder from which its module was imported, or below it";

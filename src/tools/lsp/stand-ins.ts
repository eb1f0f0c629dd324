/** The paths of documents that have no place on disk. */

/** Each gets one below these folders, which do not exist. */
export const UNSAVED = "/<unsaved>/";
export const FOREIGN = "/<foreign>/";

/** Whether it has never been saved, and so has no neighbours yet. */
export function isUnsaved(path: string): boolean {
  return path.includes(UNSAVED);
}

/** Whether it lies where the server cannot look, as an old version behind a `git:` URI does. */
export function isForeign(path: string): boolean {
  return path.includes(FOREIGN);
}

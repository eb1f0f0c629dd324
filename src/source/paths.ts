/** Paths as a `Host` spells them, with `/`. */

/** A drive or a network share. Elsewhere these are ordinary folders, and `..` is right for both. */
const WINDOWS_ROOT = /^([a-z]:\/|\/\/[^/]+\/[^/]+\/?)$/i;

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** With its dot, or empty. */
export function extensionOf(path: string): string {
  return /(?<=[^/])\.[^./]*$/.exec(path)?.[0] ?? "";
}

export function stemOf(path: string): string {
  const name = nameOf(path);
  return name.slice(0, name.length - extensionOf(name).length);
}

export function parentOf(path: string): string {
  if (path === ".") return "..";
  if (nameOf(path) === ".." || nameOf(path) === "." || WINDOWS_ROOT.test(path)) return within(path, "..");
  const slash = path.lastIndexOf("/");
  if (slash < 0) return ".";
  // A root keeps its slash: `C:` alone is the current folder of that drive.
  return path.slice(0, slash).replace(/^([a-z]:)?$/i, "$&/");
}

export function within(folder: string, name: string): string {
  return folder === "." || folder === "" ? name : `${folder.replace(/\/+$/, "")}/${name}`;
}

export function isTestFile(path: string): boolean {
  return path.endsWith("_test.ul");
}

/** Whether it names C source, an object or an archive. */
export function isForLinker(path: string): boolean {
  return /[^/]\.[coa]$/.test(path);
}

export function isAbsolute(path: string): boolean {
  return /^([a-z]:)?\//i.test(path);
}

/** The path that `relative` leads to from a folder. */
export function followed(folder: string, relative: string): string {
  const step = (at: string, name: string): string =>
    name === ".." ? parentOf(at) : name === "." || name === "" ? at : within(at, name);
  return relative.split("/").reduce(step, folder);
}

/** Both are canonical. A path that shares only the root with the folder stays as it is. */
export function relativeTo(folder: string, path: string): string {
  const [from, to] = [folder, path].map((each) => each.replace(/\/$/, "").split("/"));
  let shared = 0;
  while (shared < from.length && from[shared] === to[shared]) shared++;
  if (shared < from.length && shared < (folder.startsWith("//") ? 4 : 2)) return path;
  return [...from.slice(shared).fill(".."), ...to.slice(shared)].join("/") || ".";
}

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

/** Paths as a `Host` spells them, with `/`. */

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
  if (nameOf(path) === ".." || nameOf(path) === ".") return `${path}/..`;
  const slash = path.lastIndexOf("/");
  return slash < 0 ? "." : path.slice(0, slash) || "/";
}

export function within(folder: string, name: string): string {
  return folder === "." || folder === "" ? name : `${folder.replace(/\/+$/, "")}/${name}`;
}

export function isTestFile(path: string): boolean {
  return path.endsWith("_test.ul");
}

/** `ulpc new`: makes a project. It writes nothing if any of its files is there already. */
import { lstatSync, mkdirSync, writeFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { importNameOf } from "../scopes/packages.js";
import { moduleNamesIn } from "../scopes/search.js";
import { parentOf, within } from "../source/paths.js";
import { visible } from "../source/unicode.js";
import { isReserved } from "../syntax/words.js";
import { attempt, causeOf, ToolchainError } from "../toolchain/error.js";
import { fileHost, withSlashes } from "../toolchain/host.js";
import { applicationFiles, libraryFiles } from "../tools/new/templates.js";
import { writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";

export interface NewFlags {
  readonly lib?: boolean;
}

export function newProject(word: string, { lib = false }: NewFlags): number {
  if (word === "") throw new UsageError("a project needs a name");
  const scoped = /^(@[a-z0-9][\w.-]*\/)([^/]+)$/.exec(word);
  const folder = scoped?.[2] ?? withSlashes(word);
  const name = (scoped?.[1] ?? "") + npmNameOf(basename(resolve(folder)));
  if (lib) requireImportable(importNameOf(name));
  const files = Object.entries(lib ? libraryFiles(name) : applicationFiles(name));
  const paths = files.map(([path]) => within(folder, path));
  const taken = paths.find((path) => attempt(() => lstatSync(path)));
  if (taken !== undefined) throw new ToolchainError(`${taken} exists already, so nothing was written`);
  for (const path of paths) making(parentOf(path), (each) => mkdirSync(each, { recursive: true }));
  for (const [index, path] of paths.entries()) making(path, () => writeFileSync(path, files[index][1], { flag: "wx" }));
  const enter =
    resolve(folder) === resolve(".") ? "" : `  cd ${/^[\w./-]+$/.test(folder) ? folder : `"${visible(folder)}"`}\n`;
  writeOut(`made the ${lib ? "library" : "application"} ${name}; try it with\n${enter}  ulpc run\n  ulpc test\n`);
  return Status.success;
}

function making(path: string, make: (path: string) => unknown): void {
  try {
    make(path);
  } catch (error) {
    throw new ToolchainError(`cannot make ${path}: ${causeOf(error)}`);
  }
}

/** npm takes no capitals, and only what is safe in a URL. */
function npmNameOf(folderName: string): string {
  const name = folderName
    .toLowerCase()
    .replace(/[^\w.-]+/g, "-")
    .replace(/^[._-]+|-+$/g, "");
  if (name === "") throw new UsageError(`\`${folderName}\` cannot name a package: use letters from a to z`);
  return name;
}

function requireImportable(name: string): void {
  const problem = /^\d/.test(name)
    ? "starts with a digit"
    : isReserved(name)
      ? "is a keyword"
      : name.endsWith("_test")
        ? "ends as the name of a test file does"
        : moduleNamesIn(fileHost.stdFolder, fileHost).includes(name) && "is the name of a standard module";
  if (problem) throw new UsageError(`a library is imported by its name, and \`${name}\` ${problem}`);
}

/** Fixes to the imports of a file. */
import { along, described, type Fix, fix, replace } from "../source/fix.js";
import { didYouMean } from "../source/suggest.js";
import { ancestryOf } from "../syntax/ancestry.js";
import type { Import, Name, Program } from "../syntax/ast.js";
import type { ModuleFile } from "./modules.js";
import { roleOf } from "./roles.js";
import type { ModuleSymbol } from "./symbols.js";

export function addedImport({ file, items }: Program, name: string): Fix | undefined {
  const start = items[0].kind === "import" ? items[0].start : (/^#!.*\n/.exec(file.text)?.[0].length ?? 0);
  return fix`add ${replace({ file, start, end: start }, `import ${name};\n`)} at the top of the file`;
}

/** The last part of the path is the module's name in the file, so its uses change with it. */
export function respeltImport(program: Program, { path, alias, names }: Import, meant: string): Fix | undefined {
  const ancestry = ancestryOf(program);
  const [first, last] = [path[0], path[path.length - 1]];
  const uses =
    alias || names ? [] : ancestry.occurrences(last.text).filter((name) => roleOf(ancestry, name) === "owner");
  const respelt = replace({ ...first, end: last.end }, { ...first, end: last.start }, meant);
  return fix`did you mean ${along(
    respelt,
    uses.map((use) => replace(use, meant)),
  )}?`;
}

/** A name in the braces of an import is declared by it, so its uses change with it. */
export function respeltName(program: Program, name: Name, meant: string | undefined): Fix | undefined {
  const ancestry = ancestryOf(program);
  if (ancestry.parentOf(name)?.kind !== "import") return didYouMean(name, meant);
  if (meant === undefined || ancestry.occurrences(meant).length > 0) return undefined;
  const isMember = (use: Name): boolean => {
    const parent = ancestry.parentOf(use);
    return parent?.kind === "member" && parent.name === use;
  };
  const uses = ancestry.occurrences(name.text).filter((use) => use !== name && !isMember(use));
  return fix`did you mean ${along(
    replace(name, meant),
    uses.map((use) => replace(use, meant)),
  )}?`;
}

export function quietImport(files: readonly ModuleFile[], { name, span }: ModuleSymbol): Fix | undefined {
  const items = files.flatMap(({ program }) => (program.file === span.file ? program.items : []));
  const item = items.find(({ start, end }) => start <= span.start && span.end <= end);
  if (item?.kind !== "import") return undefined;
  const { end } = item.path[item.path.length - 1];
  const renaming = replace({ file: item.file, start: end, end: item.alias?.end ?? end }, ` as _${name}`);
  return fix`remove it, or import it ${renaming} if only its start-up is wanted`;
}

/** Takes one name out of a selective import. The last name takes the braces with it, and the module still starts. */
export function droppedImport(program: Program, name: Name): Fix | undefined {
  const item = ancestryOf(program).parentOf(name);
  if (item?.kind !== "import" || !item.names) return undefined;
  const { file, names, path } = item;
  const at = names.indexOf(name);
  if (names.length === 1) {
    const last = path[path.length - 1];
    const renaming = replace({ file, start: last.end, end: item.end }, ` as _${last.text};`);
    return fix`remove the line, or end it with ${renaming} if only the module's start-up is wanted`;
  }
  const span = at > 0 ? { ...name, start: names[at - 1].end } : { ...name, end: names[1].start };
  return fix`remove ${described("it", replace(span))} from the list`;
}

/** Which definitions must get the new name together, and where they are used. */
import type { Analysis } from "../analysis.js";
import { byPlace, type Mention, mentionsOf, type Place, placeOf, refersTo } from "../mentions.js";
import type { Programs } from "../programs.js";
import { conformances } from "./conformance.js";

export interface Extent {
  /** The names to change, in order. */
  readonly uses: readonly Mention[];
  /** The names that could stand for one of the definitions, and could stand for something else. */
  readonly ambiguous: readonly Mention[];
}

/** Each program may tie more definitions to the name, and their files bring in more programs. */
export function extentOf(cursor: Place, word: string, programs: Programs, isAlone: boolean): Extent {
  for (;;) {
    const count = programs.all.size;
    const byKey = mentionsOf([word], programs.all);
    const mentions = [...byKey.values()].sort(byPlace);
    // These must keep one name: all that one name stands for, and a method and one that meets it.
    const groups = [
      ...mentions.filter(({ isCertain }) => isCertain).map(({ definitions }) => definitions),
      ...[...programs.all].flatMap((program) => methodPairs(program, word)),
    ];
    const targets = tiedTo(byKey.get(cursor.key)?.definitions.at(0), groups);
    const uses = mentions.filter((mention) => refersTo(mention, targets));
    const ambiguous = mentions.filter(
      (mention) => !refersTo(mention, targets) && mention.definitions.some(({ key }) => targets.has(key)),
    );
    if (!isAlone) programs.seek([cursor, ...uses, ...ambiguous].map(({ path }) => path));
    if (programs.all.size === count) return { uses, ambiguous };
  }
}

/** The keys of all that a chain of groups leads to. */
function tiedTo(first: Place | undefined, groups: readonly (readonly Place[])[]): Set<string> {
  const keys = new Set(first ? [first.key] : []);
  for (let size = 0; size < keys.size; ) {
    size = keys.size;
    for (const group of groups) if (group.some(({ key }) => keys.has(key))) for (const { key } of group) keys.add(key);
  }
  return keys;
}

/** Each method of this name in one of the project's interfaces, with one that meets it. */
function methodPairs(program: Analysis, word: string): Place[][] {
  return conformances(program, [word])
    .filter(({ wanted }) => !wanted.file.isStd)
    .flatMap(({ methods }) => methods.filter(([{ text }]) => text === word))
    .map((pair) => pair.map((name) => placeOf(program, name)));
}

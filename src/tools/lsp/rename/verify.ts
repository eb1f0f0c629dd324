/** Compares a program with what a rename makes of it. */

import { textOf } from "../../../source/file.js";
import { nameOf, parentOf } from "../../../source/paths.js";
import type { Analysis } from "../analysis.js";
import { type Mention, mentionsOf, placeOf } from "../mentions.js";
import { Refusal } from "../refusal.js";
import type { Workspace } from "../workspace.js";
import { type Role, rolesOf } from "./roles.js";

/** `words` are the old name and the new. A name of any other spelling can change its meaning only if one of these does. */
export function requireSameMeaning(
  workspace: Workspace,
  before: Analysis,
  after: Analysis,
  words: readonly string[],
): void {
  if (after.subject.module.files.length < before.subject.module.files.length) {
    const folder = nameOf(parentOf(before.path));
    throw new Refusal(`after this rename, no name would show that the files of \`${folder}\` are one module`);
  }

  const [error] = missingFrom(errorsOf(before), errorsOf(after));
  if (error)
    throw new Refusal(`this rename would cause an error at ${workspace.describe(error.span)}: ${error.message}`);

  const mentions = mentionsOf(words, [after]);
  for (const mention of mentionsOf(words, [before]).values()) {
    const renamed = mentions.get(mention.key);
    if (renamed && meansTheSame(mention, renamed)) continue;
    const where = workspace.describe(mention.span);
    throw new Refusal(`this rename would change what \`${textOf(mention.span)}\` means at ${where}`);
  }

  const [old, fresh] = [rolesOf(before, words), rolesOf(after, words)];
  const refuse = ([role]: readonly Role[], change: string): void => {
    if (role) throw new Refusal(`after this rename, ${role.subject} would ${change} ${role.predicate}`);
  };
  refuse(missingFrom(fresh, old), "no longer");
  refuse(missingFrom(old, fresh), "start to");
}

/** With those in the static branches that are not taken. They are told apart by place, since their messages hold names. */
function errorsOf(analysis: Analysis) {
  const counts = new Map<string, number>();
  const dormant = [...analysis.scopes.staticBranches.values()].flatMap(({ diagnostics }) => diagnostics.all);
  return [...analysis.compilation.diagnostics, ...dormant]
    .filter(({ severity }) => severity === "error")
    .map(({ span, message }) => {
      const { key } = placeOf(analysis, span);
      counts.set(key, (counts.get(key) ?? 0) + 1);
      return { key: `${key} ${counts.get(key)}`, span, message };
    });
}

/** What is open must stay open, but may have other candidates. */
function meansTheSame(before: Mention, after: Mention): boolean {
  if (!before.isCertain || !after.isCertain) return before.isCertain === after.isCertain;
  return (
    before.definitions.length === after.definitions.length &&
    missingFrom(before.definitions, after.definitions).length === 0
  );
}

/** The items that `known` lacks. */
function missingFrom<Item extends { readonly key: string }>(known: readonly Item[], items: readonly Item[]): Item[] {
  const keys = new Set(known.map(({ key }) => key));
  return items.filter(({ key }) => !keys.has(key));
}

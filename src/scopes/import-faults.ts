/** Says why an import finds no module, or may find another than its author meant. */
import type { Diagnostics, Hint } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { fix, quote, replace } from "../source/fix.js";
import { within } from "../source/paths.js";
import { closest } from "../source/suggest.js";
import type { Import } from "../syntax/ast.js";
import { respeltImport } from "./imports.js";
import type { Candidate, Found, Locator } from "./locator.js";
import type { ModuleFile } from "./modules.js";
import { aliasAdvice } from "./packages.js";
import { holdsTests } from "./search.js";

export interface ImportSite {
  readonly locator: Locator;
  readonly diagnostics: Diagnostics;
  readonly file: ModuleFile;
  /** That of the dotted name. */
  readonly span: Span;
  readonly parts: readonly string[];
}

/** Tells of a module that the author of the import may have meant, but that comes later in the search. */
export function noteHidden(
  { locator, diagnostics, file: importer, span, parts }: ImportSite,
  found: Found,
  ownRoot: string | undefined,
): void {
  const candidates = locator.candidatesFor(importer, parts);
  const later = candidates.slice(candidates.findIndex(({ root }) => root === found.root) + 1);
  const hidden = (isMeant: (candidate: Candidate) => boolean): Found | undefined => {
    const other = locator.locate(later.filter(isMeant));
    return other && locator.identify(other) !== locator.identify(found) ? other : undefined;
  };
  const note = (what: string, hint: string): void => {
    const message = `\`${parts.join(".")}\` is ${within(found.root, found.path)} here, which hides ${what}`;
    diagnostics.add({ severity: "note", span, message, hints: [hint] });
  };

  const own = hidden(({ root }) => root === ownRoot);
  const dependency = hidden(({ owner }) => owner !== undefined && owner !== importer.module.package)?.owner;
  if (own && own.owner === found.owner) {
    note(
      `${within(own.root, own.path)} in this file's own folder`,
      "every file seeks its imports beside the entry and then in each -I folder in turn; rename one of the two",
    );
  } else if (dependency) {
    note(`the package \`${dependency.name}\``, "if you meant the package, rename your module");
  } else if (hidden(({ root }) => root === locator.host.stdFolder)) {
    const isOwn = found.owner === undefined || found.owner === importer.module.package;
    note(
      "the standard module",
      `if you meant the standard module, ${isOwn ? "rename yours" : aliasAdvice(found.owner.name)}`,
    );
  }
}

/** Whether two of the packages that a file may import have this name. */
export function reportTwins({ locator, diagnostics, file: { module }, span, parts: [name] }: ImportSite): boolean {
  const named = module.package ? locator.packages.dependenciesNamed(module.package, name) : [];
  const [first, second] = named.filter(({ found }) => typeof found === "object").map(({ npmName }) => npmName);
  if (second === undefined) return false;
  diagnostics.error(span, `\`${name}\` could be the package \`${first}\` or \`${second}\``, {
    hints: [aliasAdvice(second)],
  });
  return true;
}

export function reportMissing({ locator, diagnostics, file, span, parts }: ImportSite, item: Import): void {
  const [prefix, ...rest] = parts;
  const candidates = locator.candidatesFor(file, parts);
  const exists = (other: readonly string[]): boolean =>
    locator.locate(locator.candidatesFor(file, other)) !== undefined;
  const folder = parts.slice(0, -1);
  const near = closest(parts[parts.length - 1], locator.namesBeside(parts, file));
  const path = parts.join("/");
  const owner = file.module.package;
  const places = owner ? `in ${owner.source}, in the package's dependencies` : "beside the entry, in each -I folder";
  const hints: Hint[] = [
    `looked for ${quote(path, ".ul")} and the folder \`${path}\` ${places} and in the standard library`,
  ];
  const ofPackage = owner && locator.packages.whyMissing(owner, parts);
  if (locator.locate(candidates, true)) {
    hints.unshift(
      "the entry's own files cannot be imported: their names are in scope already, and other modules cannot use them",
    );
  } else if (candidates.some((each) => holdsTests(within(each.root, each.path), locator.host))) {
    hints.unshift(`the folder \`${path}\` holds only *_test.ul files, which an import leaves out`);
  } else if (ofPackage) {
    hints.unshift(ofPackage);
  } else if (prefix === "std" && rest.length > 0 && exists(rest)) {
    hints.unshift(fix`a standard module needs no prefix: write ${replace(span, rest.join("."))}`);
  } else if (/^(?:std\/)?(?:thread|threads|threading|sync|asyncio|tasks?|channels?)$/.test(path) && !near) {
    hints.unshift("`spawn`, `Task` and `Channel` are part of the language, and need no import");
  } else if (near) {
    hints.unshift(respeltImport(file.program, item, near));
  } else if (folder.length > 0 && exists(folder)) {
    hints.unshift("a name is taken from a module in braces, as in `import math.{sqrt};`");
  }
  diagnostics.error(span, `there is no module \`${parts.join(".")}\``, { hints });
}

/** A rename is complete and keeps the meaning of every program that it touches, or it is refused with the reason. */
import { type Span, textOf } from "../../../source/file.js";
import { remembered } from "../../../source/remembered.js";
import { isReserved } from "../../../syntax/words.js";
import type { Analysis } from "../analysis.js";
import { placeOf } from "../mentions.js";
import { isLocal, type Occurrence } from "../occurrences.js";
import { Programs } from "../programs.js";
import { Refusal } from "../refusal.js";
import { Search } from "../search.js";
import { isForeign } from "../stand-ins.js";
import type { Workspace } from "../workspace.js";
import { type Extent, extentOf } from "./extent.js";
import { type Hidden, hiddenUse } from "./hidden.js";
import { requireSameMeaning } from "./verify.js";

const WORD = /^[A-Za-z_]\w*$/;

/** The name at this place, unless its own program shows that it cannot be renamed. */
export function renamable(workspace: Workspace, analysis: Analysis, offset: number): Occurrence {
  if (isForeign(analysis.path)) throw new Refusal("this document is not a file of the project");
  const occurrence = analysis.occurrenceAt(offset);
  const word = occurrence ? textOf(occurrence.span) : "";
  if (!occurrence || !WORD.test(word) || analysis.subject.program.isGenerated) {
    throw new Refusal("there is no name here to rename");
  }
  const { symbol, definitions, isCertain } = occurrence;
  if (isCertain && definitions.some(({ file }) => workspace.isStandard(analysis.pathOf(file)))) {
    throw new Refusal(`\`${word}\` is part of the standard library`);
  }
  const owner = analysis.files.find(({ program }) => definitions.some(({ file }) => file === program.file))?.module;
  if (isCertain && owner?.isDependency)
    throw new Refusal(`\`${word}\` is part of the package \`${owner.package?.name}\``);
  if (symbol?.kind === "module" && ![...analysis.subject.imports.keys()].some(({ alias }) => alias === symbol.span)) {
    throw new Refusal(`a module is named after its file: rename that, or import it with \`as\``);
  }
  if (isCertain && definitions.length === 0) throw new Refusal(`\`${word}\` is not defined in this project`);
  return occurrence;
}

/** The places to write `name` in, by path. */
export function renameAt(
  workspace: Workspace,
  analysis: Analysis,
  offset: number,
  name: string,
  maxFolders?: number,
): Map<string, Span[]> {
  const occurrence = renamable(workspace, analysis, offset);
  const isMemberNamedNext = name === "next" && !occurrence.symbol;
  if (!WORD.test(name) || (isReserved(name) && !isMemberNamedNext)) throw new Refusal(`\`${name}\` cannot be a name`);

  const words = [textOf(occurrence.span), name];
  const search = new Search(workspace, analysis.path, maxFolders);
  const requireWholeSearch = (): void => {
    if (!search.isCutShort || isLocal(analysis, occurrence)) return;
    throw new Refusal(`there are more than ${search.maxFolders} folders to search for uses: open a smaller one`);
  };
  requireWholeSearch();
  const programs = new Programs(workspace, search, words, analysis);
  // Another program can matter to a local only by what it means by the new name.
  const isAlone = isLocal(analysis, occurrence) && !search.mentioning(name).some((path) => path !== analysis.path);
  const extent = extentOf(placeOf(analysis, occurrence.span), words[0], programs, isAlone);
  requireWholeSearch();
  requireComplete(workspace, programs, words[0], extent, hiddenUse(analysis, occurrence, programs.all, search, words));

  const spans = new Map<string, Span[]>();
  for (const { path, span } of extent.uses) remembered(spans, path, () => []).push(span);
  const renamed = workspace.rewritten(new Map([...spans].map(([path, places]) => [path, overwritten(places, name)])));
  for (const before of programs.all) {
    const isTouched = before.files.some(({ program }) => spans.has(before.pathOf(program.file)));
    if (isTouched) requireSameMeaning(workspace, before, renamed.analysis(before.path), words);
  }
  return spans;
}

function requireComplete(
  workspace: Workspace,
  programs: Programs,
  word: string,
  { uses, ambiguous }: Extent,
  hidden?: Hidden,
): void {
  const isStatic = ({ file, start }: Span): boolean =>
    [...programs.all]
      .flatMap(({ scopes }) => [...scopes.staticBranches.keys()])
      .some((branch) => branch.file === file && branch.start <= start && start < branch.end);
  const at = ({ span }: { readonly span: Span }): string => `at ${workspace.describe(span)}`;
  if (hidden) {
    throw new Refusal(
      `cannot tell what \`${textOf(hidden.span)}\` means ${at(hidden)} until the error ${at(hidden.error)} is mended: ` +
        hidden.error.message,
    );
  }
  if (uses.length === 0) throw new Refusal(`\`${word}\` is not defined in this project`);
  if (ambiguous.length > 0) {
    const reason = isStatic(ambiguous[0].span)
      ? "that static branch is not taken, so it has no types"
      : "it depends on how the generic is used";
    throw new Refusal(`cannot tell which \`${word}\` is meant ${at(ambiguous[0])}: ${reason}`);
  }
  const shared = uses.find(({ definitions }) => definitions.some(({ path }) => workspace.isStandard(path)));
  if (shared) throw new Refusal(`\`${word}\` ${at(shared)} also stands for a name in the standard library`);
}

/** The spans are of one file, and in order. */
function overwritten(spans: readonly Span[], name: string): string {
  const { text } = spans[0].file;
  const starts = [0, ...spans.map(({ end }) => end)];
  return starts.map((start, index) => text.slice(start, spans.at(index)?.start)).join(name);
}

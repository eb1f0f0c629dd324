/** A function as it stands after a pass, with what that pass changed. */
import type { BlockListing, CodeLine, FunctionHistory, Passes, Version } from "../model.js";

export type Change = "kept" | "added" | "removed";

export interface ChangedLine extends CodeLine {
  readonly change: Change;
}

export interface ChangedBlock {
  readonly label: string;
  readonly change: Change;
  readonly lines: readonly ChangedLine[];
  readonly successors: readonly string[];
  /** Those that it had before the pass. */
  readonly formerSuccessors: readonly string[];
}

export function versionAt({ versions }: FunctionHistory, pass: number): Version | undefined {
  return versions.findLast((version) => version.pass <= pass);
}

export function shownFunctions({ functions }: Passes, pass: number, showsLibrary: boolean): FunctionHistory[] {
  return functions.filter(({ ownFrom }) => showsLibrary || (ownFrom !== undefined && ownFrom <= pass));
}

/** The new list, with what only the old one had put back where it stood. Items are the same if their keys are. */
function merge<T>(before: readonly T[], after: readonly T[], keyOf: (item: T) => unknown): [T, Change][] {
  const [had, has] = [new Set(before.map(keyOf)), new Set(after.map(keyOf))];
  const merged: [T, Change][] = [];
  let old = 0;
  const takeRemoved = (): void => {
    while (old < before.length && !has.has(keyOf(before[old]))) merged.push([before[old++], "removed"]);
  };
  for (const item of after) {
    takeRemoved();
    const isKept = had.has(keyOf(item));
    merged.push([item, isKept ? "kept" : "added"]);
    if (isKept) old++;
  }
  takeRemoved();
  return merged;
}

/** Lowering has nothing before it, so its code counts as kept. */
export function blocksAfter(func: FunctionHistory, pass: number): ChangedBlock[] {
  const before = versionAt(func, Math.max(0, pass - 1))?.blocks ?? [];
  const oldBlocks = new Map<string, BlockListing>(before.map((block) => [block.label, block]));
  return merge(before, versionAt(func, pass)?.blocks ?? [], ({ label }) => label).map(([block, change]) => {
    const { label, successors } = block;
    const now = change === "removed" ? [] : block.lines;
    const old = oldBlocks.get(label);
    const lines = merge(old?.lines ?? [], now, (index) => func.lines[index].text);
    return {
      label,
      change,
      successors: change === "removed" ? [] : successors,
      formerSuccessors: old?.successors ?? [],
      lines: lines.map(([index, how]) => ({ ...func.lines[index], change: how })),
    };
  });
}

export function linesAfter(func: FunctionHistory, pass: number): ChangedLine[] {
  return blocksAfter(func, pass).flatMap(({ lines }) => lines);
}

export function isChanged({ change = "kept" }: { readonly change?: Change }): boolean {
  return change !== "kept";
}

/** What to show of a pass: a change to what is lit, else what is pinned, else any change. */
export function indexToShow(
  lines: readonly { change?: Change }[],
  lit: ReadonlySet<number>,
  isPinned: boolean,
): number | undefined {
  const changedAndLit = [...lit].find((at) => isChanged(lines[at]));
  const [firstLit] = lit;
  const firstChanged = lines.findIndex(isChanged);
  return changedAndLit ?? (isPinned ? firstLit : undefined) ?? (firstChanged < 0 ? undefined : firstChanged);
}

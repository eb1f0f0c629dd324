/** A function as it stands after a pass, with what that pass changed. */
import type { BlockListing, CodeLine, FunctionHistory, Passes, Version } from "../model.js";
import { button, select, setChoices } from "./dom.js";
import type { State } from "./state.js";

export type Change = "kept" | "added" | "removed";

export interface ChangedLine extends CodeLine {
  readonly change: Change;
}

export interface ChangedBlock {
  readonly label: string;
  readonly change: Change;
  readonly lines: readonly ChangedLine[];
  readonly successors: readonly string[];
}

export function versionAt({ versions }: FunctionHistory, pass: number): Version | undefined {
  return versions.findLast((version) => version.pass <= pass);
}

export function shownFunctions(state: State, { functions }: Passes, pass = state.pass.value): FunctionHistory[] {
  return functions.filter(({ ownFrom }) => state.showsLibrary.value || (ownFrom !== undefined && ownFrom <= pass));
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
    const lines = merge(oldBlocks.get(label)?.lines ?? [], now, (index) => func.lines[index].text);
    return { label, change, successors, lines: lines.map(([index, how]) => ({ ...func.lines[index], change: how })) };
  });
}

function tally(functions: readonly FunctionHistory[], pass: number): string {
  const changed = functions.filter(({ versions }) => versions.some((version) => version.pass === pass));
  const lines = changed.flatMap((func) => blocksAfter(func, pass)).flatMap((block) => block.lines);
  const [added, removed] = ["added", "removed"].map((kind) => lines.filter(({ change }) => change === kind).length);
  return added + removed === 0 ? "" : `  +${added} −${removed}`;
}

/** Controls that choose the pass, for all panes. The arrows skip the passes that left the shown functions alone. */
export function passTools(state: State, passes: Passes): HTMLElement[] {
  const goTo = (pass: number): void => {
    state.pass.value = pass;
  };
  const choice = select("Pass", goTo);
  let tallies: string[] = [];
  state.showsLibrary.watch(() => {
    tallies = passes.names.map((_, pass) => tally(shownFunctions(state, passes, pass), pass));
    const captions = passes.names.map((name, pass) => `${pass + 1}. ${name}${tallies[pass]}`);
    setChoices(choice, captions, state.pass.value);
  });
  state.pass.watch((pass) => {
    choice.selectedIndex = pass;
  });
  const move = (by: 1 | -1): void => {
    const last = passes.names.length - 1;
    let pass = state.pass.value + by;
    while (pass > 0 && pass < last && tallies[pass] === "") pass += by;
    goTo(Math.max(0, Math.min(last, pass)));
  };
  return [button("‹", "Previous change", () => move(-1)), choice, button("›", "Next change", () => move(1))];
}

/** The controls that choose the pass, for all panes. */
import { computed } from "@preact/signals-core";
import { button, select, setChoices, toggle } from "./dom.js";
import { litAmong, targetOf } from "./focus.js";
import { type ChangedLine, isChanged, linesAfter, shownFunctions } from "./history.js";
import type { Context } from "./pane.js";

function tally(lines: readonly ChangedLine[]): string {
  const [added, removed] = ["added", "removed"].map((kind) => lines.filter(({ change }) => change === kind).length);
  return added + removed === 0 ? "" : `  +${added} −${removed}`;
}

export function passTools({ state, watch }: Context): HTMLElement[] {
  const functionsAt = (pass: number) => shownFunctions(state.passes.value, pass, state.showsLibrary.value);
  const tallies = computed(() =>
    state.passes.value.names.map((_, pass) => {
      const changed = functionsAt(pass).filter(({ versions }) => versions.some((version) => version.pass === pass));
      return tally(changed.flatMap((func) => linesAfter(func, pass)));
    }),
  );
  const changesPin = (pass: number): boolean => {
    const lines = functionsAt(pass).flatMap((func) => linesAfter(func, pass));
    return [...litAmong(lines, targetOf(state.focus.value))].some((at) => isChanged(lines[at]));
  };
  /** Skips the passes that left the shown functions alone, or with a pin, the pinned piece. */
  const move = (by: 1 | -1): void => {
    const last = tallies.value.length - 1;
    const isStop = (pass: number): boolean =>
      tallies.value[pass] !== "" && (!state.focus.value?.isPinned || changesPin(pass));
    let pass = state.pass.value + by;
    while (pass > 0 && pass < last && !isStop(pass)) pass += by;
    state.goToPass(Math.max(0, Math.min(last, pass)));
  };
  const choice = select("Pass", (pass) => state.goToPass(pass));
  watch(() => {
    const captions = state.passes.value.names.map((name, pass) => `${pass + 1}. ${name}${tallies.value[pass]}`);
    setChoices(choice, captions, state.pass.value);
  });
  return [
    button("‹", () => move(-1), "Previous change"),
    choice,
    button("›", () => move(1), "Next change"),
    toggle("±", state.showsChanges, "Show the changes"),
  ];
}

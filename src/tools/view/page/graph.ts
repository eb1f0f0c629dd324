/** The pane of one function's control-flow graph. It follows the focus, and the changes, from function to function. */
import { computed, untracked } from "@preact/signals-core";
import type { FunctionHistory } from "../model.js";
import { TEXT } from "./address.js";
import { Canvas } from "./canvas.js";
import { select, setChoices } from "./dom.js";
import { type DrawnLine, drawBlocks } from "./drawing.js";
import { type Focus, litAmong, targetOf } from "./focus.js";
import { blocksAfter, type ChangedBlock, indexToShow, isChanged, shownFunctions } from "./history.js";
import type { Content, Context } from "./pane.js";
import type { State } from "./state.js";
import { passTools } from "./stepping.js";

interface Graph {
  readonly func: FunctionHistory;
  readonly blocks: readonly ChangedBlock[];
}

function graphsOf(state: State): Graph[] {
  const pass = state.pass.value;
  const stands = ({ change }: { change: string }): boolean => change !== "removed";
  const plain = (blocks: readonly ChangedBlock[]): ChangedBlock[] =>
    blocks.filter(stands).map((block) => {
      const lines = block.lines.filter(stands).map((line) => ({ ...line, change: "kept" as const }));
      return { ...block, change: "kept", lines };
    });
  return shownFunctions(state.passes.value, pass, state.showsLibrary.value)
    .map((func) => ({
      func,
      blocks: state.showsChanges.value ? blocksAfter(func, pass) : plain(blocksAfter(func, pass)),
    }))
    .filter(({ blocks }) => blocks.length > 0);
}

class GraphPane {
  readonly canvas = new Canvas("Control-flow graph");
  readonly choice: HTMLSelectElement;
  #lines: readonly DrawnLine[] = [];
  /** The line that the keys or a search have come to. */
  #cursor = -1;

  constructor({ state, watch }: Context) {
    const name = state.address.setting("function", "", TEXT);
    const graphs = computed(() => graphsOf(state));
    const allLines = computed(() =>
      graphs.value.flatMap((graph) => graph.blocks.flatMap(({ lines }) => lines.map((line) => ({ ...line, graph })))),
    );
    this.choice = select("Function", (index) => {
      name.value = graphs.value[index].func.name;
    });

    let seen: { focus?: Focus | undefined; graphs?: Graph[]; graph?: Graph | undefined; layouts?: number } = {};
    /** Stays with the function that is shown if that has as much to show as any. */
    const follow = (focus: Focus | undefined, shown: Graph | undefined): Graph | undefined => {
      const [lines, target, isNewPass] = [allLines.value, targetOf(focus), graphs.value !== seen.graphs];
      const lit = litAmong(lines, target);
      const best =
        (isNewPass ? indexToShow(lines, lit, focus?.isPinned ?? false) : undefined) ??
        state.indexToReveal(lines, lit, target);
      if (best === undefined) return shown;
      const isAsGood = (at: number): boolean =>
        (lit.has(at) || !lit.has(best)) && (!isNewPass || isChanged(lines[at]) === isChanged(lines[best]));
      const stays = (lit.has(best) || isNewPass) && lines.some(({ graph }, at) => graph === shown && isAsGood(at));
      return stays ? shown : lines[best].graph;
    };
    watch(() => {
      const [all, focus, layouts, wanted] = [graphs.value, state.focus.value, state.layouts.value, name.value];
      untracked(() => {
        const named = all.find(({ func }) => func.name === wanted);
        const isNewFocus = focus !== seen.focus && focus?.from !== this;
        const graph = (isNewFocus || all !== seen.graphs ? follow(focus, named) : named) ?? all.at(0);
        const isRedrawn = graph !== seen.graph || seen.graphs === undefined;
        if (isRedrawn) this.#draw(state, graph);
        setChoices(
          this.choice,
          all.map(({ func }) => func.name),
          graph === undefined ? -1 : all.indexOf(graph),
        );
        this.#light(state, focus, isRedrawn || layouts !== seen.layouts, isNewFocus);
        seen = { focus, graphs: all, graph, layouts };
        if (graph !== all.at(0) || named !== undefined) name.value = graph?.func.name ?? "";
      });
    });

    this.canvas.body.addEventListener("keydown", (event) => {
      const by = { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (by !== undefined) this.#goTo(Math.max(0, Math.min(this.#lines.length - 1, this.#cursor + by)));
      else if (event.key !== "Enter" && event.key !== " ") return;
      const line = this.#lines[this.#cursor] ?? {};
      if (by === undefined) state.togglePin(line, this);
      else state.moveTo(line, this);
      event.preventDefault();
    });
  }

  search(sought: string): (() => void)[] {
    return this.#lines.flatMap(({ text }, index) =>
      text.toLowerCase().includes(sought) ? [() => this.#goTo(index)] : [],
    );
  }

  #goTo(index: number): void {
    this.#lines[this.#cursor]?.shape.classList.remove("current");
    this.#cursor = index;
    const line = this.#lines.at(index);
    line?.shape.classList.add("current");
    if (line) this.canvas.reveal(line.box);
  }

  #draw(state: State, graph: Graph | undefined): void {
    const { shapes, lines, width, height } = drawBlocks(graph?.blocks ?? []);
    for (const line of lines) {
      line.shape.addEventListener(
        "pointermove",
        ({ pointerType }) => pointerType === "mouse" && state.point(line, this),
      );
      line.shape.addEventListener("click", () => state.togglePin(line, this));
    }
    this.#lines = lines;
    this.#cursor = -1;
    this.canvas.draw(shapes, width, height);
  }

  #light(state: State, focus: Focus | undefined, isAdrift: boolean, isNewFocus: boolean): void {
    const [lines, target] = [this.#lines, targetOf(focus)];
    const lit = litAmong(lines, target);
    for (const [index, { shape }] of lines.entries()) shape.classList.toggle("lit", lit.has(index));
    if (!isAdrift && !isNewFocus) return;
    const change = isAdrift ? indexToShow(lines, lit, focus?.isPinned ?? false) : undefined;
    const line = lines[change ?? state.indexToReveal(lines, lit, target) ?? (isAdrift ? 0 : -1)];
    // The block's label stands above its first line.
    if (line) this.canvas.reveal({ ...line.box, y: line.box.y - 2 * line.box.height, height: 4 * line.box.height });
  }
}

export function graphPane(context: Context): Content {
  const pane = new GraphPane(context);
  pane.canvas.bar.prepend(pane.choice);
  return { body: pane.canvas.frame, tools: passTools(context), search: (text) => pane.search(text) };
}

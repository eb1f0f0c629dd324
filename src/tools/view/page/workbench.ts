/** A bar of the compiler's stages, each of which opens a pane beside the source, and the arrangement of those panes. */
import { computed, effect, type ReadonlySignal, type Signal, signal, untracked } from "@preact/signals-core";
import type { Codec } from "./address.js";
import { button, element, prose } from "./dom.js";
import { Pane, searchAround } from "./pane.js";
import { SIZES, type Sizes, type Split, split } from "./split.js";
import { type Stage, stagesOf } from "./stages.js";
import type { State } from "./state.js";

/** In a narrower window the source stands above one pane. As in style.css. */
const NARROW = 720;
const LEAST_PANE_WIDTH = 290;
const MOST_COLUMNS = 3;

/** Addresses have also named the assembly's pane by its title. */
const OPEN_PANES: Codec<readonly string[] | undefined> = {
  read: (text) => text.split(",").map((id) => (/^(nasm|gnu-as|webassembly)$/.test(id) ? "assembly" : id)),
  write: (ids) => (ids === undefined ? "" : ids.join() || "source"),
};

export interface Plan {
  readonly source: Pane;
  /** It stands below the source, or in a narrow window, takes its turn with the stages. */
  readonly output?: Pane;
  /** The stages to open if the address names none. Where there is room for fewer, the first give way. */
  readonly usual: readonly string[];
}

export class Workbench {
  readonly bar = element("nav", "");
  readonly main = element("main", "");
  readonly #width = signal(innerWidth);
  readonly #isNarrow = computed(() => this.#width.value < NARROW);
  readonly #columns = computed(() => Math.min(MOST_COLUMNS, Math.floor((0.68 * this.#width.value) / LEAST_PANE_WIDTH)));
  readonly #chosen: Signal<readonly string[] | undefined>;
  readonly #sizes: Signal<Sizes>;
  readonly #open: ReadonlySignal<string>;
  readonly #panes = new Map<string, Pane>();

  constructor(
    private readonly state: State,
    private readonly plan: Plan,
  ) {
    this.#chosen = state.address.setting("", undefined, OPEN_PANES);
    this.#sizes = state.address.setting("sizes", {}, SIZES);
    const stages = stagesOf(state);
    // As one text, so that it counts as changed only if it differs.
    this.#open = computed(() => {
      const offered = stages.filter((stage) => stage.isOffered?.() ?? true).map(({ id }) => id);
      if (!this.#isNarrow.value) return offered.filter((id) => this.#wanted.includes(id)).join();
      return this.#wanted.findLast((id) => offered.includes(id) || (id === "output" && plan.output)) ?? "";
    });
    this.bar.ariaLabel = "Stages";
    if (plan.output) this.#addOutput(plan.output);
    for (const stage of stages) this.#addStage(stage);

    addEventListener("resize", () => {
      this.#width.value = innerWidth;
    });
    document.addEventListener("keydown", (event) => {
      if (event.defaultPrevented) return;
      if (event.key === "Escape") state.focus.value = undefined;
      const isFind = event.key === "f" && (event.ctrlKey || event.metaKey);
      if (isFind && (searchAround(document.activeElement) || searchAround(plan.source.frame))) event.preventDefault();
    });
  }

  /** The elements must be in the document by now, since the panes measure themselves. */
  start(): void {
    effect(() => {
      const ids = this.#open.value.split(",");
      const [isNarrow, columns] = [this.#isNarrow.value, this.#columns.value];
      void this.state.address.visits.value;
      untracked(() => {
        const frames = ids.flatMap((id) => this.#panes.get(id)?.frame ?? []);
        this.#rearrange(() => (isNarrow ? this.#stacked(frames) : this.#beside(frames, columns)));
      });
    });
  }

  /** In a wide window the output is always in sight. */
  showOutput(): void {
    if (this.#isNarrow.peek()) this.#chosen.value = ["output"];
  }

  get #wanted(): readonly string[] {
    const { usual, output } = this.plan;
    if (this.#isNarrow.value) return this.#chosen.value ?? (output ? ["output"] : usual.slice(-2, -1));
    return this.#chosen.value ?? usual.slice(-this.#columns.value);
  }

  #addToggle(id: string, pane: Pane): { toggle: HTMLButtonElement; isOpen: ReadonlySignal<boolean> } {
    const isOpen = computed(() => this.#open.value.split(",").includes(id));
    const toggle = button(pane.frame.ariaLabel ?? "", () => {
      const others = this.#isNarrow.value ? [] : this.#wanted.filter((other) => other !== id);
      this.#chosen.value = isOpen.value ? others : [...others, id];
    });
    this.#panes.set(id, pane);
    this.bar.append(toggle);
    effect(() => {
      toggle.ariaPressed = String(isOpen.value);
      if (isOpen.value && this.#isNarrow.value)
        requestAnimationFrame(() => toggle.scrollIntoView({ block: "nearest" }));
    });
    return { toggle, isOpen };
  }

  #addOutput(pane: Pane): void {
    const { toggle } = this.#addToggle("output", pane);
    effect(() => {
      toggle.hidden = !this.#isNarrow.value;
    });
  }

  /** A pane is built when it first has something to show, and rests while it has not. */
  #addStage(stage: Stage): void {
    const pane = new Pane(stage.title());
    const { toggle, isOpen } = this.#addToggle(stage.id, pane);
    const obstacle = computed(() => stage.obstacle());
    const isLive = computed(() => isOpen.value && obstacle.value === undefined);
    const watch = (update: () => void): void => void effect(() => (isLive.value ? update() : undefined));
    effect(() => {
      pane.title = toggle.textContent = stage.title();
      toggle.hidden = !(stage.isOffered?.() ?? true);
      toggle.classList.toggle("unreached", obstacle.value !== undefined);
      pane.notice.replaceChildren(...(obstacle.value === undefined ? [] : prose(obstacle.value)));
      const caption = obstacle.value === undefined ? stage.caption() : "";
      pane.caption.replaceChildren(...(caption === "" ? [] : prose(caption)));
    });
    let isBuilt = false;
    watch(() => {
      if (!isBuilt) untracked(() => pane.fill(stage.build({ state: this.state, watch })));
      isBuilt = true;
    });
  }

  /** An element that is moved forgets how far it was scrolled. */
  #rearrange(arrange: () => HTMLElement): void {
    const scrollers = [...this.main.querySelectorAll(".cm-scroller, .canvas")];
    const offsets = scrollers.map(({ scrollLeft, scrollTop }) => [scrollLeft, scrollTop] as const);
    this.main.replaceChildren(arrange());
    for (const [at, scroller] of scrollers.entries()) scroller.scrollTo(...offsets[at]);
    this.state.layouts.value++;
  }

  #split(parts: Split): HTMLElement {
    return split(parts, this.#sizes, () => this.state.layouts.value++);
  }

  #stacked(frames: readonly HTMLElement[]): HTMLElement {
    return this.#split({
      name: "narrow",
      direction: "column",
      parts: [this.plan.source.frame, ...frames],
      usual: [460, 540],
    });
  }

  /** The stages fill rows of equal length, as nearly as they can. */
  #beside(frames: readonly HTMLElement[], mostColumns: number): HTMLElement {
    const { source, output } = this.plan;
    const parts = output ? [source.frame, output.frame] : [source.frame];
    const left = this.#split({ name: "left", direction: "column", parts, usual: [690, 310] });
    if (frames.length === 0) return left;
    const rowCount = Math.ceil(frames.length / mostColumns);
    const columns = Math.ceil(frames.length / rowCount);
    const rows = Array.from({ length: rowCount }, (_, at) =>
      this.#split({ name: `row${at}`, direction: "row", parts: frames.slice(at * columns, (at + 1) * columns) }),
    );
    const right = this.#split({ name: "rows", direction: "column", parts: rows });
    const share = [500, 390, 320][columns - 1];
    return this.#split({ name: "main", direction: "row", parts: [left, right], usual: [share, 1000 - share] });
  }
}

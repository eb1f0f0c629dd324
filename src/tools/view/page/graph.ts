/** The pane of one function's control-flow graph. It follows the focus from function to function. */
import type { FunctionHistory, Passes } from "../model.js";
import { type Box, Canvas, CHARACTER_WIDTH } from "./canvas.js";
import { select, setChoices, svg } from "./dom.js";
import { highlight, IR } from "./highlight.js";
import { blocksAfter, type ChangedBlock, type ChangedLine, passTools, shownFunctions, versionAt } from "./history.js";
import { layOut, type Route } from "./layers.js";
import { type Content, indexToReveal, litAmong, type State } from "./state.js";

const LINE_HEIGHT = 16;
const PADDING = 9;
const MAX_CHARACTERS = 44;
/** The lanes of long edges can grow with the square of this. */
const MAX_BLOCKS = 1000;

interface DrawnLine extends ChangedLine {
  readonly shape: SVGElement;
  readonly box: Box;
}

function shorten(text: string): string {
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS - 1)}…` : text;
}

function standingBlocks(func: FunctionHistory, pass: number): ChangedBlock[] {
  const stands = ({ change }: ChangedBlock | ChangedLine): boolean => change !== "removed";
  return blocksAfter(func, pass)
    .filter(stands)
    .map((block) => ({ ...block, lines: block.lines.filter(stands) }));
}

function drawRoute({ path, tip, from, order, isBackward }: Route, blocks: readonly ChangedBlock[]): SVGElement {
  const isBranch = blocks[from].lines.at(-1)?.text.startsWith("branch");
  const kind = isBranch ? ["taken", "untaken"][order] : isBackward ? "backward" : "";
  const arrow = svg("path", { class: "arrow", d: `M${tip}l-4 -7h8z` });
  return svg("g", { class: `route ${kind}` }, svg("path", { d: path }), arrow);
}

class GraphPane {
  readonly canvas = new Canvas();
  readonly choice = select("Function", (index) => this.#choose(this.#functions[index]));
  #functions: FunctionHistory[] = [];
  #chosen: FunctionHistory | undefined;
  #lines: DrawnLine[] = [];

  constructor(
    readonly state: State,
    readonly passes: Passes,
  ) {
    state.showsLibrary.watch(() => this.#listFunctions());
    state.pass.watch(() => this.#listFunctions());
    state.focus.watch(() => this.#follow());
  }

  #listFunctions(): void {
    const pass = this.state.pass.value;
    this.#functions = shownFunctions(this.state, this.passes).filter((func) => versionAt(func, pass)?.blocks.length);
    this.#choose(this.#functions.find((func) => func === this.#chosen) ?? this.#functions[0]);
  }

  /** Stays with the function shown if the focus lights some of it as well as it lights any. */
  #follow(): void {
    const focus = this.state.focus.value;
    if (focus !== undefined && focus.from !== this) {
      const lines = this.#functions.flatMap((func) =>
        (versionAt(func, this.state.pass.value)?.blocks ?? [])
          .flatMap((block) => block.lines)
          .map((index) => ({ func, range: func.lines[index].range })),
      );
      const holders = Array.from(litAmong(lines, focus), (index) => lines[index].func);
      const best = lines[indexToReveal(lines, focus) ?? -1]?.func;
      if (best && best !== this.#chosen && !holders.some((func) => func === this.#chosen)) this.#choose(best);
    }
    this.#light();
  }

  #choose(func: FunctionHistory | undefined): void {
    this.#chosen = func;
    const names = this.#functions.map(({ name }) => name);
    setChoices(this.choice, names, func === undefined ? -1 : this.#functions.indexOf(func));
    this.#lines = [];
    const blocks = func === undefined ? [] : standingBlocks(func, this.state.pass.value);
    if (blocks.length > 0 && blocks.length <= MAX_BLOCKS) this.#draw(blocks);
    else this.canvas.draw([svg("text", { y: LINE_HEIGHT }, `${blocks.length} blocks: see the IR pane.`)], 300, 30);
    this.#light();
  }

  #draw(blocks: readonly ChangedBlock[]): void {
    const indices = new Map(blocks.map(({ label }, index) => [label, index]));
    const vertices = blocks.map(({ lines, successors }) => ({
      width: lines.reduce((most, { text }) => Math.max(most, shorten(text).length), 6) * CHARACTER_WIDTH + 2 * PADDING,
      height: (lines.length + 1) * LINE_HEIGHT + PADDING,
      successors: successors.flatMap((label) => indices.get(label) ?? []),
    }));
    const { boxes, routes, width, height } = layOut(vertices);
    const shapes = blocks.map((block, index) => this.#drawBlock(block, boxes[index]));
    this.canvas.draw([...routes.map((route) => drawRoute(route, blocks)), ...shapes], width, height);
    this.canvas.reveal(boxes[0]);
  }

  #drawBlock({ label, lines }: ChangedBlock, { x, y, width, height }: Box): SVGElement {
    const title = svg("text", { class: "type", x: x + PADDING, y: y + LINE_HEIGHT - 1 }, label);
    const group = svg("g", { class: "block" }, svg("rect", { x, y, width, height, rx: 7 }), title);
    for (const [index, line] of lines.entries()) {
      const box = { x: x + 1, y: y + (index + 1) * LINE_HEIGHT + 4, width: width - 2, height: LINE_HEIGHT };
      const words = highlight(shorten(line.text), IR).map(({ colour, text }) => svg("tspan", { class: colour }, text));
      const caption = svg("text", { x: x + PADDING, y: box.y + 12 }, ...words);
      const shape = svg("g", { class: `line ${line.change}` }, svg("title", {}, line.text), svg("rect", box), caption);
      this.state.link(shape, line, this);
      this.#lines.push({ ...line, shape, box });
      group.append(shape);
    }
    return group;
  }

  #light(): void {
    const focus = this.state.focus.value;
    const lit = litAmong(this.#lines, focus);
    for (const [index, { shape }] of this.#lines.entries()) shape.classList.toggle("lit", lit.has(index));
    const index = focus?.from === this ? undefined : indexToReveal(this.#lines, focus);
    if (index !== undefined) this.canvas.reveal(this.#lines[index].box);
  }
}

export function graphPane(state: State, passes: Passes): Content {
  const { canvas, choice } = new GraphPane(state, passes);
  return { body: canvas.frame, tools: [choice, ...passTools(state, passes)] };
}

/** One function's blocks, drawn as a control-flow graph. */
import { type Box, CHARACTER_WIDTH } from "./canvas.js";
import { svg } from "./dom.js";
import { highlight, IR } from "./highlight.js";
import type { ChangedBlock, ChangedLine } from "./history.js";
import { layOut, type Route } from "./layers.js";

const LINE_HEIGHT = 16;
const PADDING = 9;
const MAX_CHARACTERS = 44;
/** The lanes of long edges can grow with the square of this. */
const MAX_BLOCKS = 1000;

export interface DrawnLine extends ChangedLine {
  readonly shape: SVGElement;
  readonly box: Box;
}

export interface Drawing {
  readonly shapes: readonly SVGElement[];
  readonly lines: readonly DrawnLine[];
  readonly width: number;
  readonly height: number;
}

function shorten(text: string): string {
  return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS - 1)}…` : text;
}

export function drawBlocks(blocks: readonly ChangedBlock[]): Drawing {
  if (blocks.length === 0 || blocks.length > MAX_BLOCKS) {
    const text = blocks.length === 0 ? "No function has code." : `${blocks.length} blocks are too many: see the IR.`;
    return { shapes: [svg("text", { y: LINE_HEIGHT }, text)], lines: [], width: 300, height: 30 };
  }
  const indices = new Map(blocks.map(({ label }, index) => [label, index]));
  const indicesOf = (labels: readonly string[]): number[] => labels.flatMap((label) => indices.get(label) ?? []);
  const vertices = blocks.map(({ lines, successors, formerSuccessors, change }) => {
    // A block that the pass removed keeps its place between its old neighbours.
    const lost = indicesOf(formerSuccessors).filter((at) => change === "removed" || blocks[at].change === "removed");
    return {
      width: lines.reduce((most, { text }) => Math.max(most, shorten(text).length), 6) * CHARACTER_WIDTH + 2 * PADDING,
      height: (lines.length + 1) * LINE_HEIGHT + PADDING,
      successors: [...indicesOf(successors), ...lost],
    };
  });
  const { boxes, routes, width, height } = layOut(vertices);
  const drawn = blocks.map((block, index) => drawBlock(block, boxes[index]));
  const shapes = [...routes.map((route) => drawRoute(route, blocks[route.from])), ...drawn.map(({ shape }) => shape)];
  return { shapes, lines: drawn.flatMap(({ lines }) => lines), width, height };
}

function drawRoute({ path, tip, order, isBackward }: Route, { lines, successors }: ChangedBlock): SVGElement {
  const isBranch = lines.findLast(({ change }) => change !== "removed")?.text.startsWith("branch");
  const kind = isBranch ? ["taken", "untaken"][order] : isBackward ? "backward" : "";
  const arrow = svg("path", { class: "arrow", d: `M${tip}l-4 -7h8z` });
  return svg("g", { class: `route ${order < successors.length ? kind : "lost"}` }, svg("path", { d: path }), arrow);
}

function drawBlock(block: ChangedBlock, { x, y, width, height }: Box): { shape: SVGElement; lines: DrawnLine[] } {
  const lines = block.lines.map((line, index) => {
    const box = { x: x + 1, y: y + (index + 1) * LINE_HEIGHT + 4, width: width - 2, height: LINE_HEIGHT };
    const words = highlight(shorten(line.text), IR).map(({ style, text }) => svg("tspan", { class: style }, text));
    const caption = svg("text", { x: x + PADDING, y: box.y + 12 }, ...words);
    const shape = svg("g", { class: `line ${line.change}` }, svg("title", {}, line.text), svg("rect", box), caption);
    return { ...line, shape, box };
  });
  const title = svg("text", { class: "type", x: x + PADDING, y: y + LINE_HEIGHT - 1 }, block.label);
  const shape = svg("g", { class: `block is-${block.change}` }, svg("rect", { x, y, width, height, rx: 7 }), title);
  for (const line of lines) shape.append(line.shape);
  return { shape, lines };
}

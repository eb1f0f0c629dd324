/**
 * Lays out a control-flow graph in layers, after Sugiyama. A block lies below all that lead to it, loops aside. An edge
 * gets a thin lane of its own in each layer that it passes, so it never crosses a block.
 */
import type { Box } from "./canvas.js";

export interface Vertex {
  readonly width: number;
  readonly height: number;
  readonly successors: readonly number[];
}

export interface Route {
  /** As an SVG path, which ends pointing down at its target. */
  readonly path: string;
  readonly tip: readonly [x: number, y: number];
  readonly from: number;
  /** Its place among the successors. */
  readonly order: number;
  readonly isBackward: boolean;
}

export interface Layout {
  readonly boxes: readonly Box[];
  readonly routes: readonly Route[];
  readonly width: number;
  readonly height: number;
}

/** A block, or a lane. */
interface Slot {
  readonly layer: number;
  readonly width: number;
  /** What it would like to lie under. */
  readonly above: Slot[];
  /** For the top lane of a backward edge, the block that it stays beside. */
  beside?: Slot;
  centre: number;
}

const LAYER_GAP = 38;
const SLOT_GAP = 16;
const PORT_SPACING = 14;

/** Each vertex comes before its successors, except along the edges that close loops. */
function reversePostorder(vertices: readonly Vertex[]): number[] {
  const order: number[] = [];
  const seen = new Set<number>();
  const visit = (vertex: number): void => {
    if (seen.has(vertex)) return;
    seen.add(vertex);
    for (const successor of vertices[vertex].successors.toReversed()) visit(successor);
    order.push(vertex);
  };
  for (const vertex of vertices.keys()) visit(vertex);
  return order.reverse();
}

function assignLayers(vertices: readonly Vertex[], order: readonly number[]): number[] {
  const layers = vertices.map(() => 0);
  const done = new Set<number>();
  for (const vertex of order) {
    done.add(vertex);
    for (const next of vertices[vertex].successors) {
      if (!done.has(next)) layers[next] = Math.max(layers[next], layers[vertex] + 1);
    }
  }
  return layers;
}

/** Puts each slot under the middle of those above it, as nearly as its neighbours allow. */
function spread(row: Slot[]): void {
  const wishOf = (slot: Slot): number =>
    slot.beside === undefined
      ? slot.above.reduce((sum, { centre }) => sum + centre, 0) / Math.max(1, slot.above.length)
      : wishOf(slot.beside) - 0.01;
  const wishes = new Map(row.map((slot) => [slot, wishOf(slot)]));
  row.sort((a, b) => (wishes.get(a) ?? 0) - (wishes.get(b) ?? 0));
  let right = Number.NEGATIVE_INFINITY;
  let pushed = 0;
  for (const slot of row) {
    const wish = wishes.get(slot) ?? 0;
    slot.centre = Math.max(wish, right + SLOT_GAP + slot.width / 2);
    right = slot.centre + slot.width / 2;
    pushed += (slot.centre - wish) * (slot.width + SLOT_GAP);
  }
  const weight = row.reduce((sum, { width }) => sum + width + SLOT_GAP, 0);
  for (const slot of row) slot.centre -= pushed / weight;
}

export function layOut(vertices: readonly Vertex[]): Layout {
  const order = reversePostorder(vertices);
  const layers = assignLayers(vertices, order);
  const rows: Slot[][] = Array.from({ length: Math.max(...layers) + 1 }, () => []);
  const slots = vertices.map(({ width }, vertex): Slot => ({ layer: layers[vertex], width, above: [], centre: 0 }));
  for (const vertex of order) rows[layers[vertex]].push(slots[vertex]);

  const edges = order.flatMap((from) =>
    vertices[from].successors.map((to, order) => {
      const isBackward = layers[to] <= layers[from];
      const [top, bottom] = isBackward ? [layers[to], layers[from]] : [layers[from] + 1, layers[to] - 1];
      const lanes: Slot[] = [];
      for (let layer = top; layer <= bottom; layer++) {
        const lane: Slot = { layer, width: 0, above: [lanes.at(-1) ?? slots[from]], centre: 0 };
        if (isBackward && layer === top) lane.beside = slots[to];
        lanes.push(lane);
        rows[layer].push(lane);
      }
      if (!isBackward) slots[to].above.push(lanes.at(-1) ?? slots[from]);
      return { from, to, order, isBackward, lanes };
    }),
  );
  for (const row of rows) spread(row);
  const left = Math.min(...rows.map(([first]) => first.centre - first.width / 2));
  for (const slot of rows.flat()) slot.centre -= left;

  const heights = rows.map(() => 0);
  for (const [vertex, layer] of layers.entries()) heights[layer] = Math.max(heights[layer], vertices[vertex].height);
  const tops = [0];
  for (const [layer, height] of heights.entries()) tops.push(tops[layer] + height + LAYER_GAP);
  const bottomOf = (layer: number): number => tops[layer] + heights[layer];
  const boxes = vertices.map(({ width, height }, vertex): Box => {
    return { x: slots[vertex].centre - width / 2, y: tops[layers[vertex]], width, height };
  });

  /** Where an edge meets a block: toward the side that it comes from or goes to. */
  const port = ({ centre, width }: Slot, toward: Slot): number => {
    const reach = Math.max(0, width / 2 - PORT_SPACING);
    return centre + Math.max(-reach, Math.min(reach, (toward.centre - centre) / 2));
  };
  const routes = edges.map(({ from, to, order, isBackward, lanes }): Route => {
    const passed = isBackward ? lanes.toReversed() : lanes;
    let x = port(slots[from], passed[0] ?? slots[to]);
    let y = bottomOf(layers[from]);
    let heading = 1;
    let path = `M${x} ${boxes[from].y + boxes[from].height}V${y}`;
    const curveTo = (toX: number, toY: number, newHeading: number): void => {
      const pull = LAYER_GAP / 2;
      path += `C${x} ${y + heading * pull} ${toX} ${toY - newHeading * pull} ${toX} ${toY}`;
      [x, y, heading] = [toX, toY, newHeading];
    };
    for (const { centre, layer } of passed) {
      curveTo(centre, isBackward ? bottomOf(layer) : tops[layer], isBackward ? -1 : 1);
      y = isBackward ? tops[layer] : bottomOf(layer);
      path += `V${y}`;
    }
    curveTo(port(slots[to], passed.at(-1) ?? slots[from]), boxes[to].y - 5, 1);
    return { path, tip: [x, boxes[to].y], from, order, isBackward };
  });
  const width = Math.max(...rows.map((row) => row[row.length - 1]).map((last) => last.centre + last.width / 2));
  return { boxes, routes, width, height: tops[rows.length] - LAYER_GAP / 2 };
}

/** The panes of the parse tree and the AST. A tree grows to the right, so that its leaves read down like the source. */
import type { TreeNode } from "../model.js";
import { type Box, Canvas, CHARACTER_WIDTH } from "./canvas.js";
import { button, svg } from "./dom.js";
import { type Content, contains, type Focus, litAmong, type State } from "./state.js";

const ROW_PITCH = 25;
const NODE_HEIGHT = 20;
const PADDING = 7;
const HANDLE_WIDTH = 14;
/** How far a child stands to the right of its parent. */
const INDENT = 22;
/** Between a node and a leaf that is its only child, which share a row. */
const CHAIN_GAP = 10;
/** How many nodes are drawn at first, and at most when all is unfolded. */
const FIRST_NODES = 500;
const MOST_NODES = 20_000;

interface Placed extends Box {
  readonly index: number;
  readonly shape: SVGElement;
}

class TreePane {
  readonly canvas = new Canvas();
  /** For each node, the index after its last descendant. */
  readonly #ends: number[];
  readonly #isOpen: boolean[];
  #placed: Placed[] = [];

  constructor(
    readonly state: State,
    readonly nodes: readonly TreeNode[],
  ) {
    this.#ends = nodes.map(() => nodes.length);
    this.#isOpen = nodes.map(() => false);
    const ancestors: number[] = [];
    nodes.forEach(({ depth }, index) => {
      for (const closed of ancestors.splice(depth, ancestors.length, index)) this.#ends[closed] = index;
    });
    this.unfold(FIRST_NODES);
    state.focus.watch((focus) => {
      if (focus?.isPinned && focus.from !== this) this.#openDownTo(focus);
      this.#light();
    });
  }

  /** Opens whole levels, from the root, as far as the budget of nodes allows. */
  unfold(budget: number): void {
    const perLevel: number[] = [];
    for (const { depth } of this.nodes) perLevel[depth] = (perLevel[depth] ?? 0) + 1;
    let levels = 0;
    for (let count = 0; levels < perLevel.length && count + perLevel[levels] <= budget; ) count += perLevel[levels++];
    this.nodes.forEach(({ depth }, index) => {
      this.#isOpen[index] = depth === 0 || depth < levels - 1;
    });
    this.#draw();
  }

  #openDownTo({ item }: Focus): void {
    this.nodes.forEach(({ range }, index) => {
      if (range !== undefined && item.range !== undefined && contains(range, item.range)) this.#isOpen[index] = true;
    });
    this.#draw();
  }

  #draw(): void {
    const ancestors: Placed[] = [];
    let edges = "";
    let y = -ROW_PITCH;
    let width = 0;
    this.#placed = [];
    for (let index = 0; index < this.nodes.length; index = this.#isOpen[index] ? index + 1 : this.#ends[index]) {
      const { depth } = this.nodes[index];
      const parent: Placed | undefined = ancestors[depth - 1];
      const isOnlyChild = parent?.index === index - 1 && this.#ends[parent.index] === this.#ends[index];
      const isChained = isOnlyChild && this.#ends[index] === index + 1;
      if (!isChained) y += ROW_PITCH;
      const x = parent === undefined ? 0 : parent.x + (isChained ? parent.width + CHAIN_GAP : INDENT);
      const placed = this.#place(index, x, y);
      const middle = y + NODE_HEIGHT / 2;
      if (isChained) edges += `M${x - CHAIN_GAP} ${middle}H${x}`;
      else if (parent !== undefined) edges += `M${parent.x + 9} ${parent.y + NODE_HEIGHT}V${middle - 6}q0 6 6 6H${x}`;
      ancestors[depth] = placed;
      this.#placed.push(placed);
      width = Math.max(width, x + placed.width);
    }
    const shapes = this.#placed.map(({ shape }) => shape);
    this.canvas.draw([svg("path", { class: "edge", d: edges }), ...shapes], width, y + NODE_HEIGHT);
    this.#light();
  }

  #place(index: number, x: number, y: number): Placed {
    const node = this.nodes[index];
    const { label, text, role } = node;
    const isLeaf = this.#ends[index] === index + 1;
    const parts = [
      { kind: "role", words: role ?? "" },
      { kind: "label", words: text === label ? "" : label },
      { kind: "text", words: text ?? "" },
    ].filter(({ words }) => words !== "");
    const left = isLeaf ? PADDING : HANDLE_WIDTH + 3;
    const caption = svg("text", { x: left, y: 14 });
    for (const [at, { kind, words }] of parts.entries()) {
      caption.append(svg("tspan", { class: kind }, at === 0 ? words : ` ${words}`));
    }
    const width = left + caption.textContent.length * CHARACTER_WIDTH + PADDING;
    const frame = svg("rect", { width, height: NODE_HEIGHT, rx: 6 });
    const shape = svg("g", { class: isLeaf ? "node leaf" : "node", transform: `translate(${x} ${y})` }, frame, caption);
    if (!isLeaf) shape.append(this.#handle(index));
    this.state.link(shape, node, this);
    return { index, shape, x, y, width, height: NODE_HEIGHT };
  }

  #handle(index: number): SVGElement {
    const isOpen = this.#isOpen[index];
    const handle = svg(
      "g",
      { class: isOpen ? "handle" : "handle folded" },
      svg("title", {}, isOpen ? "Fold" : "Unfold"),
      svg("rect", { width: HANDLE_WIDTH + 3, height: NODE_HEIGHT }),
      svg("path", { d: isOpen ? "M5.5 8h7l-3.5 5z" : "M7 6.5v7l5 -3.5z" }),
    );
    handle.addEventListener("click", (event) => {
      event.stopPropagation();
      this.#isOpen[index] = !isOpen;
      this.#draw();
    });
    return handle;
  }

  #light(): void {
    const focus = this.state.focus.value;
    const lit = litAmong(
      this.#placed.map(({ index }) => this.nodes[index]),
      focus,
    );
    for (const [at, { shape }] of this.#placed.entries()) shape.classList.toggle("lit", lit.has(at));
    const [first] = lit;
    if (first !== undefined && focus?.from !== this) this.canvas.reveal(this.#placed[first]);
  }
}

export function treePane(state: State, nodes: readonly TreeNode[]): Content {
  const pane = new TreePane(state, nodes);
  const fold = button("Fold", "Fold all", () => pane.unfold(0));
  const unfold = button("Unfold", "Unfold all", () => pane.unfold(MOST_NODES));
  return { body: pane.canvas.frame, tools: [fold, unfold] };
}

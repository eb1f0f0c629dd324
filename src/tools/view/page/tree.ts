/** The panes of the parse tree and the AST. A tree grows to the right, so that its leaves read down like the source. */
import { batch, computed, untracked } from "@preact/signals-core";
import type { FileView, TreeNode } from "../model.js";
import { type Codec, numbersIn } from "./address.js";
import { button, span } from "./dom.js";
import { litAmong, targetOf } from "./focus.js";
import { Listing, type Word, word } from "./listing.js";
import type { Content, Context } from "./pane.js";

/** Below this, a node shows its depth as a number. A long sum is a very deep tree. */
const MAX_INDENT = 40;
const SCALES = [0.6, 0.75, 0.9, 1, 1.15, 1.35, 1.6];

interface Node extends TreeNode {
  readonly index: number;
  readonly parent: Node | undefined;
  /** The index after its last descendant. */
  end: number;
}

/** All nodes are open, or all but the root are folded. The exceptions are by index. */
interface Folds {
  readonly isFolded: boolean;
  readonly exceptions: ReadonlySet<number>;
}

const UNFOLDED: Folds = { isFolded: false, exceptions: new Set() };
const FOLDS: Codec<Folds> = {
  read: (text) => ({ isFolded: text.startsWith("all"), exceptions: new Set(numbersIn(text)) }),
  write: ({ isFolded, exceptions }) => [...(isFolded ? ["all"] : []), ...exceptions].join(),
};

function linked(flat: readonly TreeNode[]): Node[] {
  const ancestors: Node[] = [];
  return flat.map((each, index) => {
    const node = { ...each, index, parent: ancestors[each.depth - 1], end: flat.length };
    for (const closed of ancestors.splice(each.depth, ancestors.length, node)) closed.end = index;
    return node;
  });
}

function isOpen({ index }: Node, { isFolded, exceptions }: Folds): boolean {
  return index === 0 || isFolded === exceptions.has(index);
}

function withOpen(folds: Folds, nodes: readonly Node[], open: boolean): Folds {
  const changed = nodes.filter((node) => node.index > 0 && node.end > node.index + 1 && isOpen(node, folds) !== open);
  if (changed.length === 0) return folds;
  const exceptions = new Set(folds.exceptions);
  for (const { index } of changed) if (!exceptions.delete(index)) exceptions.add(index);
  return { ...folds, exceptions };
}

function wordsOf(node: Node, folds: Folds, isConcrete: boolean): Word[] {
  const { label, text, role, depth } = node;
  const guides: Word[] = [];
  for (let at = node; at.parent !== undefined && guides.length < MAX_INDENT; at = at.parent) {
    const isLast = at.end === at.parent.end;
    guides.push(word(at === node ? `guide ${isLast ? "elbow" : "tee"}` : isLast ? "" : "guide pipe", "  "));
  }
  const isLeaf = node.end === node.index + 1;
  // A keyword or a sign is named by its own text.
  const isItself = isConcrete && text === label;
  const caption = [
    word("aside", depth > MAX_INDENT ? `[${depth}] ` : ""),
    word("handle", isLeaf ? "" : isOpen(node, folds) ? "▾ " : "▸ "),
    word("aside", role ? `${role} ` : ""),
    word(isLeaf ? "leaf" : "branch", isItself ? "" : label),
    word("value", text ? (isItself ? text : ` ${text}`) : ""),
  ];
  return [...guides.reverse(), ...caption];
}

export interface Tree {
  readonly id: string;
  readonly name: string;
  readonly isConcrete: boolean;
  pick(file: FileView): readonly TreeNode[] | undefined;
}

export function treePane(context: Context, { id, name, isConcrete, pick }: Tree): Content {
  const { state, watch } = context;
  const folds = state.address.setting(`${id}-folds`, UNFOLDED, FOLDS);
  const nodes = computed(() => linked((state.file.value && pick(state.file.value)) ?? []));
  const items = computed(() => {
    const shown: Node[] = [];
    for (let at = 0, all = nodes.value; at < all.length; at = isOpen(all[at], folds.value) ? at + 1 : all[at].end) {
      shown.push(all[at]);
    }
    return shown;
  });
  /** The focus is claimed, or its node would be opened again and scrolled to. */
  const fold = (wanted: Folds): boolean => {
    const focus = state.focus.peek();
    batch(() => {
      folds.value = wanted;
      state.focus.value = focus && { ...focus, from: listing };
    });
    return true;
  };
  const foldAtCursor = (open: boolean) => () =>
    fold(withOpen(folds.peek(), items.peek().slice(listing.cursor, listing.cursor + 1), open));
  const listing: Listing<Node> = new Listing(context, {
    name,
    items,
    isConcrete,
    wordsOf: (node) => wordsOf(node, folds.peek(), isConcrete),
    onChoose: (node, _, clicked) =>
      clicked?.matches(".handle") === true && fold(withOpen(folds.peek(), [node], !isOpen(node, folds.peek()))),
    keys: [
      { key: "ArrowLeft", run: foldAtCursor(false) },
      { key: "ArrowRight", run: foldAtCursor(true) },
    ],
  });

  let folded = nodes.peek();
  watch(() => {
    const [all, focus] = [nodes.value, state.focus.value];
    untracked(() => {
      // The exceptions were those of another tree.
      if (all !== folded && folded.length > 0) folds.value = { ...folds.value, exceptions: new Set() };
      folded = all;
      if (focus?.from === listing) return;
      const lit = litAmong(all, targetOf(focus, isConcrete));
      const above = new Set<Node>();
      for (const index of lit) {
        if (lit.has(all[index].parent?.index ?? -1)) continue;
        for (let at = all[index].parent; at && !above.has(at); at = at.parent) above.add(at);
      }
      folds.value = withOpen(folds.value, [...above], true);
    });
  });

  let scale = SCALES.indexOf(1);
  const zoom = (by: number): void => {
    scale = Math.max(0, Math.min(SCALES.length - 1, scale + by));
    listing.view.scrollDOM.style.fontSize = `${SCALES[scale]}em`;
    listing.view.requestMeasure();
  };
  const tools = [
    button("Fold", () => fold({ ...UNFOLDED, isFolded: true })),
    button("Unfold", () => fold(UNFOLDED)),
    span(
      "spare",
      button("−", () => zoom(-1), "Zoom out"),
      button("+", () => zoom(1), "Zoom in"),
    ),
  ];
  return { ...listing.content, tools };
}

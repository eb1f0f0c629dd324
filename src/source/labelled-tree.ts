/** A generic tree for display, and its printers. Nothing here recurses, because a long sum is a very deep tree. */
import { visible } from "./unicode.js";

interface Caption {
  readonly label: string;
  /** For a leaf, what it says: a token's text, a name, a value. */
  readonly text?: string | undefined;
  /** What the node is to its parent, such as `left`. */
  readonly role?: string | undefined;
  /** Offsets into the source. */
  readonly start: number;
  readonly end: number;
}

export interface LabelledTree extends Caption {
  readonly children: readonly LabelledTree[];
}

/** Grows a tree from a seed: `expand` gives a node's caption and the seeds of its children. */
export function unfold<Seed>(root: Seed, expand: (seed: Seed) => Caption & { seeds: readonly Seed[] }): LabelledTree {
  const roots: LabelledTree[] = [];
  const queue = [{ seed: root, siblings: roots }];
  for (const { seed, siblings } of queue) {
    const { label, text, role, start, end, seeds } = expand(seed);
    const children: LabelledTree[] = [];
    siblings.push({ label, text, role, start, end, children });
    for (const child of seeds) queue.push({ seed: child, siblings: children });
  }
  return roots[0];
}

/**
 * Past this depth a line shows its depth as a number, so that the size of the text stays linear in that of the tree.
 */
const MAX_INDENT = 60;
const MAX_CAPTION_TEXT = 60;

/** One node a line, children indented. */
export function printTree(tree: LabelledTree): string {
  let output = "";
  walk(tree, (node, depth) => {
    const indent = depth <= MAX_INDENT ? "  ".repeat(depth) : `${"  ".repeat(MAX_INDENT)}[${depth}] `;
    output += `${indent}${node.role === undefined ? "" : `${node.role}: `}${captionOf(node)}\n`;
  });
  return output;
}

/** The tree in Graphviz's DOT language. With `leansLeft` a node stands above its first child, not amid them all. */
export function printDot(tree: LabelledTree, title = "tree", leansLeft = false): string {
  const lines = [
    `digraph ${quoteDot(title)} {`,
    "  ordering=out;",
    '  node [fontname="Helvetica", fontsize=11, shape=box, style="rounded,filled", fillcolor="#eef2ff", height=0.3];',
    '  edge [fontname="Helvetica", fontsize=9, arrowhead=none, color="#64748b"];',
  ];
  const ancestors: number[] = [];
  let id = 0;
  walk(tree, (node, depth) => {
    const style = node.text === undefined ? "" : ', fontname="Courier", style=filled, fillcolor="#fef9c3"';
    lines.push(`  n${id} [label=${quoteDot(captionOf(node))}${style}];`);
    const role = node.role === undefined ? "" : ` [label=${quoteDot(node.role)}]`;
    const weight = leansLeft && ancestors[depth - 1] === id - 1 ? " [weight=100]" : "";
    if (depth > 0) lines.push(`  n${ancestors[depth - 1]} -> n${id}${role}${weight};`);
    ancestors[depth] = id++;
  });
  return `${lines.join("\n")}\n}\n`;
}

export function walk(tree: LabelledTree, visit: (node: LabelledTree, depth: number) => void): void {
  const pending = [{ node: tree, depth: 0 }];
  for (let top = pending.pop(); top !== undefined; top = pending.pop()) {
    visit(top.node, top.depth);
    for (const node of top.node.children.toReversed()) pending.push({ node, depth: top.depth + 1 });
  }
}

function captionOf({ label, text }: LabelledTree): string {
  if (text === undefined || text === "" || text === label) return label;
  return `${label} ${visible(text.slice(0, MAX_CAPTION_TEXT))}${text.length > MAX_CAPTION_TEXT ? "…" : ""}`;
}

/** Graphviz reads backslash escapes and HTML entities inside quotes. */
function quoteDot(text: string): string {
  return `"${visible(text).replace(/["\\]/g, "\\$&").replaceAll("&", "&amp;")}"`;
}

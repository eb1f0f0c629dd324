/** A tree as SVG, laid out by Graphviz compiled to WebAssembly. */
import { type LabelledTree, printDot, walk } from "../../source/labelled-tree.js";

/** Graphviz takes more than linear time, and recurses along the tree's depth on a small stack. */
const MAX_NODES = 20_000;
const MAX_DEPTH = 200;
/** More nodes than this are wider than a window. A picture opens at its top left corner, so the root is put there. */
const FEW_NODES = 30;

/** Gives nothing for a tree that is too large to draw. */
export async function drawTree(tree: LabelledTree, title: string): Promise<string | undefined> {
  let count = 0;
  let deepest = 0;
  walk(tree, (_, depth) => {
    count++;
    deepest = Math.max(deepest, depth);
  });
  if (count > MAX_NODES || deepest > MAX_DEPTH) return undefined;
  const { instance } = await import("@viz-js/viz");
  return (await instance()).renderString(printDot(tree, title, count > FEW_NODES), { format: "svg" });
}

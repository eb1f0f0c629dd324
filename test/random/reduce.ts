/** Shrinks a program in place, by dropping statements and simplifying nodes for as long as it keeps its fault. */
import type { Node, Stmt } from "./machine.js";
import { literal } from "./nodes.js";
import { convert } from "./numbers.js";
import { BOOL, isNumber } from "./types.js";

type StillFails = () => Promise<boolean>;

/** What could stand in a node's place: a constant, or one of its own parts. */
function simpler(node: Node): Node[] {
  if (!("type" in node)) return node.isList ? [] : node.parts.filter((part) => "isList" in part);
  if (node.parts.length === 0) return [];
  const { type } = node;
  const constants = isNumber(type) ? [convert(1, type), convert(0, type)] : type === BOOL ? [true, false] : [];
  const parts = node.parts.filter((part) => "type" in part && part.type.name === type.name);
  return [...constants.map((value) => literal(type, value)), ...parts];
}

async function dropStatements({ parts }: Node, stillFails: StillFails): Promise<void> {
  for (let size = Math.ceil(parts.length / 2); size > 0; size >>= 1) {
    for (let end = parts.length; end > 0; end -= size) {
      const start = Math.max(end - size, 0);
      const dropped = parts.splice(start, end - start);
      if (!(await stillFails())) parts.splice(start, 0, ...dropped);
    }
  }
}

async function replace(node: Node, stillFails: StillFails): Promise<void> {
  const unset = { place: undefined, isList: undefined, outer: undefined };
  const original = { ...unset, ...node };
  for (const candidate of simpler(node)) {
    Object.assign(node, unset, candidate);
    if (await stillFails()) return;
    Object.assign(node, original);
  }
}

async function visit(node: Node, action: (node: Node) => Promise<void>): Promise<void> {
  await action(node);
  for (const part of node.parts.toReversed()) await visit(part, action);
}

export async function reduce(program: Stmt, stillFails: StillFails): Promise<void> {
  let before: number;
  do {
    before = program.text().length;
    await visit(program, async (node) =>
      "isList" in node && node.isList ? dropStatements(node, stillFails) : undefined,
    );
    await visit(program, (node) => replace(node, stillFails));
  } while (program.text().length < before);
}

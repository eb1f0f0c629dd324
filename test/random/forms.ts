/** The forms that a test requires the programs to run, so that no change to the generator loses one unnoticed. */
import type { Frame, Node } from "./machine.js";

export const FORMS = [
  "default",
  "named argument",
  "function without its defaults",
  "type argument",
  "constraint",
  "struct iterator",
  "class iterator",
  "iter",
  "[]",
  "[]=",
  "compound []=",
  "own == as a key",
  "contains",
  "unary minus",
  "guard",
  "jumping arm",
  "if var pattern",
  "while var pattern",
  "labelled jump",
  "labelled jump through a defer",
  "raw string",
  "promoted field",
  "promoted method",
  "promoted method through an interface",
  "static if",
  "static for",
] as const;

export type Form = (typeof FORMS)[number];

/** The same node, which notes the form when it runs. */
export function noted<Made extends Node>(form: Form, node: Made): Made {
  const run = (frame: Frame) => {
    frame.machine.forms.add(form);
    return node.run(frame);
  };
  return { ...node, run };
}

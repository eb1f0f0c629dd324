/** Selects atomic operations. */

import type { ValueOf } from "../../ir/ir.js";
import type { Virtual } from "../../machine/steps.js";
import { unreachable } from "../../source/invariant.js";
import type { Selection } from "../steps.js";
import { pointedTo, registerOrZero } from "./operands.js";

export function selectAtomic(
  selection: Selection,
  { aux, args }: ValueOf<"atomic">,
  result: Virtual | undefined,
): void {
  if (aux === "pause") {
    // Most processors take no time over `yield`, while this one waits for the pipeline to drain.
    selection.emit("isb", 0);
    return;
  }
  const word = pointedTo(selection, args[0]);
  const [first, second] = args.slice(1).map((operand) => registerOrZero(selection, operand));
  if (aux === "store") {
    selection.emit("stlr", 4, first, word);
    return;
  }
  const old = result ?? selection.temporary("i32");
  switch (aux) {
    case "load":
      selection.compute("ldar", 4, old, word);
      break;
    case "exchange":
      selection.compute("exchange", 4, old, word, first);
      break;
    case "add":
      selection.compute("fetchAdd", 4, old, word, first);
      break;
    case "compareExchange":
      selection.compute("compareExchange", 4, old, word, second, first);
      break;
    default:
      unreachable(aux);
  }
}

/** Selects atomic operations. On x86-64 every load acquires and every store releases, so those two are plain moves. */

import type { ValueOf } from "../../ir/ir.js";
import { setOf } from "../../machine/registers.js";
import { inRegisters, outputIn } from "../../machine/select/calls.js";
import type { Virtual } from "../../machine/steps.js";
import { unreachable } from "../../source/invariant.js";
import { RAX } from "../instruction.js";
import type { Selection } from "../steps.js";
import { addressFor, registerOrImmediate, sumOf } from "./operands.js";

export function selectAtomic(
  selection: Selection,
  { aux, args }: ValueOf<"atomic">,
  result: Virtual | undefined,
): void {
  if (aux === "pause") {
    selection.emit("pause", 0);
    return;
  }
  const word = addressFor(selection, sumOf(selection, args[0], 0, true));
  switch (aux) {
    case "load":
      selection.compute("mov", 4, result ?? selection.temporary("i32"), word);
      break;
    case "store":
      selection.emit("mov", 4, word, registerOrImmediate(selection, args[1]));
      break;
    case "exchange":
    case "add": {
      const op = aux === "add" ? "lock xadd" : "xchgMemory";
      selection.update(op, 4, result ?? selection.temporary("i32"), selection.register(args[1]), word);
      break;
    }
    case "compareExchange":
      selection.emit("lock cmpxchg", 4, word, selection.register(args[2]));
      selection.constrain(inRegisters(selection, [args[1]], [RAX]), setOf(RAX), outputIn(RAX, result));
      break;
    default:
      unreachable(aux);
  }
}

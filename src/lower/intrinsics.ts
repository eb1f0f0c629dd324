/** The functions that `std/` declares `@intrinsic`, most of them in std/runtime/intrinsics.ul. */

import type { Builder } from "../ir/builder.js";
import { ANYWHERE, type AtomicOp, type DataPart, type Func, type UnaryOp, type Value } from "../ir/ir.js";
import type { PackedOp } from "../ir/packed.js";
import { present } from "../source/invariant.js";
import { fold } from "../types/model/constants.js";
import type { Expression, ExpressionOf } from "../types/model/tree.js";
import { constantTable } from "./aggregates.js";
import { evaluateAll } from "./expressions.js";
import { codeForC } from "./foreign.js";
import type { Frame } from "./frame.js";
import { holdsPointers, strideOf } from "./layout.js";
import { reinterpret } from "./numbers.js";
import { opaque } from "./opaque.js";
import { addressOf, placeOf } from "./places.js";
import { shapeOf } from "./shapes.js";
import { codeForOutside, exportFunction, forwardTo, reachedGlobalsOf, taskDataOf } from "./tasks.js";

const CACHE_LINE_BYTES = 64;

const ATOMICS: ReadonlyMap<string, AtomicOp> = new Map([
  ["atomic_load", "load"],
  ["atomic_store", "store"],
  ["atomic_exchange", "exchange"],
  ["atomic_add", "add"],
  ["atomic_compare_exchange", "compareExchange"],
  ["atomic_pause", "pause"],
]);

const BIT_COUNTS: ReadonlyMap<string, UnaryOp> = new Map([
  ["trailing_zeros", "ctz"],
  ["leading_zeros", "clz"],
  ["population_count", "popcnt"],
]);

export function lowerIntrinsic(frame: Frame, name: string, node: ExpressionOf<"call">): Value[] {
  if (name === "set_destructor") return setDestructor(frame, node.args[0]);
  if (name === "export_to_host") return exportToHost(frame, node.args);
  const value = lowerFromSyntax(frame, name, node, node.args[0]);
  if (value) return [value];
  const { builder, unit } = frame;
  const args = evaluateAll(frame, node.args);
  const atomic = ATOMICS.get(name);
  if (atomic) return lowerAtomic(frame, atomic, args);
  const count = BIT_COUNTS.get(name);
  if (count) return [builder.op("trunc", "i32", builder.op(count, "i64", args[0]))];
  switch (name) {
    case "blank":
      return frame.zeros(node.type);
    case "cast":
      return frame
        .layoutOf(node.type)
        .scalars.map((scalar, index) => reinterpret(builder, present(args[index], "scalar to cast"), scalar));
    case "syscall":
      return [builder.op("syscall", "i64", ...args)];
    case "call_foreign":
      return [builder.op("callForeign", "i64", ...args)];
    case "copy_bytes":
    case "fill_bytes":
      builder.op(name === "copy_bytes" ? "copyBytes" : "fillBytes", "void", ...args);
      return [];
    case "square_root":
    case "float_magnitude":
      return [builder.op(name === "square_root" ? "fsqrt" : "fabs", args[0].type, args[0])];
    case "multiply_high":
      return [builder.op("umulh", "i64", ...args)];
    case "rotate_bits":
      return [builder.op("rotl", args[0].type, ...args)];
    case "reverse_bytes":
      return [builder.op("bswap", args[0].type, args[0])];
    case "matching_bytes":
    case "bytes_between":
      return [matchingBytes(builder, args)];
    case "prefetch":
      builder.op("prefetch", "void", args[0]);
      return [];
    case "flushed_stack":
    case "frame_pointer":
      return [builder.op(name === "flushed_stack" ? "flushedStack" : "framePointer", "i64")];
    case "switch_stack":
    case "syscall_on_stack":
      builder.op(name === "switch_stack" ? "switchStack" : "syscallOnStack", "void", ...args);
      builder.unreachable();
      return [];
    case "run_clean_ups":
      unit.cleanUp = unit.funcOf(unit.program.cleanUp);
      return builder.call(unit.cleanUp, []);
    case "position":
      return [frame.position(node.span)];
    case "global_roots":
      return [builder.address(unit.once(name, () => unit.addData(name, 8, false, unit.roots)))];
    case "call_table":
      unit.callTable ??= unit.addData(name, 8, false, []);
      return [builder.address(unit.callTable)];
    case "keep_alive":
      for (const scalar of args) if (scalar.type === "i64") builder.op("keepAlive", "void", scalar);
      return [];
    case "conceal":
      return opaque(frame, args);
    case "coverage_counters":
      return [builder.address(present(unit.counters, "counters").dataIn(unit))];
    case "is_hosted":
      return [isHosted(frame)];
    case "task_data":
      return [builder.address(taskDataOf(unit).start)];
    case "task_data_end":
      return [builder.address(taskDataOf(unit).end)];
    case "main_task_data":
      return [builder.address(taskDataOf(unit).mainBlock)];
    case "swap_task_data":
    case "clone_thread":
      return [builder.op(name === "clone_thread" ? "cloneThread" : "swapTaskData", "i64", ...args)];
    default:
      throw new Error(`there is no intrinsic \`${name}\``);
  }
}

/** Those that look at their argument's type or form, and not at its value. */
function lowerFromSyntax(frame: Frame, name: string, node: Expression, argument: Expression): Value | undefined {
  const { builder, unit } = frame;
  switch (name) {
    case "size_of":
      return builder.integer("i64", strideOf(frame.layoutOf(argument.type.parts[0])));
    case "holds_pointers":
      return builder.integer("i32", holdsPointers(frame.layoutOf(argument.type.parts[0])) ? 1 : 0);
    case "address_of": {
      const place = argument.kind === "reference" ? argument.place : argument;
      return addressOf(frame, placeOf(frame, place), place.type);
    }
    case "code_of":
      return builder.address(codeForOutside(unit, namedFunction(frame, argument)));
    case "code_for_c":
      return builder.address(
        codeForC(unit, present(argument.kind === "closure" ? argument.function : undefined, "function for C")),
      );
    case "align_of":
      return builder.integer("i64", frame.layoutOf(argument.type.parts[0]).align);
    case "shape_of":
      return builder.address(shapeOf(unit, argument.type.parts[0]));
    case "reached_globals":
      return builder.address(reachedGlobalsOf(unit, namedFunction(frame, argument), builder.func));
    case "c_variable":
      return builder.address(
        unit.externalSymbol(present(argument.kind === "string" ? argument.bytes : undefined, "name for `c_variable`")),
      );
    case "static_table":
      return builder.address(
        unit.once(node.span, () =>
          present(
            argument.kind === "array" ? constantTable(frame, argument.elements) : undefined,
            "constants for `static_table`",
          ),
        ),
      );
    case "static_memory":
    case "shared_memory": {
      const size = fold(argument);
      const bytes = Number(
        present(size?.kind === "integer" ? size.value : undefined, "constant size for `static_memory`"),
      );
      const parts: DataPart[] = [{ kind: "zeros", size: bytes }];
      const isShared = name === "shared_memory" && unit.hasTasks;
      return builder.address(
        unit.once(node.span, () =>
          isShared
            ? unit.addSharedData("shared memory", CACHE_LINE_BYTES, parts)
            : unit.addData("memory", 16, true, parts),
        ),
      );
    }
    default:
      return undefined;
  }
}

/** Which of 16 bytes equal one byte, or lie between two. */
function matchingBytes(builder: Builder, [address, ...bounds]: Value[]): Value {
  const packed = (op: PackedOp, ...args: Value[]): Value => builder.add("packed", "v128", args, op);
  const eachByte = builder.integer("i64", 0x0101_0101_0101_0101n);
  const [low, high] = bounds.map((byte) =>
    packed("splat", builder.op("mul", "i64", builder.op("zext", "i64", byte), eachByte)),
  );
  const bytes = builder.load(address, { cell: "v128", offset: 0, region: ANYWHERE });
  const nearest = bounds.length === 1 ? low : packed("umin8", packed("umax8", bytes, low), high);
  return builder.add("packed", "i32", [packed("eq8", bytes, nearest)], "byteMask");
}

/** Only a program with tasks has any use for these. */
function lowerAtomic({ builder, unit }: Frame, op: AtomicOp, args: Value[]): Value[] {
  taskDataOf(unit);
  const hasResult = op !== "store" && op !== "pause";
  const value = builder.add("atomic", hasResult ? "i32" : "void", args, op);
  return hasResult ? [value] : [];
}

function namedFunction({ unit }: Frame, argument: Expression): Func {
  return unit.funcOf(present(argument.kind === "closure" ? argument.function : undefined, "named function"));
}

function setDestructor(frame: Frame, argument: Expression): Value[] {
  const { unit } = frame;
  unit.destructor ??= unit.addData("destructor", 8, false, [
    { kind: "address", target: codeForOutside(unit, namedFunction(frame, argument)) },
  ]);
  return [];
}

function exportToHost(frame: Frame, [name, argument]: readonly Expression[]): Value[] {
  const symbol = present(name.kind === "string" ? name.bytes : undefined, "name for `export_to_host`");
  const target = namedFunction(frame, argument);
  const { unit } = frame;
  unit.once(symbol, () =>
    exportFunction(unit, unit.uniqueName(symbol), target.params, target.results, forwardTo(target)),
  );
  return [];
}

function isHosted({ builder, unit }: Frame): Value {
  const answer = builder.integer("i32", unit.isHosted ? 1 : 0);
  if (unit.isHosted || !unit.program.declaresC || answer.op !== "const") return answer;
  unit.hostedQuestions.push(answer);
  return builder.op("copy", "i32", answer);
}

/** The ways into a program: from the kernel, from C's start-up code, and into a library. */
import type { Builder } from "../ir/builder.js";
import type { Func, Value } from "../ir/ir.js";
import type { TypedFunction } from "../types/model/tree.js";
import { exportFunction, wayIn } from "./tasks.js";
import type { Unit } from "./unit.js";

/** A program with no recursion and no more instructions than this fits on any stack that the kernel gives. */
const MAX_SMALL_PROGRAM = 4000;

/** The program from its first statement to its exit, as the code of a closure. */
export function lowerProgram(unit: Unit): Func {
  const program = unit.synthesise(unit.uniqueName("program"), ["i64"], [], (builder) => {
    builder.call(unit.funcOf(unit.program.start), []);
    builder.call(unit.runtime("exit"), [builder.integer("i32", 0), builder.zero("i64")]);
  });
  program.noReturn = true;
  return program;
}

/** Comes after the program is lowered, since that tells whether it needs C or a large stack. */
export function lowerEntry(unit: Unit, program: Func): Func {
  const { isHosted } = unit;
  const needsStack = isHosted || unit.hasTasks || mayGoDeep(unit.functions);
  const build = (builder: Builder): void => {
    builder.call(unit.runtime(isHosted ? "start_hosted" : "start_process"), [...builder.params]);
    if (needsStack) builder.call(unit.runtime("run_on_large_stack"), [builder.address(program), builder.zero("i64")]);
    else builder.call(program, [builder.zero("i64")]);
    builder.unreachable();
  };
  const entry = isHosted
    ? exportFunction(unit, "main", ["i32", "i64", "i64"], ["i32"], build)
    : wayIn(unit, unit.uniqueName("entry"), ["i64"], [], build);
  entry.noReturn = true;
  return entry;
}

function mayGoDeep(functions: readonly Func[]): boolean {
  if (functions.reduce((sum, func) => sum + func.valueCount, 0) > MAX_SMALL_PROGRAM) return true;
  const calls = new Map<Func, Value[]>(
    functions.map((func) => [
      func,
      func.blocks.flatMap((block) => block.values.filter(({ op }) => op === "call" || op === "callIndirect")),
    ]),
  );
  // Removes the leaves of the call graph until there are none. Any function that is left reaches recursion or an
  // indirect call.
  for (let before = -1; before !== calls.size; ) {
    before = calls.size;
    for (const [func, made] of calls) {
      if (made.every((call) => call.op === "call" && !calls.has(call.aux))) calls.delete(func);
    }
  }
  return calls.size > 0;
}

/** A foreign caller has no position to pass, so a `@caller_position` function gets its own. */
export function withoutPosition(unit: Unit, typed: TypedFunction): Func {
  const target = unit.funcOf(typed);
  if (!typed.traits.takesPosition) return target;
  const name = unit.uniqueName(`${typed.name}.placed`);
  return unit.synthesise(name, target.params.slice(0, -1), target.results, (builder) => {
    builder.return(builder.call(target, [...builder.params, builder.address(unit.position(typed.span))]));
  });
}

/**
 * Starts the modules if its last argument says so, then calls the target. It is never inlined, so that all ulp values
 * lie in the part of the stack that the collector scans.
 */
export function startingFirst(unit: Unit, target: Func): Func {
  const func = unit.synthesise(
    unit.uniqueName(`${target.name}.entered`),
    [...target.params, "i32"],
    target.results,
    (builder) => {
      const [start, started] = [builder.newBlock(), builder.newBlock()];
      builder.branch(builder.params[target.params.length], start, started);
      builder.enter(start);
      builder.call(unit.funcOf(unit.program.start), []);
      builder.jump(started);
      builder.enter(started);
      builder.return(builder.call(target, builder.params.slice(0, -1)));
    },
  );
  func.inline = "never";
  return func;
}

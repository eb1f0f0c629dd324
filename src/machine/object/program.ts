/** What an object file needs to know of a machine program, whatever its instruction set. */
import type { DebugInfo } from "../../ir/debug.js";
import type { Data, Func, Value } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";

export interface Instruction {
  readonly op: string;
  readonly origin: Span | undefined;
}

export interface MachineFunction {
  readonly symbol: Func;
  readonly alignment: number;
  readonly code: readonly Instruction[];
  readonly slots?: ReadonlyMap<Value, number>;
}

export interface MachineProgram {
  readonly functions: readonly MachineFunction[];
  readonly data: readonly Data[];
  readonly externals: readonly Func[];
  readonly entry: Func | undefined;
  readonly callTable: Data | undefined;
  readonly debug?: DebugInfo | undefined;
}

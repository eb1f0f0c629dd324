/**
 * The functions through which JavaScript calls a library. A number or a `bool` is passed as it is. For a string or an
 * array, the caller passes its length, and the runtime then fetches its contents; it comes back as an address and a
 * length. After the result come the array parameters, which the function may have changed.
 */
import type { Builder } from "../ir/builder.js";
import type { Scalar, Value } from "../ir/ir.js";
import type { TypedFunction } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import { startingFirst, withoutPosition } from "./entry.js";
import type { Unit } from "./unit.js";

/** The prefix keeps a function's name apart from the module's other exports. */
export function javaScriptSymbol(name: string): string {
  return `js:${name}`;
}

function isSequence({ kind }: Type): boolean {
  return kind === "string" || kind === "array";
}

export function lowerExportToJavaScript(unit: Unit, name: string, typed: TypedFunction): void {
  const types = typed.parameters.map(({ type }) => type);
  const result = typed.result.kind === "fallible" ? typed.result.content : typed.result;
  const returned = [result, ...types.filter(({ kind }) => kind === "array")];
  const params = types.flatMap((type): readonly Scalar[] =>
    isSequence(type) ? ["i32"] : unit.layouts.of(type).scalars,
  );
  const results = returned.flatMap((type): readonly Scalar[] =>
    isSequence(type) ? ["i32", "i32"] : unit.layouts.of(type).scalars,
  );

  const convert = (builder: Builder, verb: "receive" | "send", type: Type, values: Value[]): Value[] => {
    if (!isSequence(type)) return values;
    return builder.call(unit.funcOf(unit.program.runtimeFunction(`${verb}_${type.kind}`, type.parts)), values);
  };
  const converting = unit.synthesise(unit.uniqueName(`${typed.name}.converted`), params, results, (builder) => {
    builder.call(unit.runtime("note_library_started"), []);
    const args = types.map((type, index) => convert(builder, "receive", type, [builder.params[index]]));
    const given = builder.call(withoutPosition(unit, typed), args.flat());
    const value = typed.result.kind === "fallible" ? throwingFailure(unit, builder, given) : given;
    const outputs = [value, ...args.filter((_, index) => types[index].kind === "array")];
    builder.return(outputs.flatMap((values, index) => convert(builder, "send", returned[index], values)));
  });
  const wrapper = unit.synthesise(javaScriptSymbol(name), params, results, (builder) => {
    const [isFirst] = builder.call(unit.runtime("enter_from_javascript"), [builder.slot(8)]);
    const values = builder.call(startingFirst(unit, converting), [...builder.params, isFirst]);
    builder.call(unit.runtime("leave_to_javascript"), []);
    builder.return(values);
  });
  wrapper.linkage = "exported";
}

/** A fallible result is an error, whose first scalar is zero on success, and then the value. */
function throwingFailure(unit: Unit, builder: Builder, result: readonly Value[]): Value[] {
  const errorScalars = unit.layouts.of(unit.program.errorType).scalars.length;
  const [failed, succeeded] = [builder.newBlock(), builder.newBlock()];
  builder.branch(builder.op("ne", "i32", result[0], builder.zero("i64")), failed, succeeded);
  builder.enter(failed);
  builder.call(unit.runtime("throw_failure"), result.slice(0, errorScalars));
  builder.unreachable();
  builder.enter(succeeded);
  return result.slice(errorScalars);
}

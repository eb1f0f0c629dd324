/** Writes the methods that make a record act like a built-in type. */
import type { Context, Protocols } from "./context.js";
import type { Stmt, Variable } from "./machine.js";
import { bare, binary, block, branch, compare, field, jump, type Routine, read, update } from "./nodes.js";
import { has } from "./protocols.js";
import { body, statements } from "./statements.js";
import { arrayOf, BOOL, fieldName, NOTHING, optionOf, type RecordType, type Type } from "./types.js";

/** Each has a short body. They can use the earlier types' methods, but not each other, so none is recursive. */
export function writeProtocols(outer: Context, type: RecordType): Protocols {
  const { rng, world } = outer;
  const context = { ...outer, nesting: 0, depth: 1 };
  const changing = type.kind === "class" ? "constant" : "mut";
  const method = (
    name: string,
    role: Variable["role"],
    types: Type[],
    result: Type,
    start = (_: Variable): Stmt[] => [],
  ): Routine => {
    const self: Variable = { name: "self", type, role };
    const parameters = [self, ...types.map((each) => world.variable(each))];
    const routine = result === NOTHING ? undefined : { result, canFail: false };
    const scope = { ...context, variables: [...context.variables, ...parameters], routine };
    const rest = routine ? [body(scope, result)] : statements(scope, 1, 3);
    return { name, parameters, result, canFail: false, body: block([...start(self), ...rest]) };
  };
  const made: Protocols = {};
  if (rng.chance(0.5)) {
    const indexes = rng.several(1, 2, () => world.anyType());
    const element = rng.chance(0.6) ? world.integerType() : world.anyType();
    made["[]"] = method("[]", "constant", indexes, element);
    made["[]="] = method("[]=", changing, [...indexes, element], NOTHING);
  }
  if (rng.chance(0.3)) made["-"] = method("-", "constant", [], world.numberType());
  // One that embeds another gets the rest from that.
  if (type.embeds) return made;
  if (rng.chance(0.3)) made.contains = method("contains", "constant", [world.anyType()], BOOL);
  const counted = type.fields.findIndex(({ kind }) => kind === "integer");
  const counter = type.fields[counted];
  if (counter?.kind === "integer" && rng.chance(0.8)) {
    const element = world.anyType();
    const result = optionOf(element.kind === "option" ? counter : element);
    made.next = method("next", changing, [], result, (self) => {
      const left = field(read(self), counted);
      const none = { type: result, parts: [], text: () => "none", run: () => [] };
      const isDone = compare(binary(counter, left, "&", bare(counter, 3n)), "==", bare(counter, 0n));
      return [branch(isDone, block([jump("return", none)])), update(left, "-", bare(counter, 1n))];
    });
  }
  if (rng.chance(0.25)) {
    const iterators = world.types.filter((each) => has(world, each, "next"));
    made.iter = method("iter", "constant", [], rng.pick([...iterators, arrayOf(world.numberType())]));
  }
  return made;
}

/** Values are equal if the low bits of one field are, and their hashes look at fewer bits still. */
export function equalityOf(type: RecordType): string {
  if (type.comparedBy === undefined) return "";
  const name = fieldName(type, type.comparedBy);
  return `fn == ${type.name} other -> bool => return self.${name} & 3 == other.${name} & 3;
fn hash -> u64 => return hash(self.${name} & 1);`;
}

/** Writes JSON that is nearly right for a type, so that much of it is accepted and the rest fails late. */
import type { Rng } from "../rng.js";
import type { Field, Type } from "./types.js";

const EDGES = ["-1", "255", "65536", "1000000000", "2147483647", "-2147483648", "9223372036854775807"];
const STRAYS = [
  ...["null", "true", "[]", "{}", '""', "[[]]", "[null]", '{"": {}}', "-0", "1e999", "1e-999", "0.5", "01", "-"],
  ...["18446744073709551616", '"\\ud800"', '"\\u0000"', '"\\u12"', '"', "[", "{", "", "[".repeat(40)],
];

const flat = (fields: Field[]): Field[] =>
  fields.flatMap((field) => (field.isEmbedded && "fields" in field.type ? flat(field.type.fields) : [field]));

export function forge(rng: Rng, root: Type): string {
  const errorRate = rng.pick([0, 0, 0.02, 0.1]);
  const slips = () => rng.chance(errorRate);
  const count = () => (rng.chance(0.3) ? rng.pick(EDGES) : String(rng.between(0, 9)));
  const list = (items: string[]) => `[${items.join(",")}]`;

  function object(members: [key: string, value: () => string][]): string {
    const kept = members.filter(() => !slips());
    // Of two equal keys the last counts, so the first is read into a place that is then read into again.
    if (kept.length > 0 && rng.chance(0.15)) kept.push(rng.pick(kept));
    if (slips()) kept.push(["unknown", () => rng.pick(STRAYS)]);
    return `{${rng
      .shuffled(kept)
      .map(([key, value]) => `"${key}":${value()}`)
      .join(",")}}`;
  }

  function write(type: Type, depth: number): string {
    if (slips()) return rng.pick(STRAYS);
    const some = <T>(make: (index: number) => T) => rng.several(0, depth < 2 ? rng.pick([2, 4, 9]) : 2, make);
    const inner = (part: Type) => () => write(part, depth + 1);
    const array = (element: Type) => () => list(some(inner(element)));
    const keyed = (value: () => string) => object(some(() => [`s${rng.between(0, 9)}`, value]));
    // A library's class is also tried as an object of its private fields, with values that break its invariants.
    const either = (element: Type, fields: [string, () => string][]) =>
      rng.chance(0.4) ? array(element)() : object(fields);
    switch (type.kind) {
      case "integer":
        return rng.chance(0.95) ? String(rng.between(0, 9)) : rng.pick(EDGES);
      case "float":
        return rng.pick(["0", "-0.0", "2.5", "1e30", "4.9e-324", "123456789012345678901234567890"]);
      case "bool":
        return String(rng.chance(0.5));
      case "string":
        return rng.pick(['""', '"s1"', '"\\n\\u00e9\\ud83d\\ude00"', '"\\udc00"', `"${"long".repeat(9)}"`]);
      case "array":
        return array(type.element)();
      case "option":
        return depth > 5 || rng.chance(0.3) ? "null" : write(type.element, depth);
      case "map":
        return keyed(inner(type.element));
      case "tuple":
        return list(type.fields.map((field) => write(field.type, depth + 1)));
      case "struct":
      case "class":
        return object(flat(type.fields).map((field) => [field.name, inner(field.type)]));
      case "enum": {
        const index = rng.between(0, type.variants.length - (slips() ? 0 : 1));
        const payload = type.variants[index] ?? [];
        // The bare name ends an enum that holds itself, if only with a failure.
        if (payload.length === 0 || depth > 5) return `"V${index}"`;
        return object([[`V${index}`, () => object(payload.map((part, i) => [`f${i}`, inner(part)]))]]);
      }
      case "Set":
        return either(type.element, [["members", () => keyed(() => String(rng.chance(0.5)))]]);
      case "Deque":
        return either(type.element, [
          ["ring", () => list(Array.from({ length: rng.pick([0, 1, 2, 3, depth < 2 ? 8 : 4]) }, inner(type.element)))],
          ["head", count],
          ["used", count],
        ]);
      case "Heap":
        return either(type.element, [["tree", array(type.element)]]);
      case "Rng":
        return object([
          ["seed", count],
          ["distance", count],
        ]);
      case "Builder":
        return object(["bytes", "used", "capacity"].map((key) => [key, count]));
      case "File":
        return object([
          ["path", () => '"file0"'],
          ["source", () => object(["bytes", "capacity", "start", "end"].map((key) => [key, count]))],
        ]);
      case "Value":
        return depth > 3 ? count() : rng.pick([count, array(type), () => keyed(inner(type))])();
      case "function":
      case "interface":
      case "Bus":
        return rng.pick(["null", "{}", "1"]);
    }
  }

  return `'${write(root, 0).replaceAll("\\", "\\\\")}'`;
}

/** The types of hazardous programs, and what the language lets each of them do. */

export interface Field {
  name: string;
  type: Type;
  isEmbedded?: boolean;
}

type Shape =
  | { kind: "integer" | "float" | "bool" | "string" | "Rng" | "Builder" | "File" | "Value" }
  | { kind: "array" | "option" | "function" | "Set" | "Deque" | "Heap" | "Bus"; element: Type }
  | { kind: "map"; key: Type; element: Type }
  | { kind: "tuple" | "struct" | "class"; fields: Field[] }
  | { kind: "enum"; variants: Type[][] }
  | { kind: "interface"; holders: Type[] };

/** `maker` names the function that gives a value of the type, another at each call. */
export type Type = Shape & { name: string; maker: string; hasOwnEquality?: boolean };

type Kind = Type["kind"];

/** The types that lie in a value, or that it owns. A class or an enum may hold itself, which is left out. */
function partsOf(type: Type): Type[] {
  if ("fields" in type) {
    return type.fields.map((field) => field.type).filter((part) => !("element" in part && part.element === type));
  }
  if (type.kind === "enum") return type.variants.flat().filter((part) => part !== type);
  return "element" in type ? [type.element] : [];
}

/** A property that some kinds always have, and others have if all their parts do. */
function property(always: Kind[], byParts: Kind[], byOwnEquality = false): (type: Type) => boolean {
  const holds = (type: Type): boolean =>
    (byOwnEquality && type.hasOwnEquality) ||
    always.includes(type.kind) ||
    (byParts.includes(type.kind) && partsOf(type).every(holds));
  return holds;
}

const SCALARS: Kind[] = ["integer", "float", "bool", "string"];
const CLASSES: Kind[] = ["class", "Rng", "Builder", "File", "Set", "Deque", "Heap", "Bus"];

export const hasZero = property([...SCALARS, "array", "map", "option"], ["tuple"]);
export const isKey = property(["integer", "bool", "string", ...CLASSES], ["tuple", "struct"], true);
export const hasEquality = property(
  [...SCALARS, ...CLASSES, "Value"],
  ["array", "option", "map", "tuple", "struct", "enum"],
  true,
);
/** Every struct, class and enum of these programs has a method `<`. */
export const isOrdered = property(["integer", "float", "string", "struct", "class", "enum"], ["array", "tuple"]);

/** Structs and classes always have one, since they skip the fields that do not. */
export function hasJsonForm(type: Type): boolean {
  switch (type.kind) {
    case "function":
    case "interface":
    case "Builder":
    case "File":
    case "Bus":
      return false;
    case "struct":
    case "class":
      return true;
    case "map":
      return type.key.kind === "string" && hasJsonForm(type.element);
    default:
      return partsOf(type).every(hasJsonForm);
  }
}

/** The most elements that a new container gets: past a sort's first runs if they are small, and few if not. */
export const lengthLimit = (element: Type): number => Math.max(2, Math.min(15, Math.floor(60 / sizeOf(element))));

/** About how many scalars a new value holds. */
export function sizeOf(type: Type): number {
  if (type.kind === "interface") return Math.max(...type.holders.map(sizeOf));
  const parts = partsOf(type).reduce((sum, part) => sum + sizeOf(part), 0);
  const isContainer = "element" in type && type.kind !== "option" && type.kind !== "function";
  return 1 + (isContainer ? (parts * lengthLimit(type.element)) / 2 : parts);
}

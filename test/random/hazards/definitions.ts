/** Makes up types, nested in each other, and writes their definitions and the functions that make their values. */
import type { Production } from "../author.js";
import { block, type Draft } from "./draft.js";
import { type Field, hasJsonForm, isKey, isOrdered, lengthLimit, sizeOf, type Type } from "./types.js";

const SIZE_LIMIT = 50;

export const made = ({ maker }: Type): string => `${maker}()`;

function oneOf(choices: string[]): string {
  const arms = choices.map((each, i) => `${i + 1 < choices.length ? i : "_"}: ${each};`);
  return `match draw(${choices.length}): { ${arms.join(" ")} }`;
}

/** The statements of a type's maker. */
function makerOf(type: Type): string[] {
  const gives = (value: string) => [`return ${value};`];
  const filled = (start: string, element: Type, add: string) => [
    `${type.name} all = ${start};`,
    `for _ in 0..draw(${lengthLimit(element) + 1}): ${add};`,
    "return all;",
  ];
  const bare = type.name.split("<")[0];
  switch (type.kind) {
    case "integer":
      return gives(oneOf([`${bare}(draw(9))`, `${bare}(draw(9))`, `${bare}(state >> draw(64))`]));
    case "float":
      return gives(`${bare}(draw(9) - 2) / ${bare}(draw(5))`);
    case "bool":
      return gives("draw(2) == 0");
    case "string":
      return gives(`"s\${draw(9)}".repeat(${oneOf(["1", "1", "draw(4)", "draw(12) * draw(14)"])})`);
    case "array":
      return gives(`[${made(type.element)}; draw(${lengthLimit(type.element)}) + int(draw(9) > 0)]`);
    case "option":
      return ["if draw(2) == 0: return none;", `return ${made(type.element)};`];
    case "function":
      return [`var kept = ${made(type.element)};`, "return fn => { meddle(); return kept; };"];
    case "map":
      return filled("[:]", type.element, `all[${made(type.key)}] = ${made(type.element)}`);
    case "Set":
      return filled(`${bare}()`, type.element, `all.add(${made(type.element)})`);
    case "Deque":
      return filled(`${bare}()`, type.element, `all.push_front(${made(type.element)})`);
    case "Heap":
      return filled(`${bare}()`, type.element, `all.push(${made(type.element)})`);
    case "Bus":
      return filled(`${bare}()`, type.element, `all.subscriber.subscribe("e\${draw(2)}", fn event => { meddle(); })`);
    case "tuple":
    case "struct":
    case "class":
      return gives(`${type.kind === "tuple" ? "" : bare}(${type.fields.map((field) => made(field.type)).join(", ")})`);
    case "enum": {
      const variant = (payload: Type[], i: number) =>
        `${bare}.V${i}${payload.length > 0 ? `(${payload.map(made).join(", ")})` : ""}`;
      return gives(oneOf(type.variants.map(variant)));
    }
    case "interface":
      return gives(oneOf(type.holders.map(made)));
    case "Rng":
      return gives("rand.Rng(draw(9))");
    case "Builder":
      return gives("strings.Builder()");
    case "File":
      return [
        `var path = "file\${draw(3)}";`,
        "if draw(2) == 0: if var file = os.open(path): return file;",
        "return os.create(path) or { panic(err); };",
      ];
    case "Value":
      return gives(`json.decode(damaged('[1, {"a": [2.5, "b"], "c": {}}, null]')) or json.Value.Array([])`);
  }
}

/** Gives the type of the same name, if there is one already. */
function add(draft: Draft, type: Type): Type {
  const known = draft.types.find(({ name }) => name === type.name);
  if (known) return known;
  draft.types.push(type);
  draft.items.push(`fn ${type.maker} -> ${type.name} => ${block(...makerOf(type))}`);
  return type;
}

const named = (draft: Draft, name: string) => ({ name, maker: draft.name("make") });

function part(draft: Draft, fits: (type: Type) => boolean = () => true): Type {
  return draft.rng.pickRecent(draft.types.filter((type) => sizeOf(type) < SIZE_LIMIT && fits(type)));
}

const optionOf = (draft: Draft, element: Type): Type => ({
  kind: "option",
  element,
  ...named(draft, `${element.name}?`),
});

/** Every way in which the runtime, or an operator, calls a program back. */
function callbacks({ rng }: Draft, type: Type, name: string, textOf: (value: string) => string): string[] {
  const text = textOf("self");
  const answer = () => rng.pick(["draw(2) == 0", "true", "false", "false"]);
  const comparison = (operator: string) =>
    `fn ${operator} ${name} other -> bool => { meddle(); state += u64("${text}${textOf("other")}".len); return ${answer()}; }`;
  const hash = `fn hash -> u64 => { meddle(); return u64(${rng.pick(["1", "draw(3)", `"${text}".len`])}); }`;
  const changing = type.kind === "class" ? "" : "mut ";
  const passedOn = [
    `fn poke int times = after(meddle, 1) => { meddle(); println "${text}", times; }`,
    `fn message -> string => { meddle(); return "${text}"; }`,
    `fn contains string part -> bool => { meddle(); return part in "${text}"; }`,
    `${changing}fn next -> string? => { meddle(); return perhaps("${text}"); }`,
    ...(rng.chance(0.3) ? [`fn iter -> string[] => return after(meddle, ["${text}"; 2]);`] : []),
  ];
  return [
    ...("fields" in type && type.fields.some(({ isEmbedded }) => isEmbedded) ? [] : passedOn),
    comparison("<"),
    `fn + ${name} other -> ${name} => { meddle(); return ${rng.pick(["self", "other"])}; }`,
    `fn - -> ${name} => return after(meddle, self);`,
    ...(type.hasOwnEquality ? [comparison("=="), hash] : []),
    ...(rng.chance(0.7) ? [`fn str -> string => { meddle(); return "<${text}>"; }`] : []),
  ];
}

/** A pattern takes no type arguments, so it names the instance of a generic by an alias. */
export const patternName = ({ name }: Type): string => name.replace(/<.*/, "Instance");

function record(draft: Draft, kind: "struct" | "class", hasOwnEquality = draft.rng.chance(0.4)): Type {
  const { rng } = draft;
  const bare = draft.name("R");
  // No two records share a field's name, since embedding puts them in one JSON object.
  const fields: Field[] = rng.several(1, 3, () => ({ name: draft.name("f"), type: part(draft) }));
  const [first] = fields;
  // A generic one takes the type of its first field as its argument.
  const isGeneric = rng.chance(0.3);
  const name = isGeneric ? `${bare}<${first.type.name}>` : bare;
  const type: Type = { kind, fields, hasOwnEquality, ...named(draft, name) };
  const records = draft.types.filter((each) => hasMethods(each) && "fields" in each && sizeOf(each) < SIZE_LIMIT);
  if (records.length > 0 && rng.chance(0.4)) {
    const inner = rng.pick(records);
    fields.push({ name: inner.name.split("<")[0], type: inner, isEmbedded: true });
  } else if (kind === "class" && rng.chance(0.3)) {
    fields.push({ name: draft.name("link"), type: add(draft, optionOf(draft, type)) });
  }
  const element = isGeneric ? "T" : first.type.name;
  const declarations = fields.map((field) => {
    if (field.isEmbedded) return `embed ${field.type.name};`;
    const isSkipped = !hasJsonForm(field.type);
    const initial = isSkipped || rng.chance(0.3) ? ` = after(meddle, ${made(field.type)})` : "";
    return `${isSkipped ? "@skip " : ""}${field === first ? element : field.type.name} ${field.name}${initial};`;
  });
  if (isGeneric) draft.items.push(`alias ${patternName(type)} = ${type.name};`);
  const own = isGeneric ? `${bare}<T>` : bare;
  const [changing, held] = [kind === "struct" ? "mut " : "", `self.${first.name}`];
  const methods = [
    ...callbacks(draft, type, own, (value) => `\${${value}.${first.name}}`),
    `${changing}fn renew => { meddle(); ${held} = ${made(first.type)}; meddle(); }`,
    `fn [] int at -> ${element} => { meddle(); return ${held}; }`,
    `${changing}fn []= int at, ${element} value => { meddle(); ${held} = value; meddle(); }`,
  ];
  draft.items.push(`${kind} ${own} ${block(...declarations, ...methods)}`);
  return type;
}

function enumeration(draft: Draft): Type {
  const { rng } = draft;
  const most = rng.pick([0, 2, 2]);
  const variants = rng.several(2, 4, () => rng.several(0, most, () => part(draft)));
  const type: Type = { kind: "enum", variants, hasOwnEquality: rng.chance(0.3), ...named(draft, draft.name("E")) };
  if (most > 0 && rng.chance(0.3)) variants[1].push(type);
  const list = variants.map((payload, v) =>
    payload.length > 0 ? `V${v}(${payload.map(({ name }, i) => `${name} f${i}`).join(", ")})` : `V${v}`,
  );
  const renew = `mut fn renew => { meddle(); self = ${made(type)}; meddle(); }`;
  draft.items.push(
    `enum ${type.name} ${block(`${list.join(", ")};`, ...callbacks(draft, type, type.name, () => "e"), renew)}`,
  );
  return type;
}

export const hasMethods = ({ kind }: Type): boolean => kind === "struct" || kind === "class" || kind === "enum";

function interfaceType(draft: Draft): Type | undefined {
  const holders = draft.types.filter(hasMethods);
  return holders.length > 0
    ? { kind: "interface", holders, ...named(draft, draft.rng.pick(["Actor", "Error"])) }
    : undefined;
}

function tuple(draft: Draft): Type {
  const fields = draft.rng.several(2, 3, (i) => ({ name: `${i}`, type: part(draft) }));
  return { kind: "tuple", fields, ...named(draft, `(${fields.map(({ type }) => type.name).join(", ")})`) };
}

/** Often a string, since only those have a form in JSON, or a record whose `==` and `hash` call back. */
function key(draft: Draft): Type {
  const { rng } = draft;
  if (rng.chance(0.3)) return add(draft, record(draft, rng.pick(["struct", "class"]), true));
  return part(draft, rng.chance(0.6) ? ({ kind }) => kind === "string" : isKey);
}

function map(draft: Draft): Type {
  const [keys, element] = [key(draft), part(draft)];
  return { kind: "map", key: keys, element, ...named(draft, `Map<${keys.name}, ${element.name}>`) };
}

type Holding = Exclude<Extract<Type, { element: Type }>["kind"], "map">;

const holding =
  (kind: Holding, spelling: string, choose: (draft: Draft) => Type = part) =>
  (draft: Draft): Type => {
    const element = choose(draft);
    return { kind, element, ...named(draft, spelling.replace("_", element.name)) };
  };

const opaque =
  (kind: "Rng" | "Builder" | "File" | "Value", module: string) =>
  (draft: Draft): Type => ({ kind, ...named(draft, `${module}.${kind}`) });

const COLLECTIONS = [
  holding("Set", "collections.Set<_>", key),
  holding("Deque", "collections.Deque<_>"),
  holding("Heap", "collections.Heap<_>", (draft) => part(draft, isOrdered)),
];

const TYPES: Production<[Draft], Type>[] = [
  [6, holding("array", "_[]")],
  [4, holding("array", "_[]", (draft) => add(draft, record(draft, draft.rng.pick(["struct", "class"]))))],
  [3, (draft) => optionOf(draft, part(draft))],
  [1, holding("function", "(fn() -> _)")],
  [3, map],
  [2, tuple],
  [5, (draft) => record(draft, "struct")],
  [4, (draft) => record(draft, "class")],
  [3, enumeration],
  [2, interfaceType],
  ...COLLECTIONS.map((make): Production<[Draft], Type> => [2.5, make]),
  [1, holding("Bus", "eventbus.Bus<_>")],
  [0.5, opaque("Rng", "rand")],
  [1, opaque("Builder", "strings")],
  [0.7, opaque("File", "os")],
  [1, opaque("Value", "json")],
];

export function addScalars(draft: Draft): void {
  const { rng } = draft;
  add(draft, { kind: "integer", ...named(draft, rng.pick(["int", "i64", "u8", "i16", "u64"])) });
  if (rng.chance(0.3)) add(draft, { kind: "float", ...named(draft, rng.pick(["float", "f32"])) });
  if (rng.chance(0.2)) add(draft, { kind: "bool", ...named(draft, "bool") });
  add(draft, { kind: "string", ...named(draft, "string") });
}

export function addTypes(draft: Draft, count: number): void {
  for (let i = 0; i < count; i++) {
    const type = draft.produce(TYPES, draft);
    if (type) add(draft, type);
  }
}

export const addCollection = (draft: Draft): Type => add(draft, draft.rng.pick(COLLECTIONS)(draft));

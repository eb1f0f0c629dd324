/**
 * Writes statements that use a place, while disturbing it from every spot where other code can run: operands,
 * callbacks, loop bodies, match arms and `mut` arguments.
 */
import type { Production } from "../author.js";
import { hasMethods, made, patternName } from "./definitions.js";
import { block, type Place, type Scope } from "./draft.js";
import { forge } from "./forgery.js";
import { hasEquality, hasJsonForm, isOrdered, type Type } from "./types.js";

/** A plain statement, a way to write one with other code inside, or `false` for what does not apply to the type. */
type Choices = (string | false | (() => string))[];

/** Past this length, nothing is joined to itself. */
const LONG = 40;

const deeper = (scope: Scope, ...places: Place[]): Scope => ({
  ...scope,
  places: [...scope.places, ...places],
  depth: scope.depth - 1,
});

export function actions(scope: Scope, low = 1, high = 2): string[] {
  const { rng } = scope.draft;
  if (scope.depth < 0 || scope.places.length === 0) return ["meddle();"];
  return rng.several(low, high, () =>
    rng.chance(0.4) ? upset(scope, scope.places[0]) : action(scope, rng.pick(scope.places)),
  );
}

export const action = (scope: Scope, place: Place): string =>
  scope.draft.produce(ACTIONS, scope, place) ?? `println ${place.text};`;

/** The scope of a lambda's body. */
const enclosed = (scope: Scope, canReturn: boolean): Scope => ({
  ...deeper(scope),
  places: scope.places.filter(({ access }) => access !== "lent"),
  canReturn,
});

export const disturbance = (scope: Scope): string => `fn => ${block(...actions(enclosed(scope, true)))}`;

/** Evaluating it may change any place, or leave the statement half done. */
function disturbing(scope: Scope, text: string): string {
  const { rng } = scope.draft;
  if (scope.depth > 0 && rng.chance(0.35)) return `after(${disturbance(scope)}, ${text})`;
  return scope.canReturn && rng.chance(0.04) ? `(perhaps(${text}) or return)` : text;
}

function value(scope: Scope, type: Type): string {
  const { rng } = scope.draft;
  const known = scope.places.filter((place) => place.type === type);
  return disturbing(scope, known.length > 0 && rng.chance(0.5) ? rng.pick(known).text : made(type));
}

const binding = ({ draft }: Scope, type: Type): Place => ({ text: draft.name("v"), type, access: "value" });

const shown = (places: Place[]) => places.map(({ text }) => `println ${text};`);

/** A block that disturbs the scope, and then looks at the copies that were bound before it. */
function using(scope: Scope, ...bound: Place[]): string {
  return block(...actions(deeper(scope, ...bound)), ...shown(bound));
}

function callback(scope: Scope, parameters: Type[], result?: (...names: string[]) => string): string {
  const bound = parameters.map((type) => binding(scope, type));
  const names = bound.map(({ text }) => text);
  const body = `if draw(3) == 0 and spend(): ${using(enclosed(scope, !result), ...bound)}`;
  return `fn(${names.join(", ")}) => ${block(body, ...(result ? [`return ${result(...names)};`] : []))}`;
}

function loop(scope: Scope, source: string, ...types: Type[]): string {
  const bound = types.map((type) => binding(scope, type));
  const names = bound.map(({ text }) => text).join(", ");
  return `for ${names} in ${source}: if not spend(): break; else ${using(scope, ...bound)}`;
}

function unwrap(scope: Scope, source: string, type: Type): string {
  const content = binding(scope, type);
  return `if var ${content.text} = ${source}: ${using(scope, content)}`;
}

/** A part of a place, and the test that it exists. */
function partOf({ draft: { rng } }: Scope, { text, type, access }: Place): { part: Place; test: string } | undefined {
  const shared = access === "lent" ? access : "variable";
  if (type.kind === "array") {
    const index = rng.pick([0, 0, 1, 7]);
    return { part: { text: `${text}[${index}]`, type: type.element, access: shared }, test: `${text}.len > ${index}` };
  }
  if (!("fields" in type)) return undefined;
  const field = rng.pick(type.fields);
  const part = { text: `${text}.${field.name}`, type: field.type, access: type.kind === "class" ? shared : access };
  return { part, test: "true" };
}

function descend(scope: Scope, place: Place, write = action): string | undefined {
  const found = partOf(scope, place);
  if (!found) return undefined;
  const inner = write(scope, found.part);
  return found.test === "true" ? inner : `if ${found.test}: ${block(inner)}`;
}

const CONTAINERS: Type["kind"][] = ["array", "map", "Set", "Deque", "Heap", "Builder"];

/** The changes that leave a stale length or address behind: emptying, moving or replacing a place, or a part of it. */
function upset(scope: Scope, place: Place): string {
  const { text, type, access } = place;
  const inPart = scope.draft.rng.chance(type.kind === "array" ? 0.25 : 0.8) && descend(scope, place, upset);
  const whole = () =>
    choose(scope, [
      CONTAINERS.includes(type.kind) && `${text}.clear();`,
      type.kind === "array" && `for _ in 0..${text}.len / 2: ${text}.remove(draw(${text}.len));`,
      type.kind === "array" && `if ${text}.len < ${LONG}: ${text}.extend(${text});`,
      type.kind === "map" && `for _ in 0..9: ${text}[${made(type.key)}] = ${made(type.element)};`,
      access !== "value" && (() => `${text} = ${made(type)};`),
    ]);
  return inPart || (whole() ?? "meddle();");
}

/** Passes a place, and parts of it or the same again, to a new function: some as `mut`, and the whole as a copy. */
function lend(scope: Scope, place: Place): string | undefined {
  const { draft } = scope;
  const { rng } = draft;
  const chain = [{ part: place, test: "spend()" }];
  for (let found = partOf(scope, place); found && rng.chance(0.8); found = partOf(scope, found.part)) chain.push(found);
  const assignable = chain.map(({ part }) => part).filter(({ access }) => access !== "value");
  if (scope.depth <= 0 || assignable.length === 0) return undefined;
  const lent = rng.several(1, 3, () => rng.pick(assignable));
  const borrowed = lent.map(({ type }): Place => ({ ...binding(scope, type), access: "lent" }));
  const parameters = [...borrowed, binding(scope, place.type)];
  const head = parameters.map(({ text, type, access }) => `${access === "lent" ? "mut " : ""}${type.name} ${text}`);
  const inner = { ...deeper(scope), places: [...scope.globals, ...parameters.toReversed()], canReturn: true };
  const name = draft.name("borrow");
  const attribute = rng.pick(["", "@noinline ", "@inline "]);
  draft.items.push(
    `${attribute}fn ${name}(${head.join(", ")}) => ${block(...actions(inner, 2, 4), ...shown(parameters))}`,
  );
  const callee = rng.chance(0.2) ? `after(meddle, ${name})` : name;
  const args = [...lent.map(({ text }) => `mut ${text}`), disturbing(scope, place.text)];
  return `if ${chain.map(({ test }) => test).join(" and ")}: ${block(`${callee}(${args.join(", ")});`)}`;
}

/** The outermost statements mostly let other code in, and the inner ones mostly just change something. */
function choose({ draft: { rng }, depth }: Scope, choices: Choices): string | undefined {
  const possible = choices.filter((choice) => choice !== false);
  if (possible.length === 0) return undefined;
  const choice = rng.weighted(possible, (each) => ((typeof each === "string") === depth < 2 ? 3 : 1));
  return typeof choice === "string" ? choice : choice();
}

function assign(scope: Scope, { text, type, access }: Place): string | undefined {
  if (access === "value") return undefined;
  const adds = hasMethods(type) || type.kind === "integer" || type.kind === "float";
  return choose(scope, [
    () => `${text} = ${value(scope, type)};`,
    () => `${text}, ${text} = ${value(scope, type)}, ${value(scope, type)};`,
    adds && (() => `${text} += ${value(scope, type)};`),
    (type.kind === "array" || type.kind === "string") &&
      (() => `if ${text}.len < ${type.kind === "array" ? LONG : 600}: ${text} += ${value(scope, type)};`),
  ]);
}

function observe(scope: Scope, { text, type }: Place): string | undefined {
  const other = () => value(scope, type);
  const copy = binding(scope, type);
  return choose(scope, [
    () => `println ${text}, ${other()};`,
    `println "\${${text}:9}|\${fuel:4}|\${${text}}";`,
    () => block(`const ${copy.text} = ${text};`, using(scope, copy)),
    () => block(`defer println ${text};`, ...actions(deeper(scope))),
    hasEquality(type) && (() => `println ${text} == ${other()};`),
    isOrdered(type) && (() => `println ${text} ${scope.draft.rng.pick(["<", ">="])} ${other()};`),
    isOrdered(type) && (() => `println min(${text}, ${other()});`),
  ]);
}

export function decode(scope: Scope, { text, type }: Place): string {
  const { rng } = scope.draft;
  const encoded = `json.encode(${made(type)})`;
  const forged = () => forge(rng, type);
  const source = () => rng.pick([forged, forged, forged, () => `damaged(${forged()})`, () => `damaged(${encoded})`])();
  return `decode_into(mut ${text}, [${rng.several(4, 4, source).join(", ")}][draw(4)]);`;
}

function convert(scope: Scope, place: Place): string | undefined {
  if (!hasJsonForm(place.type)) return undefined;
  return choose(scope, [
    `println json.encode(${place.text});`,
    place.access !== "value" && (() => decode(scope, place)),
  ]);
}

/** A small index, or one that is out of any range. */
function offset({ draft: { rng } }: Scope): string {
  return rng.chance(0.6) ? "draw(3)" : rng.pick(["-1", "int.min", "int.max", "i64.min", "i64.max", "(i64(1) << 32)"]);
}

function arrayMethods(scope: Scope, xs: string, type: Type, element: Type): Choices {
  const item = () => value(scope, element);
  const toss = () => "draw(3) > 0";
  const index = () => disturbing(scope, scope.draft.rng.pick(["0", `${xs}.len - 1`, `${xs}.len / 2`, offset(scope)]));
  const unlessEmpty = (statement: () => string) => () => `if ${xs}.len > 0: ${block(statement())}`;
  return [
    () => `${xs}.push(${item()});`,
    `for _ in 0..9: ${xs}.push(${made(element)});`,
    () => `if ${xs}.len < ${LONG}: ${xs}.extend(${value(scope, type)});`,
    `println ${xs}.pop(), ${xs}.last();`,
    `${xs}.clear();`,
    `${xs}.reverse();`,
    `${xs}.reserve(${xs}.len * 3 + 9);`,
    `rand.Rng(fuel).shuffle(${xs});`,
    unlessEmpty(() => `${xs}.insert(${index()}, ${item()});`),
    unlessEmpty(() => `println ${xs}.remove(${index()});`),
    unlessEmpty(() => `${xs}[${index()}] = ${item()};`),
    unlessEmpty(() => `println ${xs}[${index()}], ${xs}[${index()}..];`),
    () => loop(scope, xs, element),
    () => {
      const at = scope.draft.name("v");
      const body = block(`if draw(4) == 0 and spend(): ${using(scope)}`, `println ${xs}[${at}];`);
      return `for ${at} in 0..${xs}.len: ${body}`;
    },
    () => `${xs}.sort_by(${callback(scope, [element, element], toss)});`,
    () => `println ${xs}.map(${callback(scope, [element], (x) => x)});`,
    () => `println ${xs}.${scope.draft.rng.pick(["filter", "any", "all"])}(${callback(scope, [element], toss)});`,
    () => `println ${xs}.reduce(${made(element)}, ${callback(scope, [element, element], (_, x) => x)});`,
    isOrdered(element) && (() => `${xs}.sort();`),
    () => `println ${xs}.join(${disturbing(scope, '"+"')});`,
    isOrdered(element) && (() => `println ${xs} < ${xs}.copy(), ${xs}.copy() <= ${value(scope, type)};`),
    hasEquality(element) && (() => `println ${xs}.find(${item()});`),
  ];
}

function mapMethods(scope: Scope, map: string, key: Type, element: Type): Choices {
  const withKey = (statement: (name: string) => string) => () => {
    const name = scope.draft.name("v");
    return `if var ${name} = ${map}.keys().last(): ${block(statement(name))}`;
  };
  const adds = hasMethods(element) || element.kind === "integer" || element.kind === "string";
  return [
    () => `${map}[${value(scope, key)}] = ${value(scope, element)};`,
    `for _ in 0..9: ${map}[${made(key)}] = ${made(element)};`,
    `${map}.clear();`,
    `println ${map}.copy(), ${map}.values();`,
    withKey((name) => `${map}.remove(${name});`),
    withKey((name) => unwrap(scope, `${map}.get(${name})`, element)),
    adds && withKey((name) => `${map}[${name}] += ${disturbing(scope, made(element))};`),
    () => loop(scope, map, key, element),
  ];
}

function matchArms(scope: Scope, subject: string, arms: [pattern: string, bound: Place[]][]): string {
  const bodies = arms.map(([pattern, bound]) => `${pattern}: ${using(scope, ...bound)}`);
  return `match ${subject}: ${block(...bodies, "_: {}")}`;
}

function variantArm(scope: Scope, variant: string, payload: Type[]): [string, Place[]] {
  // In a pattern, a name on an option binds its content.
  const bound = payload.map((type) => binding(scope, type.kind === "option" ? type.element : type));
  return [bound.length > 0 ? `${variant}(${bound.map(({ text }) => text).join(", ")})` : variant, bound];
}

function heldArm(scope: Scope, holder: Type): [string, Place[]] {
  const held = binding(scope, holder);
  return [`${patternName(holder)} ${held.text}`, [held]];
}

/** What only the place's own kind of type can do. */
function methods(scope: Scope, { text, type, access }: Place): Choices {
  const { rng } = scope.draft;
  const call = (method: string, argument: Type) => () => `${text}.${method}(${value(scope, argument)});`;
  const taking = (method: string, element: Type) => () => unwrap(scope, `${text}.${method}()`, element);
  const many = (method: string, element: Type) => `for _ in 0..9: ${text}.${method}(${made(element)});`;
  const anything = () => rng.pick(scope.places).text;
  const handled = (method: string) => `${text}.${method} or { println err; };`;
  const own = () => [`${text}.poke();`, (access !== "value" || type.kind === "class") && `${text}.renew();`];
  switch (type.kind) {
    case "integer":
    case "float":
    case "bool":
    case "tuple":
      return [];
    case "string":
      return [
        `println ${text}[${text}.len / 2..].upper(), ${text}.split("1").len;`,
        () => `println ${text}[${offset(scope)}..${rng.pick(["", "="])}${offset(scope)}], ${text}.repeat(draw(4) - 1);`,
        () =>
          `println ${text}.replace(${text}[..min(${text}.len, draw(3))], "\\xc3").runes(), ${text}.to_float() or 0;`,
        access !== "value" && `${text} = brief(string(${anything()}));`,
      ];
    case "array":
      return arrayMethods(scope, text, type, type.element);
    case "map":
      return mapMethods(scope, text, type.key, type.element);
    case "option":
      return [() => unwrap(scope, text, type.element), access !== "value" && `${text} = none;`];
    case "function":
      return [`println ${text}();`];
    case "struct":
    case "class":
      return own();
    case "enum": {
      const arms = () => type.variants.map((payload, i) => variantArm(scope, `V${i}`, payload));
      return [...own(), () => matchArms(scope, text, arms())];
    }
    case "interface":
      return [
        type.name === "Actor" ? `${text}.poke();` : `println ${text}.message();`,
        () => matchArms(scope, text, [heldArm(scope, rng.pick(type.holders))]),
      ];
    case "Set":
      return [
        ...["add", "remove", "has"].map((method) => call(method, type.element)),
        many("add", type.element),
        () => loop(scope, `${text}.items()`, type.element),
        `${text}.clear();`,
      ];
    case "Deque":
      return [
        ...["push_front", "push_back"].flatMap((method) => [call(method, type.element), many(method, type.element)]),
        ...["pop_front", "pop_back", "peek_front", "peek_back"].map((method) => taking(method, type.element)),
        `${text}.clear();`,
      ];
    case "Heap":
      return [
        call("push", type.element),
        many("push", type.element),
        ...["pop", "pop", "peek"].map((method) => taking(method, type.element)),
        `${text}.clear();`,
      ];
    case "Bus": {
      const event = `"e${rng.between(0, 1)}"`;
      const subscribe = rng.pick(["subscribe", "subscribe_once"]);
      const publish = () => `${text}.publish(${event}, ${value(scope, type.element)});`;
      return [
        publish,
        publish,
        () => `${text}.subscriber.${subscribe}(${event}, ${callback(scope, [type.element])});`,
        `${text}.subscriber.unsubscribe(${event});`,
        `${text}.clear_all();`,
      ];
    }
    case "Rng":
      return [`println ${text}.below(7), ${text}.unit();`];
    case "Builder":
      return [
        `if ${text}.size() < 600: ${text}.write(${anything()});`,
        `${text}.write_rune(draw(70000));`,
        () => `println ${text}.str(), ${disturbing(scope, "0")};`,
        `${text}.clear();`,
      ];
    case "File":
      return [
        ...[`write(${anything()})`, "flush()", "close()"].map(handled),
        ...["read(draw(9))", "read_all()"].map((method) => `println brief(${text}.${method} or err.message());`),
      ];
    case "Value": {
      const name = scope.draft.name("v");
      return [
        () => unwrap(scope, `${text}.${rng.pick(["at(1)", 'get("a")'])}`, type),
        `if var ${name} = ${text}.as_array(): ${name}.${rng.pick(["clear()", `push(${made(type)})`])};`,
        `if var ${name} = ${text}.as_object(): ${name}["s\${draw(9)}"] = ${made(type)};`,
      ];
    }
  }
}

const ACTIONS: Production<[Scope, Place], string>[] = [
  [12, (scope, place) => choose(scope, methods(scope, place))],
  [7, descend],
  [4, assign],
  [4, observe],
  [3, lend],
  [1, convert],
];

/**
 * Writes statements that use a place, while disturbing it from every spot where other code can run: operands,
 * callbacks, loop bodies, match arms and `mut` arguments.
 */
import type { Production } from "../author.js";
import { hasMethods, made } from "./definitions.js";
import { block, type Place, type Scope } from "./draft.js";
import { forge } from "./forgery.js";
import { methods } from "./methods.js";
import { hasEquality, hasJsonForm, isOrdered, type Type } from "./types.js";

/** A plain statement, a way to write one with other code inside, or `false` for what does not apply to the type. */
export type Choices = (string | false | (() => string))[];

/** Past this length, nothing is joined to itself. */
export const LONG = 40;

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
  label: undefined,
});

export const disturbance = (scope: Scope): string => `fn => ${block(...actions(enclosed(scope, true)))}`;

/** Evaluating it may change any place, or leave the statement half done. */
export function disturbing(scope: Scope, text: string): string {
  const { rng } = scope.draft;
  if (scope.depth > 0 && rng.chance(0.35)) return `after(${disturbance(scope)}, ${text})`;
  if (scope.label && rng.chance(0.3)) return `(perhaps(${text}) or ${rng.pick(["break", "next"])} ${scope.label})`;
  return scope.canReturn && rng.chance(0.04) ? `(perhaps(${text}) or return)` : text;
}

export function value(scope: Scope, type: Type): string {
  const { rng } = scope.draft;
  const known = scope.places.filter((place) => place.type === type);
  return disturbing(scope, known.length > 0 && rng.chance(0.5) ? rng.pick(known).text : made(type));
}

export const binding = ({ draft }: Scope, type: Type): Place => ({ text: draft.name("v"), type, access: "value" });

const shown = (places: Place[]) => places.map(({ text }) => `println ${text};`);

/** A block that disturbs the scope, and then looks at the copies that were bound before it. */
export function using(scope: Scope, ...bound: Place[]): string {
  return block(...actions(deeper(scope, ...bound)), ...shown(bound));
}

export function callback(scope: Scope, parameters: Type[], result?: (...names: string[]) => string): string {
  const bound = parameters.map((type) => binding(scope, type));
  const names = bound.map(({ text }) => text);
  const body = `if draw(3) == 0 and spend(): ${using(enclosed(scope, !result), ...bound)}`;
  return `fn(${names.join(", ")}) => ${block(body, ...(result ? [`return ${result(...names)};`] : []))}`;
}

export function loop(scope: Scope, source: string, ...types: Type[]): string {
  const bound = types.map((type) => binding(scope, type));
  const names = bound.map(({ text }) => text).join(", ");
  const label = scope.draft.name("l");
  const leaving = `_ = perhaps(0) or ${scope.draft.rng.pick(["break", "next"])} ${label};`;
  const body = using({ ...scope, label }, ...bound);
  const round = scope.draft.rng.chance(0.3) ? block(`defer meddle();`, `for _ in 0..1: ${leaving}`, body) : body;
  return `${label}: for ${names} in ${source}: if not spend(): break; else ${round}`;
}

export function unwrap(scope: Scope, source: string, type: Type): string {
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
  const inner = {
    ...deeper(scope),
    places: [...scope.globals, ...parameters.toReversed()],
    canReturn: true,
    label: undefined,
  };
  const name = draft.name("borrow");
  const attribute = rng.pick(["", "@noinline ", "@inline "]);
  draft.items.push(
    `${attribute}fn ${name}(${head.join(", ")}) => ${block(...actions(inner, 2, 4), ...shown(parameters))}`,
  );
  const callee = rng.chance(0.2) ? `after(meddle, ${name})` : name;
  const args = [...lent.map(({ text }) => `mut ${text}`), disturbing(scope, place.text)];
  const isNamed = callee === name && rng.chance(0.3);
  const given = isNamed ? rng.shuffled(args.map((arg, i) => `${parameters[i].text}: ${arg}`)) : args;
  return `if ${chain.map(({ test }) => test).join(" and ")}: ${block(`${callee}(${given.join(", ")});`)}`;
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

const ACTIONS: Production<[Scope, Place], string>[] = [
  [12, (scope, place) => choose(scope, methods(scope, place))],
  [7, descend],
  [4, assign],
  [4, observe],
  [3, lend],
  [1, convert],
];

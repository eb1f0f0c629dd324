/** Writes programs of many short trials, each of which runs several times on other values. */
import { ENTRY, OPTIMISED, STRESSED, type Subject, UNOPTIMISED } from "../check.js";
import { Rng } from "../rng.js";
import { action, decode, disturbance } from "./actions.js";
import { addCollection, addScalars, addTypes, hasMethods, made } from "./definitions.js";
import { block, Draft, IMPORTS, type Place, PROLOGUE, type Scope } from "./draft.js";
import { hasJsonForm, sizeOf, type Type } from "./types.js";

const ROUNDS = 10;
const FUEL = 25;

export function programOfTrials(draft: Draft, bodies: string[][], mayBeRefused = false): Subject {
  const trials = bodies.length * ROUNDS;
  const functions = bodies.map((body, i) => `fn attempt${i} => ${block(...body)}`);
  const driver = `for trial in try io.read_all().to_int()..${trials}: ${block(
    `println "trial", trial; state, fuel, intruder = u64(trial), ${FUEL}, none;`,
    ...bodies.map((_, i) => `if trial / ${ROUNDS} == ${i}: attempt${i}();`),
  )}`;
  const text = [IMPORTS, PROLOGUE, ...draft.items, ...functions, driver, ""].join("\n");
  return { files: { [ENTRY]: text }, trials, mayBeRefused, modes: [UNOPTIMISED, OPTIMISED, STRESSED] };
}

const holdsCallbacks = (type: Type) =>
  ("element" in type && hasMethods(type.element)) || ("key" in type && hasMethods(type.key));

/** Types that hold more have more to go wrong, above all if what they hold can call back. */
const interest = (type: Type) => Math.min(sizeOf(type), 20) * (holdsCallbacks(type) ? 4 : hasMethods(type) ? 2 : 1);

/** Gives the statement that sets a new local or global, and a scope that holds only that. */
function subject(draft: Draft, type: Type): [string, Scope] {
  const place: Place = { text: draft.name("v"), type, access: "variable" };
  const declaration = `${type.name} ${place.text} = ${made(type)};`;
  const scope = { draft, places: [place], globals: [], depth: 2, canReturn: true };
  if (draft.rng.chance(0.6)) return [declaration, scope];
  draft.items.push(declaration);
  return [`${place.text} = ${made(type)};`, { ...scope, globals: [place] }];
}

/** Containers that change while they are being sorted, printed, compared, iterated or lent. */
export function meddlingProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const draft = new Draft(rng);
  addScalars(draft);
  addTypes(draft, rng.between(3, 7));
  const trial = () => {
    const [start, scope] = subject(draft, rng.weighted(draft.types, interest));
    const [place] = scope.places;
    const intrusion = `intruder = ${disturbance({ ...scope, depth: 1 })};`;
    const afresh = `${place.text}, fuel = ${made(place.type)}, ${FUEL};`;
    const steps = rng.several(2, 3, () => [afresh, action(scope, place), `println ${place.text};`]);
    return [start, intrusion, ...steps.flat()];
  };
  return programOfTrials(draft, Array.from({ length: 5 }, trial));
}

/** Values that are decoded from forged and damaged JSON, and then used. A few types have no form, and are refused. */
export function decodingProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const draft = new Draft(rng);
  addScalars(draft);
  addTypes(draft, rng.between(0, 4));
  const collection = addCollection(draft);
  addTypes(draft, rng.between(1, 3));
  const triesAnyType = rng.chance(0.1);
  // The latest types hold the earlier ones.
  const types = [...draft.types, collection].filter((type) => triesAnyType || hasJsonForm(type)).slice(-3);
  const trial = () => {
    const [start, scope] = subject(draft, rng.pick(types));
    const [place] = scope.places;
    const uses = rng.several(1, 3, () => action({ ...scope, depth: 0 }, place));
    const look = `println ${place.text};`;
    return [start, decode(scope, place), look, ...uses, look, `println json.encode(${place.text});`];
  };
  return programOfTrials(draft, Array.from({ length: 8 }, trial), triesAnyType);
}

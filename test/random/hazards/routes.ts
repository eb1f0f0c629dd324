/** The routes by which one statement leads to another: calls, function values, members, initialisers and `exit`. */
import type { Production } from "../author.js";
import { block, Draft } from "./draft.js";

/** Generic code, which can build and call a type without naming it. It goes in a module of its own or stays beside. */
export const HELPERS = `(fn())[] last_actions;
defer for action in last_actions.copy(): action();
pub fn apply fn() action => action();
pub fn at_exit fn() action => last_actions.push(action);
pub fn fresh<T> -> T => return T();
pub fn pair_like<T> T[] sample -> T[] => return [T(), T()];
pub fn reflected_like<T> T[] sample -> T[] => {
  var draft = reflect.Draft.<T>();
  static for field in reflect.fields.<T>(): field.set(mut draft, field.initial());
  return [reflect.build(draft) or return sample; 2];
}
pub fn decoded_like<T> T[] sample -> T[] => return json.decode("[{}, {}]") or sample;
pub fn heap_of<T> T[] items => { collections.Heap<T> heap = collections.Heap(); for item in items: heap.push(item); }
pub fn failing<T> T error -> ! => fail error;
pub fn of_option<T> T? sample -> T[] => return [];
pub fn of_parameter<T> (fn(T))? sample -> T[] => return [];
pub fn of_result<T> (fn() -> T)? sample -> T[] => return [];`;

export class Chain extends Draft {
  readonly helpers = this.rng.pick(["", "helpers."]);

  /** Adds a declaration, and gives the name that it was written with. */
  declare(prefix: string, write: (name: string) => string): string {
    const name = this.name(prefix);
    this.items.push(write(name));
    return name;
  }

  define(statement: string): string {
    return this.declare("step", (name) => `fn ${name} => ${block(statement)}`);
  }

  /** A function that runs the statement, for where an expression is wanted. */
  defineValue(statement: string): string {
    return this.declare("step", (name) => `fn ${name} -> int => ${block(statement, "return 1;")}`);
  }
}

/** Each member that could run the statement, with the ways to have it run on an array of two values of its type. */
function membersFor(
  chain: Chain,
  kind: string,
  own: string,
  statement: string,
  xs: string,
): [write: () => string, uses: string[]][] {
  const { rng, helpers } = chain;
  const changing = kind === "struct" ? "mut " : "";
  const method = (head: string, result?: string) => () =>
    `fn ${head} => ${block(statement, ...(result ? [`return ${result};`] : []))}`;
  return [
    [method("poke"), [`${xs}[0].poke();`, `{ Actor actor = ${xs}[0]; actor.poke(); }`]],
    [method("poke<U> U any"), [`${xs}[0].poke(1);`]],
    [
      method("str -> string", '"c"'),
      [
        `println ${xs};`,
        `println [${xs}[0]: 1][${xs}[1]];`,
        `{ Anything boxed = ${xs}[0]; println boxed; }`,
        `strings.Builder().write(${xs});`,
        `assert fuel < 0, ${xs};`,
      ],
    ],
    [
      method("message -> string", '"c"'),
      [`{ Error error = ${xs}[0]; println error; }`, `${helpers}failing(${xs}[0]) or { println err; };`],
    ],
    [
      method(`< ${own} other -> bool`, "true"),
      [`${xs}.sort();`, `${helpers}heap_of(${xs});`, `println ${xs} < ${xs};`, `_ = max(${xs}[0], ${xs}[1]);`],
    ],
    [
      () => `${method(`== ${own} other -> bool`, "true")()}\nfn hash -> u64 => return 0;`,
      [`println ${xs} == ${xs};`, `println ${xs}.find(${xs}[1]);`, `println [${xs}[0]: 1, ${xs}[1]: 2].len;`],
    ],
    [
      () => `${method("hash -> u64", "0")()}\nfn == ${own} other -> bool => return true;`,
      [`println [${xs}[0]: 1].len;`, `_ = hash((1, ${xs}[0]));`],
    ],
    [method("[] int at -> int", "at"), [`println ${xs}[0][1];`]],
    [() => `${changing}${method("[]= int at, int value")()}`, [`${xs}[0][1] = 2;`]],
    [method("contains int any -> bool", "true"), [`println 1 in ${xs}[0];`]],
    [method("- -> int", "1"), [`println -${xs}[0];`]],
    [() => `${changing}${method("next -> int?", "none")()}`, [`for _ in ${xs}[0]: break;`]],
    [method("iter -> int[]", "[]"), [`for _ in ${xs}[0]: break;`]],
    [
      () => `fn poke int times = ${chain.defineValue(statement)}() => println times;`,
      [`${xs}[0].poke();`, `{ Actor actor = ${xs}[0]; actor.poke(); }`],
    ],
    [method(`+ ${own} other -> ${own}`, "other"), [`${xs}[0] += ${xs}[1];`]],
    [
      () => `${rng.pick(["", "@skip "])}int late = ${chain.defineValue(statement)}();`,
      [`_ = ${xs};`, `println ${xs};`],
    ],
  ];
}

/** An expression whose type is an array of the carrier, most often without naming it. */
function sampleOf(chain: Chain, carrier: string): string {
  const { rng, helpers } = chain;
  const global = (type: string) => chain.declare("g", (name) => `${type} ${name};`);
  const empty = () => chain.declare("step", (name) => `fn ${name} -> ${carrier}[] => return [];`);
  const holder = (kind: string) => chain.declare("H", (name) => `${kind} ${name} { ${carrier}[] all; }`);
  return rng.pick([
    () => global(`${carrier}[]`),
    () => `${global(`Map<int, ${carrier}>`)}.values()`,
    () => `${global(`(int, ${carrier}[])`)}.1`,
    () => `${helpers}of_option(${global(`${carrier}?`)})`,
    () => `${helpers}of_parameter(${global(`(fn(${carrier}))?`)})`,
    () => `${helpers}of_result(${global(`(fn() -> ${carrier})?`)})`,
    () => `${helpers}pair_like(${global(`${holder(rng.pick(["struct", "class"]))}[]`)})[0].all`,
    () => chain.declare("g", (name) => `const ${carrier}[] ${name} = [];`),
    () => `${helpers}of_option(${chain.declare("g", (name) => `const ${carrier}? ${name} = none;`)})`,
    () => `${holder("struct")}().all`,
    () => `${empty()}()`,
    () => {
      const source = empty();
      return chain.declare("g", (name) => `var ${name} = ${source}();`);
    },
  ])();
}

/** Hides the statement in a member of a new type, the carrier. */
function throughType(chain: Chain, statement: string): string {
  const { rng, helpers } = chain;
  const [bare, xs] = [chain.name("C"), chain.name("v")];
  const isGeneric = rng.chance(0.25);
  const own = isGeneric ? `${bare}<T>` : bare;
  const kind = rng.pick(["struct", "class"]);
  const [write, uses] = rng.weighted(membersFor(chain, kind, own, statement, xs), ([, ways]) => ways.length);
  const member = write();
  chain.items.push(`${kind} ${own} ${block(`${isGeneric ? "T" : "int"} n = 0;`, member)}`);
  let carrier = isGeneric ? `${bare}<int>` : bare;
  if (rng.chance(0.25)) carrier = chain.declare("A", (name) => `alias ${name} = ${carrier};`);
  const sample = sampleOf(chain, carrier);
  const filling = rng.pick([
    [`var ${xs} = ${helpers}pair_like(${sample});`],
    [`var ${xs} = ${helpers}reflected_like(${sample});`],
    [`var ${xs} = ${helpers}decoded_like(${sample});`],
    [`var ${xs} = ${sample}.copy();`, `for _ in 0..2: ${xs}.push(${helpers}fresh());`],
  ]);
  return `${chain.define([...filling, rng.pick(uses)].join("\n"))}();`;
}

/** Only decoding can build the outer type without naming the inner one, which has no zero value. */
function throughEmbedding(chain: Chain, statement: string): string {
  const { rng, helpers } = chain;
  const record = (member: string) =>
    chain.declare("C", (name) => `${rng.pick(["struct", "class"])} ${name} ${block(member)}`);
  const outer = record(`embed ${record(`fn poke => ${block(statement)}`)};`);
  const first = `${helpers}decoded_like(${chain.declare("g", (name) => `${outer}[] ${name};`)})[0]`;
  return `${chain.define(rng.pick([`${first}.poke();`, `Actor actor = ${first};\nactor.poke();`]))}();`;
}

function throughDefault(chain: Chain, statement: string): string {
  const value = chain.defineValue(statement);
  const step = chain.declare("step", (name) => `fn ${name} int late = ${value}() => println late;`);
  return chain.rng.pick([`${step}();`, `${chain.helpers}apply(${step});`]);
}

function throughGlobal(chain: Chain, statement: string): string {
  const [kind, step] = [chain.rng.pick(["var", "const"]), chain.define(statement)];
  const value = chain.rng.pick([step, `fn => ${step}()`]);
  return `${chain.declare("g", (name) => `${kind} ${name} = ${value};`)}();`;
}

/** Another top-level statement stores the function, earlier or later. */
function throughRegistry(chain: Chain, statement: string): string {
  const [registry, each] = [chain.declare("g", (name) => `(fn())[] ${name};`), chain.name("v")];
  chain.items.push(`${chain.define(`${registry}.push(${chain.define(statement)});`)}();`);
  return `for ${each} in ${registry}: ${each}();`;
}

function throughInitialiser(chain: Chain, statement: string): string {
  const [kind, step] = [chain.rng.pick(["var", "const", "int"]), chain.defineValue(statement)];
  return `println ${chain.declare("g", (name) => `${kind} ${name} = ${step}();`)};`;
}

function throughExit(chain: Chain, statement: string): string {
  chain.items.push(`defer ${chain.define(statement)}();`);
  return "if fuel < 1000: exit(0);";
}

/** Each gives a statement that leads to the one that it is given. */
const ROUTES: Production<[Chain, string], string>[] = [
  [12, throughType],
  [1, (chain, statement) => `${chain.define(statement)}();`],
  [1, (chain, statement) => `${chain.declare("step", (name) => `fn ${name}<T> T any => ${block(statement)}`)}(1);`],
  [1, (chain, statement) => `${chain.helpers}apply(${chain.define(statement)});`],
  [1, (chain, statement) => `${chain.helpers}apply(fn => ${block(statement)});`],
  [1, (chain, statement) => `${chain.helpers}at_exit(${chain.define(statement)});${chain.rng.pick(["", " exit(3);"])}`],
  [1.5, throughEmbedding],
  [1.5, throughDefault],
  [1, throughGlobal],
  [1, throughRegistry],
  [1, throughInitialiser],
  [1, throughExit],
];

/** Gives a top-level statement that leads to this one by a few routes in turn. */
export function leadTo(chain: Chain, last: string): string {
  let statement = last;
  for (let links = chain.rng.pick([1, 1, 2, 3]); links > 0; links--) {
    statement = chain.produce(ROUTES, chain, statement) ?? statement;
  }
  return `${chain.define(statement)}();`;
}

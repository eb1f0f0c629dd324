/** Writes programs around a chain of routes, which the compiler must follow to know what can run, and when. */
import { ENTRY, type Files, OPTIMISED, STRESSED, type Subject, UNOPTIMISED } from "../check.js";
import { Rng } from "../rng.js";
import { action } from "./actions.js";
import { addScalars, addTypes, made } from "./definitions.js";
import { IMPORTS, type Place, PROLOGUE } from "./draft.js";
import { Chain, HELPERS, leadTo } from "./routes.js";
import { hasZero, sizeOf } from "./types.js";

/** Declares a global, and gives statements that use it. */
function target(chain: Chain): string {
  const { rng } = chain;
  const type = rng.weighted(chain.types, (each) => Math.min(sizeOf(each), 4));
  const [text, value] = [chain.name("g"), made(type)];
  const isConstant = rng.chance(0.3);
  const forms = [`var ${text} = ${value};`, `${type.name} ${text} = ${value};`, `var (${text}, _) = (${value}, 0);`];
  if (hasZero(type)) forms.push(`${type.name} ${text};`);
  chain.items.push(isConstant ? `const ${text} = ${value};` : rng.pick(forms));
  const place: Place = { text, type, access: isConstant ? "value" : "variable" };
  const scope = { draft: chain, places: [place], globals: [place], depth: 0, canReturn: false };
  return `println ${text};\n${action(scope, place)}`;
}

/** Any order in which each global is declared above the items that name it. The first item to name one declares it. */
function scrambled(rng: Rng, items: string[]): string[] {
  const globalsOf = (item: string): string[] => item.match(/\bg\d+\b/g) ?? [];
  const declarationOf = (global: string) => items.find((item) => globalsOf(item).includes(global));
  const order: string[] = [];
  const place = (item: string | undefined): void => {
    if (item === undefined || order.includes(item)) return;
    for (const needed of globalsOf(item).map(declarationOf)) if (needed !== item) place(needed);
    order.push(item);
  };
  for (const item of rng.shuffled(items)) place(item);
  return order;
}

/** The items make up the entry, a module that it imports, or the two files of a folder. */
function filesOf({ rng, helpers }: Chain, fixed: string[], items: string[]): Files {
  const file = (...parts: string[]) => [IMPORTS, ...(helpers ? ["import helpers;"] : []), ...parts, ""].join("\n");
  const start = [PROLOGUE, "interface Anything {}", "fuel = 25;", ...(helpers ? [] : [HELPERS]), ...fixed];
  const cut = rng.between(0, items.length);
  const entry = { [ENTRY]: "import part;\n" };
  const layouts: Files[] = [
    { [ENTRY]: file(...start, ...items) },
    { ...entry, "part.ul": file(...start, ...items) },
    { ...entry, "part/a.ul": file(...start, ...items.slice(0, cut)), "part/b.ul": file(...items.slice(cut)) },
  ];
  return { ...rng.pick(layouts), ...(helpers ? { "helpers.ul": `${IMPORTS}\n${HELPERS}\n` } : {}) };
}

/** Where the chain starts above the global at its end, it must be refused, or the global must hold a sound value. */
export function startupProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const chain = new Chain(rng);
  addScalars(chain);
  addTypes(chain, rng.between(1, 3));
  const fixed = chain.items.splice(0);
  const start = leadTo(chain, target(chain));
  // A start above everything is the likeliest to find a global not ready.
  const items = rng.chance(0.7) ? [start, ...scrambled(rng, chain.items)] : scrambled(rng, [...chain.items, start]);
  const files = filesOf(chain, fixed, items);
  return { files, trials: 1, mayBeRefused: true, modes: [UNOPTIMISED, OPTIMISED, STRESSED] };
}

/**
 * The chain leads back to its start, until it is too deep for the stack that the program is started with. A collection
 * at each allocation would scan all that stack each time, so stress mode is left out.
 */
export function recursionProgram(seed: number): Subject {
  const chain = new Chain(new Rng(seed));
  const start = leadTo(chain, "if spend(): again();\nstate = state * 3 + u64(fuel);");
  const items = [...chain.items, `fn again => ${start}`, "fuel = 20000;", "again();", "println state;"];
  return { files: filesOf(chain, [], items), trials: 1, mayBeRefused: true, modes: [UNOPTIMISED, OPTIMISED] };
}

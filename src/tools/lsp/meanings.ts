/** What a member's name or an argument's label stands for, whether or not the type checker has been there. */
import type { ScopeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import type { Described, Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { nameIn, withoutTypeArguments } from "./nodes.js";
import { reflectedMembers } from "./reflected.js";

export interface Meaning {
  readonly symbol?: ScopeSymbol;
  /** The names that define it: several where each instance of a generic finds its own, and none for a builtin. */
  readonly definitions: readonly Span[];
  /** If not, there is an error or the code has not been checked, and `definitions` are the candidates. */
  readonly isCertain: boolean;
  /** For a member that the compiler provides. */
  readonly described?: Described;
}

export const UNKNOWN: Meaning = { definitions: [], isCertain: false };

export function certainly(definitions: readonly Span[]): Meaning {
  return { definitions, isCertain: true };
}

export function checkedMeaning({ facts }: Analysis, name: ast.Name): Meaning | undefined {
  const definitions = facts.definitionsAt(name);
  return definitions.length > 0 ? certainly(definitions) : undefined;
}

/** One of these members or, if its owner is not known, of any type. */
export function among(analysis: Analysis, name: ast.Name, members: readonly Entry[] | undefined): Meaning {
  const named = (members ?? analysis.membersSeenFrom(name.file)).filter((each) => each.name.text === name.text);
  return { definitions: named.map((each) => each.name), isCertain: members !== undefined && named.length > 0 };
}

/** Its object is no module. A method that a constraint promises stands for the interface's method too. */
export function memberMeaning(analysis: Analysis, node: ast.ExpressionOf<"member">): Meaning {
  const { object, name } = node;
  const { owners } = analysis;
  const reflected = reflectedMembers(analysis, object);
  if (reflected) return { ...certainly([]), described: reflected.find((each) => each.name === name.text) };
  const checked = checkedMeaning(analysis, name);
  // Such as `T.max`, or a part of a tuple.
  if (!checked && analysis.facts.typesAt(node).length > 0) return certainly([]);
  const found = checked ?? among(analysis, name, owners.membersNamed(node));
  const promised = among(analysis, name, owners.promisedFor(object)).definitions;
  return { ...found, definitions: [...new Set([...promised, ...found.definitions])] };
}

/** The name that is called. */
export function calleeMeaning(analysis: Analysis, callee: ast.Expression): Meaning {
  const bare = withoutTypeArguments(callee);
  const name = nameIn(bare);
  const symbol = name && analysis.scopes.symbolOf.get(name);
  if (symbol) return { symbol, ...certainly("span" in symbol ? [symbol.span] : []) };
  return bare.kind === "member" ? memberMeaning(analysis, bare) : UNKNOWN;
}

/** A parameter, a field, or a part of a payload. */
export function labelMeaning(analysis: Analysis, label: ast.Name, callee: ast.Expression): Meaning {
  const checked = checkedMeaning(analysis, label);
  if (checked) return checked;
  const called = calleeMeaning(analysis, callee);
  const functionsOf = (names: readonly Span[]): ast.FunctionDefinition[] =>
    names.flatMap((name) => analysis.declarations(name.file).functions.get(name) ?? []);
  const parametersIn = (functions: readonly ast.FunctionDefinition[]): Span[] =>
    functions
      .flatMap(({ parameters }) => parameters.filter(({ name }) => name.text === label.text))
      .map(({ name }) => name);
  const functions = functionsOf(called.definitions);
  // A call through an interface takes no names, so under a constraint they are those of the types that meet it.
  const concrete = functions.filter(({ body, modifier }) => body || modifier === "extern");
  if (called.isCertain && concrete.length > 0) {
    const definitions = parametersIn(concrete);
    const symbol = definitions.length > 0 ? analysis.scopes.symbolOf.get(definitions[0]) : undefined;
    return { symbol, definitions, isCertain: definitions.length > 0 };
  }
  const name = nameIn(callee);
  const built = functions.length === 0 && (called.isCertain || !name) ? analysis.owners.membersOf(callee) : undefined;
  const isField = ({ kind }: Entry): boolean => kind === "field";
  const fields = among(analysis, label, (built ?? analysis.membersSeenFrom(label.file)).filter(isField));
  if (built) return fields;
  const methods = name && !called.symbol ? functionsOf(among(analysis, name, undefined).definitions) : [];
  const parameters = parametersIn(methods.filter(({ body }) => body));
  const isSurelyMethod = functions.length > 0 && functions.length === called.definitions.length;
  return { definitions: isSurelyMethod ? parameters : [...parameters, ...fields.definitions], isCertain: false };
}

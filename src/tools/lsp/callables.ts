/** What a call calls, as its caller needs to see it: the parameters in order, with their names and defaults. */

import type { TypeSymbol } from "../../scopes/symbols.js";
import type * as ast from "../../syntax/ast.js";
import {
  builtinName,
  type FunctionType,
  isNamed,
  type Type,
  typeText,
  VOID,
  withoutFailure,
} from "../../types/model/type.js";
import { BUILTIN_DOCS } from "../doc/builtins.js";
import type { Described, Entry } from "../doc/outline.js";
import { oneLine, resultText } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { calleeMeaning } from "./meanings.js";
import { nameIn, withoutTypeArguments } from "./nodes.js";
import { reflectedMembers } from "./reflected.js";

export interface Slot {
  readonly text: string;
  /** Absent if no argument can name it. */
  readonly name?: string;
  readonly comment?: string;
}

/** Its signature is `before`, the parameters with commas between them, and `after`. */
export interface Callable {
  readonly before: string;
  readonly parameters: readonly Slot[];
  readonly after: string;
  readonly comment: string;
  /** Whether its last parameter takes any number of arguments. */
  readonly isVariadic?: boolean;
  /** Whether it builds a value, which takes parentheses. */
  readonly isConstructor?: boolean;
}

/** Several, where each instance of a generic finds its own. */
export function callablesOf(analysis: Analysis, callee: ast.Expression): Callable[] {
  const bare = withoutTypeArguments(callee);
  const { symbol, definitions, isCertain } = calleeMeaning(analysis, callee);
  if (symbol?.kind === "builtin") {
    const described = BUILTIN_DOCS[symbol.name];
    const [list] = described.signature.split(`fn ${symbol.name} `)[1].split(" ->");
    return [provided(described, [list])];
  }
  const reflected = bare.kind === "member" && reflectedMembers(analysis, bare.object);
  if (reflected) {
    const member = reflected.find(({ name }) => name === bare.name.text);
    return member?.parameters ? [provided(member, member.parameters)] : [];
  }
  const written = analysis.owners.typeOf(callee);
  const names = symbol?.kind === "type" && written?.kind === "definition" ? [written.name] : definitions;
  const declared = (isCertain || names.length === 1 ? names : []).flatMap((name) => {
    const entry = analysis.entryNamed(name);
    return (entry && declaredCallable(analysis, entry, callee)) ?? [];
  });
  if (declared.length > 0) return declared;

  const name = nameIn(bare);
  const types = [...analysis.typesOf(name ?? bare), ...analysis.typesOf(bare)].map(withoutFailure);
  const values = [...new Set(types)].flatMap((type) => (type.kind === "function" ? [valueCallable(type)] : []));
  return values.length === 0 && written?.kind === "functionType" ? [writtenCallable(written)] : values;
}

function provided({ signature, comment }: Described, texts: readonly string[]): Callable {
  const list = texts.join(", ");
  const start = signature.indexOf(list, signature.search(/(?<=fn \w+)\b/));
  return {
    before: signature.slice(0, start),
    parameters: texts.map((text) => ({ text })),
    after: signature.slice(start + list.length),
    comment,
    isVariadic: list.endsWith("…"),
  };
}

const CAPACITY: Slot = {
  name: "capacity",
  text: "i64 capacity = 0",
  comment: "How many messages it holds before a send must wait.",
};

function declaredCallable(analysis: Analysis, entry: Entry, callee: ast.Expression): Callable | undefined {
  const definition = analysis.declarations(entry.name.file).functions.get(entry.name);
  if (definition) return functionCallable(analysis, entry, definition, callee);
  if (entry.kind !== "struct" && entry.kind !== "class" && entry.kind !== "variant") return undefined;
  const owner = analysis.entryAround(entry.name.start, entry.name.file) ?? entry;
  const spell = speller(typeArgumentsOfOwner(analysis, owner, callee));
  const symbol = analysis.scopes.symbolOf.get(owner.name);
  const generics = symbol?.kind === "type" ? symbol.definition.generics : [];
  const builtin = symbol?.kind === "type" ? builtinName(symbol) : undefined;
  if (builtin === "task") return undefined;
  const isOwn = analysis.isInOwnModule(entry.name);
  const fields = entry.members
    .filter(({ kind, isPublic }) => kind === "field" && (isPublic || isOwn))
    .map(({ name, signature, comment }) => ({ name: name.text, text: spell.text(signature), comment }));
  return {
    before: `${owner.name.text}${spell.generics(generics)}${owner === entry ? "" : `.${entry.name.text}`}(`,
    parameters: builtin === "channel" ? [CAPACITY] : fields,
    after: ")",
    comment: entry.comment,
    isConstructor: true,
  };
}

function functionCallable(
  analysis: Analysis,
  entry: Entry,
  { name, modifier, generics, parameters, ellipsis, result }: ast.FunctionDefinition,
  callee: ast.Expression,
): Callable {
  const owner = analysis.entryAround(name.start, name.file);
  const own = bindWritten(generics, callee);
  const spell = speller([...(owner ? typeArgumentsOfOwner(analysis, owner, callee) : []), ...own]);
  const inferred = analysis.facts.describe(entry).signature.slice(entry.signature.length);
  // The questions of `reflect` take a type argument in place of a value.
  const isQuestion = entry.attributes.some((each) => each.name.text === "builtin");
  const takesNames = owner?.kind !== "interface" && !isQuestion;
  const taken = parameters.slice(isQuestion ? own.length : 0);
  const head = `${modifier && !isQuestion ? `${modifier} ` : ""}fn ${name.text}${spell.generics(generics)}`;
  return {
    before: taken.length > 0 ? `${head} ` : head,
    parameters: [
      ...taken.map((each) => ({
        text: spell.text(oneLine(each)),
        name: takesNames ? each.name.text : undefined,
      })),
      ...(ellipsis ? [{ text: "..." }] : []),
    ],
    isVariadic: ellipsis !== undefined,
    after: result ? ` -> ${spell.text(resultText(result))}` : inferred,
    comment: entry.comment,
  };
}

function valueCallable({ parameters, result }: FunctionType): Callable {
  return {
    before: "fn(",
    parameters: parameters.map(({ type, isMut }) => ({ text: `${isMut ? "mut " : ""}${typeText(type)}` })),
    after: result === VOID ? ")" : `) -> ${typeText(result)}`,
    comment: "",
  };
}

function writtenCallable({ parameters, result }: ast.FunctionType): Callable {
  return {
    before: "fn(",
    parameters: parameters.map(({ type, isMut }) => ({ text: `${isMut ? "mut " : ""}${oneLine(type)}` })),
    after: result ? `) -> ${resultText(result)}` : ")",
    comment: "",
  };
}

/** The name of a type parameter, and the text of its argument. */
type Binding = readonly [string, string];

function bindWritten(generics: readonly ast.TypeParameter[], node: ast.Expression): Binding[] {
  const written = node.kind === "typeApplication" ? node.typeArguments : [];
  return written.slice(0, generics.length).map((type, index) => [generics[index].name.text, oneLine(type)]);
}

/** Those that are written after the type's name, or else those of the value whose method is called. */
function typeArgumentsOfOwner(analysis: Analysis, owner: Entry, callee: ast.Expression): Binding[] {
  const symbol = analysis.scopes.symbolOf.get(owner.name);
  if (symbol?.kind !== "type") return [];
  const { generics } = symbol.definition;
  const isOwner = (node: ast.Expression): boolean => analysis.scopes.symbolOf.get(nameIn(node) ?? node) === symbol;
  const bare = withoutTypeArguments(callee);
  if (isOwner(callee)) return bindWritten(generics, callee);
  if (bare.kind !== "member") return [];
  if (isOwner(bare.object)) return bindWritten(generics, bare.object);
  const receivers = analysis.typesOf(bare.object).map(withoutFailure);
  const type = receivers.length === 1 ? embeddedIn(analysis, receivers[0], symbol) : undefined;
  const parts = type?.parts.length === generics.length ? type.parts : [];
  // The `T!` of a plain `Task` is `!`.
  return parts.map((part, index) => [generics[index].name.text, part === VOID ? "" : typeText(part)]);
}

/** The instance of `symbol` that the type is, or embeds. */
function embeddedIn(analysis: Analysis, type: Type, symbol: TypeSymbol): Type | undefined {
  if (!isNamed(type) || type.symbol === symbol) return type;
  const embedded = analysis.typed
    .membersOf(type)
    .filter(({ definition }) => definition && analysis.declarations(definition.file).embedded.has(definition));
  return embedded.map((member) => member.type).find((inner) => isNamed(inner) && inner.symbol === symbol);
}

/** Puts the known type arguments in the place of their parameters. */
function speller(bindings: readonly Binding[]) {
  const known = new Map(bindings);
  // A function type needs parentheses before a suffix. Strings, as in a default, are left alone.
  const text = (code: string): string =>
    code.replace(/"(?:\\.|[^"])*"|(?<![\w.])\w+/g, (word, at: number) => {
      const type = known.get(word);
      return type?.startsWith("fn") && /[[?!]/.test(code.charAt(at + word.length)) ? `(${type})` : (type ?? word);
    });
  const generics = (all: readonly ast.TypeParameter[]): string =>
    all.length === 0 ? "" : `<${all.map((each) => known.get(each.name.text) ?? text(oneLine(each))).join(", ")}>`;
  return { text, generics };
}

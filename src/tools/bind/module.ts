/** Writes the module: the header's own declarations and the types that they need, in the order of the header. */
import type { NativeName } from "../../target.js";
import type { CFunction, CTag, CTypedef, CVariable, Header } from "./declarations.js";
import type { EvaluatedMacro } from "./macros.js";
import type { Measures } from "./measures.js";
import { Names } from "./names.js";
import type { Reason } from "./records.js";
import { type Omission, Translator } from "./translator.js";

type Item = CTag | CFunction | CTypedef | CVariable | EvaluatedMacro;

interface Written {
  readonly offset: number;
  readonly text: string;
}

export function writeModule(
  header: Header,
  measures: Measures,
  macros: readonly EvaluatedMacro[],
  platform: NativeName,
): { text: string; omissions: readonly Omission[] } {
  const declared = [...new Set([...header.tags.values(), ...header.ordinary.values()])].filter(({ isOwn }) => isOwn);
  const enumerators = declared.flatMap((each) => (each.kind === "enum" ? each.enumerators : []));
  const values = new Set([...declared.flatMap((each) => (each.kind === "function" ? each.name : [])), ...enumerators]);
  // A macro that has the name of a function or an enumerator stands for that.
  const constants = macros.filter(({ name }) => !values.has(name) && !header.ordinary.has(name));
  const names = [...values, ...constants.filter(({ type }) => type).map(({ name }) => name)];
  const writer = new Writer(new Translator(header, measures, platform, names), measures);
  // A record without a name is written only if something needs it, which names it.
  const own = [...declared.filter((each) => each.name !== undefined || each.kind === "enum"), ...constants];
  const written = writer.writeAll(own.sort((a, b) => a.offset - b.offset)).sort((a, b) => a.offset - b.offset);
  // Declarations of one line stand together with others of their kind.
  const isSetApart = (a: string, b: string): boolean => `${a}${b}`.includes("\n") || keywordOf(a) !== keywordOf(b);
  const body = written
    .map(({ text }, index) => `${index > 0 && isSetApart(written[index - 1].text, text) ? "\n" : ""}${text}\n`)
    .join("");
  const { omissions } = writer;
  const list = omissions.map(({ name, reason }) => `// ${name}: ${reason}.\n`).join("");
  const usesC = /\bc\.(Array<|from_bits\()/.test(body.replace(/"(?:[^"\\]|\\.)*"/g, ""));
  return { text: `${usesC ? "import c;\n\n" : ""}${body}${list && `\n// Left out:\n//\n${list}`}`, omissions };
}

function keywordOf(text: string): string | undefined {
  return /pub (\w+)/.exec(text)?.[1];
}

class Writer {
  readonly omissions: Omission[] = [];

  constructor(
    private readonly types: Translator,
    private readonly measures: Measures,
  ) {}

  writeAll(own: readonly Item[]): Written[] {
    const written: Written[] = [];
    const done = new Set<Item>();
    for (const items of [own, this.types.needed]) {
      for (const item of items) {
        const text = done.has(item) ? undefined : this.#write(item);
        done.add(item);
        if (text) written.push({ offset: item.offset, text });
      }
    }
    return written;
  }

  #write(item: Item): string | undefined {
    switch (item.kind) {
      case "struct":
      case "union":
        return this.#record(item);
      case "enum":
        return this.#enumeration(item);
      case "typedef":
        return this.#alias(item);
      case "function":
        return this.#function(item);
      case "macro":
        return this.#constant(item);
      case "variable":
        return this.#omit(item.name, "it is a variable");
    }
  }

  #omit(name: string, reason: Reason): undefined {
    this.omissions.push({ name, reason });
    return undefined;
  }

  #record(tag: CTag): string {
    const name = this.types.nameOfTag(tag);
    const laidOut = this.types.record(tag);
    if (typeof laidOut === "string") {
      if (tag.fields) this.#omit(name, `its fields are left out, since ${laidOut}`);
      return `pub struct ${name} {}`;
    }
    for (const [field, reason] of laidOut.omitted) this.#omit(`${name}.${field}`, reason);
    return `${tag.kind === "union" ? "@union " : ""}pub struct ${name} {\n${laidOut.fields.join("\n")}\n}`;
  }

  /** An enum of ulp holds only its variants, but one of C may hold any number. */
  #enumeration(tag: CTag): string {
    const base = this.types.baseOf(tag).text;
    const alias = tag.name === undefined ? [] : [`pub alias ${this.types.nameOfTag(tag)} = ${base};`];
    const constants = (tag.isOwn ? tag.enumerators : []).flatMap((name) => {
      const value = this.measures.valueOf(name);
      return value === undefined
        ? (this.#omit(name, "clang does not tell its value") ?? [])
        : this.#declare(name, base, String(value));
    });
    return [...alias, ...constants].join("\n");
  }

  #alias(typedef: CTypedef): string | undefined {
    const { name, type } = typedef;
    if (this.types.isSynonym(typedef)) return void this.types.target(type);
    const text = this.types.target(type);
    if (text !== undefined) return `pub alias ${this.types.nameOf(name)} = ${text};`;
    const resolved = this.types.resolve(type);
    const why = resolved.kind === "function" ? this.types.signature(resolved) : this.types.value(type);
    return this.#omit(name, typeof why === "string" ? why : "it is the type of a variadic function");
  }

  #function({ name, symbol, type, parameterNames, isStatic, neverReturns }: CFunction): string | undefined {
    if (isStatic) return this.#omit(name, "it is `static`, so no library has it; wrap it in a file of C");
    const resolved = this.types.resolve(type);
    if (resolved.kind !== "function") return this.#omit(name, "its type has an attribute that ulp cannot state");
    if (/\W/.test(symbol)) return this.#omit(name, `ulp cannot name the symbol \`${symbol}\``);
    const signature = this.types.signature(resolved);
    if (typeof signature === "string") return this.#omit(name, signature);
    const names = new Names();
    const named = signature.parameters.map(
      (text, index) =>
        `${text} ${names.take(parameterNames[index]?.replace(/^_+(?=[a-z])/i, "") ?? `arg${index + 1}`)}`,
    );
    const parameters = [...named, ...(resolved.isVariadic ? ["..."] : [])].join(", ");
    const own = this.types.nameOf(name);
    const marks = `${neverReturns && signature.result === "" ? "@noreturn " : ""}${own === symbol ? "" : `@symbol("${symbol}") `}`;
    return `${marks}pub extern fn ${own} ${parameters}${signature.result};`;
  }

  #constant({ name, body, takesArguments, type, integer, float, text }: EvaluatedMacro): string | undefined {
    if (takesArguments) return this.#omit(name, "it is a macro with parameters");
    if (type === undefined) return this.#omit(name, "it is a macro that is no constant");
    if (typeof text === "string") return this.#declare(name, "string", quoted(text));
    const resolved = this.types.resolve(type);
    // A `long double` is as well served by the nearest `float`.
    const isFloat = resolved.kind === "basic" && /^(float|(long )?double)$/.test(resolved.name);
    if (isFloat && typeof float === "number")
      return this.#declare(name, resolved.name === "float" ? "f32" : "float", floatText(float));
    const translated =
      typeof integer === "bigint" ? this.types.value(type) : "it is the address of a symbol, or a struct";
    if (typeof translated === "string" || typeof integer !== "bigint") return this.#omit(name, String(translated));
    if (translated.kind === "pointer")
      return this.#declare(name, translated.text, `c.from_bits(${BigInt.asIntN(64, integer)})`);
    if (translated.kind === "bool") return this.#declare(name, "bool", String(integer !== 0n));
    const base = translated.number ?? translated.text;
    const value = (base.startsWith("u") ? BigInt.asUintN : BigInt.asIntN)(8 * translated.size, integer);
    return this.#declare(name, base, value >= 0n && /^\(?0x/i.test(body) ? `0x${value.toString(16)}` : String(value));
  }

  #declare(name: string, type: string, value: string): string {
    const isImplied = type === "int" || type === "float" || type === "string" || type === "bool";
    return `pub const ${isImplied ? "" : `${type} `}${this.types.nameOf(name)} = ${value};`;
  }
}

function floatText(value: number): string {
  if (Number.isNaN(value)) return "0.0 / 0.0";
  if (!Number.isFinite(value)) return `${Math.sign(value)}.0 / 0.0`;
  return Object.is(value, -0) ? "-0.0" : String(value).replace(/^-?\d+$/, "$&.0");
}

function quoted(bytes: string): string {
  const escaped = (byte: string): string =>
    ({ "\n": "\\n", "\t": "\\t", '"': '\\"', "\\": "\\\\" })[byte] ??
    `\\x${byte.charCodeAt(0).toString(16).padStart(2, "0")}`;
  return `"${bytes.replace(/[^ -~]|["\\]|\$(?=\{)/g, escaped)}"`;
}

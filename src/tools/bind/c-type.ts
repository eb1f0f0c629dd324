/** The types of C, read from the text in which clang's JSON gives them. */

export type CType =
  /** Such as `unsigned long`, or any text that is not understood. */
  | { readonly kind: "basic"; readonly name: string }
  | { readonly kind: "typedef"; readonly name: string }
  /** A struct, union or enum: `struct point`, or for one without a name, `line:column`. */
  | { readonly kind: "tag"; readonly key: string }
  | { readonly kind: "pointer"; readonly target: CType }
  | { readonly kind: "array"; readonly element: CType; readonly length: number | undefined }
  | FunctionCType;

export interface FunctionCType {
  readonly kind: "function";
  readonly parameters: readonly CType[];
  readonly result: CType;
  readonly isVariadic: boolean;
}

const UNNAMED =
  /(?:(?:struct|union|enum) )?(?:\w+::|\([^()]*\)::)*\((?:unnamed|anonymous)[^()]* at <stdin>:(\d+:\d+)\)/g;
const IGNORED =
  /\b(?:const|volatile|(?:__)?restrict|_Nonnull|_Nullable|_Null_unspecified)\b|__attribute__\(\(noreturn\)\)|\w+::/g;
const BASIC_WORDS = /^(?:void|char|short|int|long|float|double|signed|unsigned|_Bool|bool|_Complex|__int128)$/;

export function parseCType(text: string): CType {
  const plain = text.replace(UNNAMED, " $1 ").replace(IGNORED, " ");
  const parser = new Parser(plain.match(/\d+:\d+|[\w$]+|\.\.\.|\S/g) ?? []);
  const type = parser.type();
  return parser.isDone ? type : { kind: "basic", name: text };
}

class Parser {
  #at = 0;
  #isStuck = false;

  constructor(private readonly tokens: readonly string[]) {}

  get isDone(): boolean {
    return !this.#isStuck && this.#at === this.tokens.length;
  }

  type(): CType {
    const base = this.#specifier();
    return this.#declarator()(base);
  }

  #specifier(): CType {
    const start = this.#at;
    while (BASIC_WORDS.test(this.#peek())) this.#at++;
    if (this.#at > start) return { kind: "basic", name: this.tokens.slice(start, this.#at).join(" ") };
    const word = this.#next();
    if (/^(struct|union|enum)$/.test(word)) return { kind: "tag", key: `${word} ${this.#next()}` };
    this.#isStuck ||= !/^[\w$]/.test(word);
    return word.includes(":") ? { kind: "tag", key: word } : { kind: "typedef", name: word };
  }

  /** A declarator reads from the inside out, so it gives a function of the type that stands before it. */
  #declarator(): (base: CType) => CType {
    if (this.#accept("*")) {
      const rest = this.#declarator();
      return (target) => rest({ kind: "pointer", target });
    }
    const isGroup = this.#peek() === "(" && /^[*(]$/.test(this.tokens[this.#at + 1]);
    const inner = isGroup && this.#accept("(") ? this.#declarator() : (type: CType) => type;
    if (isGroup) this.#expect(")");
    const suffixes: ((base: CType) => CType)[] = [];
    while (!this.#isStuck && /^[[(]$/.test(this.#peek()))
      suffixes.push(this.#next() === "[" ? this.#array() : this.#function());
    return (base) => inner(suffixes.reduceRight((type, suffix) => suffix(type), base));
  }

  #array(): (element: CType) => CType {
    const inside: string[] = [];
    while (!/^\]?$/.test(this.#peek())) inside.push(this.#next());
    this.#expect("]");
    const length = /^\d+$/.test(inside.join(" ")) ? Number(inside[0]) : undefined;
    return (element) => ({ kind: "array", element, length });
  }

  #function(): (result: CType) => CType {
    const parameters: CType[] = [];
    let isVariadic = false;
    if (this.#peek() === "void" && this.tokens[this.#at + 1] === ")") this.#at++;
    for (let hasMore = this.#peek() !== ")"; hasMore && !this.#isStuck; hasMore = this.#accept(",")) {
      if (this.#accept("...")) isVariadic = true;
      else parameters.push(this.type());
    }
    this.#expect(")");
    return (result) => ({ kind: "function", parameters, result, isVariadic });
  }

  #peek(): string {
    return this.tokens[this.#at] ?? "";
  }

  #next(): string {
    return this.tokens[this.#at++] ?? "";
  }

  #accept(token: string): boolean {
    const isThere = this.#peek() === token;
    if (isThere) this.#at++;
    return isThere;
  }

  #expect(token: string): void {
    this.#isStuck ||= !this.#accept(token);
  }
}

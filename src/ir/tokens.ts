/** A cursor over one line of the IR's text form. */

const TOKEN = /@?"(?:[^"\\]|\\.)*"|->|\/\/.*|[+-]?\d[\d.]*e[+-]\d+f?|[@+-]?[\w.$]+|\S/g;

export class Line {
  readonly #tokens: string[];
  #position = 0;

  constructor(
    text: string,
    readonly number: number,
  ) {
    this.#tokens = (text.match(TOKEN) ?? []).filter((token) => !token.startsWith("//"));
  }

  get isDone(): boolean {
    return this.#position >= this.#tokens.length;
  }

  peek(ahead = 0): string | undefined {
    return this.#tokens[this.#position + ahead];
  }

  fail(message: string): never {
    throw new Error(`line ${this.number} of the IR: ${message}`);
  }

  next(): string {
    return this.#tokens[this.#position++] ?? this.fail("the line ends too soon");
  }

  accept(token: string): boolean {
    if (this.peek() !== token) return false;
    this.#position++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.fail(`expected \`${token}\``);
  }

  end(): void {
    if (!this.isDone) this.fail(`unexpected \`${this.peek()}\``);
  }

  oneOf<T extends string>(choices: readonly T[], token = this.next()): T {
    return choices.find((choice) => choice === token) ?? this.fail(`expected one of ${choices.join(", ")}`);
  }

  integer(): bigint {
    const token = this.next();
    return /^[+-]?\d+$/.test(token) ? BigInt(token) : this.fail(`expected a number, not \`${token}\``);
  }

  /** A word or a quoted text, after an `@` if it has one. */
  name(): string {
    const token = this.next().replace(/^@/, "");
    return token.startsWith('"') ? JSON.parse(token) : token;
  }

  /** Items between commas, up to `closer` or else the end of the line. */
  list<T>(item: () => T, closer?: string): T[] {
    const items: T[] = [];
    if (this.peek() !== closer) {
      do items.push(item());
      while (this.accept(","));
    }
    if (closer !== undefined) this.expect(closer);
    return items;
  }
}

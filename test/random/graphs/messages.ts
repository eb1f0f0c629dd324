/** Random types of message. Each has a function that makes one from a number, and one that checks it and gives that back. */
import type { Rng } from "../rng.js";

export interface Message {
  readonly type: string;
  readonly make: string;
  readonly read: string;
}

interface Form {
  readonly type: string;
  /** The body of a function of `n`. */
  readonly make: string;
  /** The body of a function of `v`. */
  readonly read: string;
  readonly declarations?: string;
}

const LEAVES: readonly Form[] = [
  { type: "int", make: "return n;", read: "return v;" },
  { type: "float", make: "return n + 0.5;", read: "return agreed(int(v), v - int(v) == 0.5);" },
  { type: "string", make: "return string(n);", read: "return v.to_int() or -1;" },
  {
    type: "string",
    make: 'return " ".repeat(n % 400) + string(n);',
    read: 'var n = v.trim().to_int() or -1; return agreed(n, v == " ".repeat(n % 400) + string(n));',
  },
  { type: "Token", make: "return Token(n);", read: "return v.n;" },
];

/** `key` makes a key from `n` and `i`. The first key is removed. */
const mapOf =
  (keyType: string, key: string) =>
  (a: Message): Form => ({
    type: `Map<${keyType}, ${a.type}>`,
    make: `Map<${keyType}, ${a.type}> map; for i in 0..n % 2 + 2: map[${key}] = ${a.make}(n);
      map.remove(map.keys()[0]); return map;`,
    read: `var n = ${a.read}(v.values()[0]);
      return agreed(n, v.len == n % 2 + 1 and v.keys().all(fn key => ${a.read}(v[key]) == n));`,
  });

const WRAPPERS: readonly ((a: Message, b: Message, name: string) => Form)[] = [
  (a) => ({
    type: `${a.type}[]`,
    make: `return [${a.make}(n); n % 3 + 1];`,
    read: `var n = ${a.read}(v[0]); return agreed(n, v.len == n % 3 + 1 and v.all(fn x => ${a.read}(x) == n));`,
  }),
  (a, b) => ({
    type: `(${a.type}, ${b.type})`,
    make: `return ${a.make}(n), ${b.make}(n + 1);`,
    read: `var n = ${a.read}(v.0); return agreed(n, ${b.read}(v.1) == n + 1);`,
  }),
  (a) => ({
    type: `(${a.type}?, int)`,
    make: `if n % 3 == 0: return none, n; return ${a.make}(n), n;`,
    read: `var x = v.0 or return agreed(v.1, v.1 % 3 == 0); return agreed(v.1, ${a.read}(x) == v.1);`,
  }),
  (a) => ({
    type: `Padded<${a.type}>`,
    make: `return Padded(u8(n), ${a.make}(n), i16(n));`,
    read: `var n = ${a.read}(v.content); return agreed(n, v.low == u8(n) and v.whole == i16(n));`,
  }),
  (a) => ({
    type: `Ring<${a.type}>`,
    make: `return ring_of(${a.make}(n), n % 4 + 1);`,
    read: `var n = ${a.read}((v.next or v).content); return agreed(n, length_of(v) == n % 4 + 1);`,
  }),
  (a, b) => ({
    type: `Either<${a.type}, ${b.type}>`,
    make: `if n % 3 == 0: return Either.Left(${a.make}(n)); if n % 3 == 1: return Either.Right(u8(n), ${b.make}(n));
      return Either.Plain(n);`,
    read: `return match v: { Left(x): ${a.read}(x); Right(low, x): agreed(${b.read}(x), low == u8(${b.read}(x)));
      Plain(n): int(n); };`,
  }),
  (a) => ({
    type: `Chain<${a.type}>`,
    make: `return chain_of(${a.make}(n), n % 5);`,
    read: `var n = ${a.read}(end_of(v, 0)); return agreed(n, ${a.read}(end_of(v, n)) == n);`,
  }),
  mapOf("string", "string(n + i)"),
  mapOf("(Token, int)", "(Token(n), i)"),
  mapOf("Equal", "Equal(Token(i))"),
  (a) => ({
    type: "(fn(int), fn() -> int)",
    make: `var (x, added) = (${a.make}(n), 0); return fn more => { added += more; }, fn => ${a.read}(x) + added;`,
    read: "var (add, get) = v; add(1); var more = get(); add(-1); return agreed(more - 1, get() == more - 1);",
  }),
  (a, _, name) => ({
    type: "Readable",
    make: `return Content${name}(${a.make}(n));`,
    read: "return v.read();",
    declarations: `struct Content${name} { ${a.type} x; fn read -> int => return ${a.read}(self.x); }`,
  }),
  // All copies hold the one channel, so each reader puts back what it takes.
  (a) => ({
    type: `Channel<${a.type}>`,
    make: `Channel<${a.type}> c = Channel(1); c.send(${a.make}(n)); return c;`,
    read: `var x = v.receive() or return -1; v.send(x); return ${a.read}(x);`,
  }),
  (a) => ({
    type: `Task<${a.type}>`,
    make: `return spawn ${a.make}(n);`,
    read: `return ${a.read}(v.wait() or return -1);`,
  }),
];

/** Adds the declarations that the type needs. */
export function randomMessage(rng: Rng, depth: number, declarations: string[]): Message {
  const inner = (): Message => randomMessage(rng, rng.between(0, depth - 1), declarations);
  const parts = depth > 0 ? ([randomMessage(rng, depth - 1, declarations), inner()] as const) : undefined;
  const name = String(declarations.length);
  const form = parts ? rng.pick(WRAPPERS)(...parts, name) : rng.pick(LEAVES);
  declarations.push(`${form.declarations ?? ""}
alias M${name} = ${form.type};
fn make${name} int n -> M${name} => { ${form.make} }
fn read${name} M${name} v -> int => { ${form.read} }`);
  return { type: `M${name}`, make: `make${name}`, read: `read${name}` };
}

/** Programs that are long in one direction, each with the output that it must give. */
export interface Sized {
  source: string;
  output: string;
}

const each = <T>(count: number, make: (index: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));
const lines = (count: number, make: (index: number) => string, between = "\n") => each(count, make).join(between);
const sum = (count: number, term: (index: number) => number) => each(count, term).reduce((a, b) => (a + b) | 0, 0);

/** `one` is 1, which the optimiser cannot see. */
const program = (source: string, output: unknown): Sized => ({
  source: `import os;\nconst one = os.args().len;\n${source}\n`,
  output: `${output}\n`,
});

const mixed = (count: number) => each(count, (i) => i).reduce((x, i) => (Math.imul(x, 31) + i) ^ (x >> 3), 1);

export const SHAPES: Record<string, (count: number) => Sized> = {
  "terms of a sum": (n) =>
    program(
      `println ${lines(n, (i) => `one * ${i}`, " + ")};`,
      sum(n, (i) => i),
    ),
  "else ifs": (n) =>
    program(
      `fn pick int x -> int => { ${lines(n, (i) => `if x == ${i * 3}: return ${i};`, "\nelse ")} return -1; }
       println pick(${(n - 1) * 3} * one), pick(one);`,
      `${n - 1} -1`,
    ),
  "arms with guards": (n) =>
    program(
      `println match 7 * one: { ${lines(n, (i) => `${i % 10} if one * ${i} > ${n - 10}: ${i};`)} _: -1; };`,
      n - 3,
    ),
  "else ifs that assign": (n) =>
    program(
      `int r = 0; int x = one * ${n - 2};\n${lines(n, (i) => `if x < ${i}: r += ${i};`, "\nelse ")}\nprintln r;`,
      n - 1,
    ),
  "numbers in a table": (n) =>
    program(
      `const table = [${lines(n, (i) => `${(i * 7919) % 1000}`, ", ")}];
       int total = 0; for x in table: total += x * one; println total;`,
      sum(n, (i) => (i * 7919) % 1000),
    ),
  "strings in a table": (n) =>
    program(`const table = [${lines(n, (i) => `"w${i}"`, ", ")}]; println table[table.len - one];`, `w${n - 1}`),
  "structs in a table": (n) =>
    program(
      `struct Row { string name; float weight; int id; }
       const table = [${lines(n, (i) => `Row("w${i}", ${i}.5, ${i})`, ", ")}]; println table[table.len - one].id;`,
      n - 1,
    ),
  "entries of a map": (n) =>
    program(
      `const table = [${lines(n, (i) => `"k${i}": ${i}`, ", ")}]; println table["k7"] * one, table.len;`,
      `7 ${n}`,
    ),
  "bytes of a string": (n) =>
    program(`const text = "${"abcdefghij".repeat(n / 10)}"; println text.len, text[one];`, `${n} 98`),
  "holes in a string": (n) => program(`println "${lines(n, () => "${one}", "-")}".len;`, 2 * n - 1),
  "statements in a function": (n) =>
    program(
      `fn mix int x -> int => {\n${lines(n, (i) => `x = (x * 31 + ${i}) ^ (x >> 3);`)}\nreturn x; }\nprintln mix(one);`,
      mixed(n),
    ),
  "statements that print": (n) =>
    program(
      lines(n, (i) => `println "line", one + ${i};`),
      lines(n, (i) => `line ${i + 1}`),
    ),
  "stores to an array": (n) =>
    program(
      `var xs = [0; 64 * one];\n${lines(n, (i) => `xs[${i % 61} + one] += xs[${i % 7}] - xs[${i % 7}] + 1;`)}
       println xs.reduce(0, fn a, b => a + b);`,
      n,
    ),
  "variables alive at once": (n) =>
    program(
      `@noinline fn same int x -> int => return x;
       fn all -> int => { ${lines(n, (i) => `int v${i} = same(one + ${i}); if v${i} < 0: v${i} = 0;`)}
       return ${lines(n, (i) => `v${i}`, " + ")}; }\nprintln all();`,
      sum(n, (i) => i + 1),
    ),
  "loops in a row": (n) =>
    program(
      `int total = 0; var xs = [1; 3 * one];\n${lines(n, (i) => `for i in 0..xs.len: total += xs[i] * ${i};`)}\nprintln total;`,
      sum(n, (i) => 3 * i),
    ),
  "ifs in a loop": (n) =>
    program(
      `int total = 0; for i in 0..2 * one: {\n${lines(n, (i) => `if (total + i) % 3 != 5 - one: total += ${i % 9};`)} }
       println total;`,
      2 * sum(n, (i) => i % 9),
    ),
  "arms of a match": (n) =>
    program(`println match one * ${(n - 1) * 5}: { ${lines(n, (i) => `${i * 5}: ${i};`)} _: -1; };`, n - 1),
  "variants of an enum": (n) =>
    program(
      `enum Op { ${lines(n, (i) => `Op${i}`, ", ")} }
       var op = if one == 1: Op.Op${n - 1} else Op.Op0;
       println op, match op: { ${lines(n, (i) => `Op${i}: ${i};`)} };`,
      `Op${n - 1} ${n - 1}`,
    ),
  "conditions joined by and": (n) => program(`println ${lines(n, (i) => `one != ${i + 2}`, " and ")};`, true),
  "functions that call the next": (n) =>
    program(
      `${lines(n, (i) => `fn step${i} int x -> int => return step${i + 1}(x + one) ^ 0;`)}
       fn step${n} int x -> int => return x;\nprintln step0(0);`,
      n,
    ),
  globals: (n) =>
    program(
      `${lines(n, (i) => `int g${i} = one; fn step${i} => g${i} += ${i};`)}\n${lines(n, (i) => `step${i}();`)}
       println ${lines(n, (i) => `g${i}`, " + ")};`,
      sum(n, (i) => i + 1),
    ),
  closures: (n) =>
    program(
      `int total = 0; fn call fn() f => f();
       fn all => { int k = one; ${lines(n, (i) => `call(fn => { total += k * ${i}; });`)} }\nall(); println total;`,
      sum(n, (i) => i),
    ),
  "defers above returns": (n) =>
    program(
      `int total = 0;
       fn f int x -> int => { ${lines(n, (i) => `defer total += ${i}; if x == ${i}: return ${i};`)} return -1; }
       println f(${n - 1} * one), total;`,
      `${n - 1} ${sum(n, (i) => i)}`,
    ),
  "calls that can fail": (n) =>
    program(
      `fn step int x -> int! => { if x < 0: fail "below ${"${x}"}"; return x + one; }
       fn all -> int! => { int x = 0; ${lines(n, () => "x = try step(x);")} return x; }\nprintln try all();`,
      n,
    ),
  parameters: (n) =>
    program(
      `@noinline fn f ${lines(n, (i) => `int p${i}`, ", ")} -> int => return ${lines(n, (i) => `p${i}`, " + ")};
       println f(${lines(n, (i) => `one + ${i}`, ", ")});`,
      sum(n, (i) => i + 1),
    ),
};

/** Loops with more variables than there are registers, whose phis share spill slots. */
import { expect, test } from "vitest";
import { Rng } from "../random/rng.js";
import { buildInput, runSource } from "../support/compile.js";
import { testOnTargets } from "../support/targets.js";

function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Runs the arms in turn on the variables `v0`, `v1` and so on, and prints those. */
function matchLoop(variables: number, arms: string[]): string {
  return `@noinline fn same int x -> int => return x;
    @noinline fn run int rounds => {
      ${range(variables).reduce((text, index) => `${text}int v${index} = ${index};\n`, "")}
      for step in 0..rounds: match step % ${arms.length}: {
        ${arms.map((arm, index) => `${index}: { ${arm} }`).join("\n")}
        _: {}
      }
      ${range(variables).reduce((text, index) => `${text}println v${index};\n`, "")}
    }
    run(same(1000));`;
}

test.each([
  [25, 100],
  [200, 800],
])("the code of a match with a counter in each arm grows in step, from %i arms to %i", async (few, many) => {
  const sizeFor = async (count: number): Promise<number> => {
    const arms = range(count).map((index) => `v${index} += step;`);
    return (await buildInput({ path: "main.ul", text: matchLoop(count, arms) })).length;
  };
  expect(((await sizeFor(many)) - (await sizeFor(few))) / (many - few)).toBeLessThan(100);
});

testOnTargets("run", "variables that arms exchange, copy and outlive keep their values", async ({ platform }) => {
  for (const [seed, count] of [20, 40, 40, 60, 400].entries()) {
    const rng = new Rng(seed);
    const v = Int32Array.from(range(count));
    const arms = range(count).map(() => {
      const a = rng.between(0, count - 1);
      const b = (a + rng.between(1, count - 1)) % count;
      // Each arm, with the new values of its two variables.
      const [text, run] = rng.pick<[string, (step: number) => number[]]>([
        [`v${a} += step;`, (step) => [v[a] + step, v[b]]],
        [`v${a} = same(v${b}) ^ v${a};`, () => [v[a] ^ v[b], v[b]]],
        [`v${a}, v${b} = v${b}, v${a};`, () => [v[b], v[a]]],
        [`v${b} = v${a}; v${a} += 3;`, () => [v[a] + 3, v[a]]],
        [`if v${a} & 1 == 0: next; v${b} -= v${a};`, () => [v[a], v[b] - v[a] * (v[a] & 1)]],
      ]);
      return { a, b, text, run };
    });
    for (const step of range(1000)) {
      const { a, b, run } = arms[step % count];
      [v[a], v[b]] = run(step);
    }
    const source = matchLoop(
      count,
      arms.map(({ text }) => text),
    );
    expect((await runSource(source, { platform })).stdout, `seed ${seed}`).toBe(`${v.join("\n")}\n`);
  }
});

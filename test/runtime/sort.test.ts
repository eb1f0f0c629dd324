/** Sorting and binary search against JavaScript's, on the shapes of input that take different paths. */
import { test } from "vitest";
import { expectLines, randomNumbers } from "./support.js";

const random = randomNumbers(2);

const SHAPES: ((index: number, length: number) => number)[] = [
  () => random(1_000_000),
  (_, length) => random(1 + (length % 40)),
  (index) => index,
  (index) => -index,
  (index) => -(index >> 1),
  (index, length) => Math.min(index, length - index),
  (index, length) => index % (1 + (length >> 3)),
  (index, length) => (index < length * 0.9 ? index : random(length)),
  (index, length) => (index < length * 0.1 ? random(length) : index),
  (index, length) => (random(100) === 0 ? random(length) : index),
  () => (random(50) === 0 ? random(3) - 1 : 0),
  () => (random(2) * 2 - 1) * (random(2 ** 31) >> random(31)),
];
const LENGTHS = [...Array(70).keys(), 127, 128, 255, 300, 1000, 1024, 5003];
const LISTS = LENGTHS.flatMap((length) => SHAPES.map((shape) => Array.from({ length }, (_, at) => shape(at, length))));
const linesOf = (lists: unknown[][]) => lists.map((list) => list.join(" "));

const wholeText = (value: number) => (Object.is(value, -0) ? "-0" : String(value).replace("Infinity", "inf"));

const NUMBERS = "var numbers = try line.words().try_map(fn word => try word.to_int());";

test("sort_by is stable", () =>
  expectLines(
    `${NUMBERS}
     (int, int)[] pairs;
     for i, number in numbers: pairs.push((number, i));
     pairs.sort_by(fn a, b => a.0 < b.0);
     println pairs.map(fn pair => pair.1).join(" ");`,
    linesOf(LISTS),
    linesOf(LISTS.map((list) => [...list.keys()].sort((a, b) => list[a] - list[b]))),
  ));

test.each(["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64"])("sort orders %s", (type) => {
  const width = Number(type.slice(1));
  const wrapped = (n: number) => BigInt[type[0] === "i" ? "asIntN" : "asUintN"](width, BigInt(n) * 0x1_0000_0001n);
  return expectLines(
    `${NUMBERS}
     var items = numbers.map(fn n => ${type}(i64(n) * 0x1_0000_0001));
     items.sort();
     println items.join(" ");`,
    linesOf(LISTS),
    linesOf(LISTS.map((list) => list.map(wrapped).sort((a, b) => Number(a - b)))),
  );
});

test.each(["float", "f32"])("sort orders %s, and keeps the two zeros in their order", (type) => {
  const special = [0, -0, Infinity, -Infinity];
  const floatOf = (n: number) => (n % 3 === 0 ? special[n & 3] : type === "f32" ? Math.fround(n) : n);
  return expectLines(
    `${NUMBERS}
     ${type}[] special = [0.0, -0.0, 1.0, -1.0];
     special[2], special[3] = special[2] / special[0], special[3] / special[0];
     var items = numbers.map(fn n => if n % 3 == 0: special[n & 3] else ${type}(n));
     items.sort();
     println items.map(fn x => "\${x:.0}").join(" ");`,
    linesOf(LISTS),
    linesOf(
      LISTS.map((list) =>
        list
          .map(floatOf)
          .sort((a, b) => (a < b ? -1 : Number(a > b)))
          .map(wholeText),
      ),
    ),
  );
});

test("sort orders strings by their bytes, whatever they share", () => {
  const lists = LISTS.map((list, index) => {
    const letters = ["\0\x01", "a\x7fé", "0123456789"][index % 3];
    const prefix = "p".repeat(random(40));
    const spelled = (n: number) => [...Math.abs(n).toString(letters.length)].map((digit) => letters[Number(digit)]);
    return list.map(
      (n) => prefix.slice(index % 2 === 0 && n % 7 === 0 ? random(24) : 0) + spelled(n).slice(1).join(""),
    );
  });
  const inOrder = (a: string, b: string) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  return expectLines(
    `var words = line.split(" ");
     var compared = words.copy();
     words.sort();
     compared.sort_by(fn a, b => a < b);
     println words == compared, words.join(" ");`,
    linesOf(lists),
    lists.map((list) => `true ${list.toSorted(inOrder).join(" ")}`),
  );
});

test("a comparison that answers at random leaves the same elements", () =>
  expectLines(
    `${NUMBERS}
     u32[] state = [u32(line.len)];
     for odds in [1, 8, 15, 16]: {
       numbers.sort_by(fn a, b => {
         state[0] = state[0] * 1664525 + 1013904223;
         return (a < b) != (int(state[0] >> 28) < odds);
       });
     }
     numbers.sort();
     println numbers.join(" ");`,
    linesOf(LISTS),
    linesOf(LISTS.map((list) => list.toSorted((a, b) => a - b))),
  ));

// As in McIlroy's "A Killer Adversary for Quicksort", an element gets its value only once a comparison needs it. Each
// eighth one is decided from the start, so that no run is long.
test("no choice of values makes the sort quadratic", () =>
  expectLines(
    `var count = try line.to_int();
     var values = [count; count];
     int[] order;
     for i in 0..count: {
       order.push(i);
       if i % 8 == 7: values[i] = -1 - i;
     }
     var (decided, suspect, calls) = ([0], [0], [0]);
     order.sort_by(fn a, b => {
       calls[0]++;
       if values[a] == count and values[b] == count: {
         values[if a == suspect[0]: a else b] = decided[0];
         decided[0]++;
       }
       if values[a] == count: suspect[0] = a;
       else if values[b] == count: suspect[0] = b;
       return values[a] < values[b];
     });
     var is_sorted = true;
     for i in 1..count: if values[order[i]] < values[order[i - 1]]: is_sorted = false;
     println is_sorted, calls[0] < 4 * 15 * count;`,
    [String(2 ** 15)],
    ["true true"],
  ));

test("binary_search finds the first equal element, and partition_point where it would be", () => {
  const lists = LISTS.filter(({ length }) => length <= 300).map((list) => list.toSorted((a, b) => a - b));
  const answers = (list: number[], wanted: number) =>
    `(${list.includes(wanted) ? list.indexOf(wanted) : "none"}, ${list.filter((n) => n < wanted).length})`;
  return expectLines(
    `${NUMBERS}
     var wanted = [0] + numbers + numbers.map(fn n => n + 1);
     println wanted.map(fn w => (numbers.binary_search(w), numbers.partition_point(fn n => n < w))).join(" ");`,
    linesOf(lists),
    linesOf(lists.map((list) => [0, ...list, ...list.map((n) => n + 1)].map((wanted) => answers(list, wanted)))),
  );
});

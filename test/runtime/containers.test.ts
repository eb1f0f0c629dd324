import { expect, test } from "vitest";
import { runSource } from "../support/compile.js";
import { expectLines, randomNumbers } from "./support.js";

test("string methods agree with JavaScript's at every length and alignment", async () => {
  const random = randomNumbers(1);
  const textOf = (length: number, letters: string) =>
    Array.from({ length }, () => letters[random(letters.length)]).join("");
  const pairs = Array.from({ length: 6000 }, (_, index) => {
    const letters = ["ab", "aaaaaaaaaaaaaab", "abcdeZ  \t"][index % 3];
    const text = textOf(random(index % 10 === 0 ? 400 : 40), letters);
    return [text, index % 4 === 0 ? `${text.slice(0, -1)}a` : textOf(1 + random(index % 20 < 5 ? 30 : 3), letters)];
  });
  const list = (items: string[]) => `[${items.map((item) => JSON.stringify(item)).join(", ")}]`;
  await expectLines(
    `var halves = line.split("|");
     var (a, b) = (halves[0], halves[1]);
     println a.find(b) or -1, a.find_last(b) or -1, a.starts_with(b), a.ends_with(b), a == b, a < b, a <= b,
       a.split(b), a.words(), a.replace(b, "-"), a.trim().upper(), b.lower().repeat(3), a + b;`,
    pairs.map((pair) => pair.join("|")),
    pairs.map(([a, b]) =>
      [
        ...[a.indexOf(b), a.lastIndexOf(b), a.startsWith(b), a.endsWith(b), a === b, a < b, a <= b],
        ...[list(a.split(b)), list(a.match(/\S+/g) ?? []), a.replaceAll(b, "-"), a.trim().toUpperCase()],
        ...[b.toLowerCase().repeat(3), a + b],
      ].join(" "),
    ),
  );
});

test("words, split and the readers of numbers tell every byte apart, wherever it stands", async () => {
  const { stdout } = await runSource(`import strings;
    var faults = 0;
    for byte in 0..256: {
      var odd = strings.from_bytes([u8(byte)]);
      var (is_space, is_digit) = (byte == 32 or byte >= 9 and byte <= 13, byte >= 48 and byte <= 57);
      for before in 1..131: for after in [1, 2, 7, 8, 63, 64]: {
        var (left, right) = ("0".repeat(before), "0".repeat(after));
        var text = left + odd + right;
        faults += int(text.words() != (if is_space: [left, right] else [text]));
        faults += int(text.split(",") != (if odd == ",": [left, right] else [text]));
        faults += int(byte != '0' and (text + odd).split(odd) != [left, right, ""]);
        if before > 20 or after > 8: next;
        faults += int(((text.to_int() or -1) >= 0) != is_digit);
        faults += int(((("0." + text).to_float() or -1.0) >= 0) != (is_digit or odd in "eE"));
      }
    }
    println faults;`);
  expect(stdout).toBe("0\n");
});

test("a short string is the same wherever it lies in a page, whatever stands around it", async () => {
  const { stdout } = await runSource(`import strings;
    var faults = 0;
    for length in 0..20: {
      var word = "abcdefghijklmnopqrst"[..length];
      var known = [word: 1];
      var page = "\${word},".repeat(9000);
      for start in 0..9000: {
        var slice = page[start * (length + 1)..][..length];
        var built = strings.Builder();
        built.write(slice);
        var copies = [slice, built.str(), "\${slice}.\${slice}"[length + 1..], ("." + slice)[1..]];
        faults += int(copies.any(fn copy => copy != word or copy < word or word < copy or copy not in known));
        faults += int("," in slice or slice.words().join("") != word or slice.split("c").join("c") != word);
      }
    }
    println faults;`);
  expect(stdout).toBe("0\n");
});

test.each([
  ["u8", "u8(n)", "item"],
  ["(u16, u8, u8, u8)", "(u16(n), 1, 2, 3)", "item.0"],
  ["string", "string(n)", "item"],
])("insert and remove agree with JavaScript's splice, on an array of %s", async (type, item, shown) => {
  const random = randomNumbers(4);
  const model: number[] = [];
  const steps: string[] = [];
  let expected = "";
  for (let step = 0; step < 4000; step++) {
    const removes = model.length > 0 && random(100) < (step % 1000 < 500 ? 40 : 60);
    const places = model.length + (removes ? 0 : 1);
    const [index, n] = [[0, places - 1, random(places)][random(3)], random(256)];
    steps.push(removes ? `${index}` : `${index} ${n}`);
    model.splice(index, removes ? 1 : 0, ...(removes ? [] : [n]));
    expected += `${model}\n`;
  }
  const { stdout } = await runSource(
    `import io;
     ${type}[] items;
     while var line = io.read_line(): {
       var index = try line.words()[0].to_int();
       if var n = line.words()[1..].join("").to_int(): items.insert(index, ${item});
       else items.remove(index);
       println items.map(fn item => ${shown}).join(",");
     }`,
    { input: steps.join("\n") },
  );
  expect(stdout === expected).toBe(true);
});

test("a map agrees with JavaScript's over random additions and removals", async () => {
  const random = randomNumbers(3);
  const model = new Map<number, number>();
  const steps: string[] = [];
  let expected = "";
  for (let step = 0; step < 60_000; step++) {
    const key = random(4 << ((step >> 11) % 10)) * 1024;
    const action = step % 9001 === 0 ? "clear" : step % 997 === 0 ? "copy" : random(5) < 3 ? "add" : "remove";
    steps.push(`${action} ${key}`);
    if (action === "add") model.set(key, (model.get(key) ?? 0) + 1);
    else if (action === "remove") expected += `${model.delete(key)} ${model.size}\n`;
    else if (action === "clear") model.clear();
    else expected += `${[...model.keys()]} ${[...model.values()]}\n`;
  }
  const { stdout } = await runSource(
    `import io;
     Map<int, int> map;
     while var line = io.read_line(): {
       var key = try line.words()[1].to_int();
       match line.words()[0]: {
         "add": map[key] += 1;
         "remove": println map.remove(key), map.len;
         "clear": map.clear();
         _: {
           map = map.copy();
           println map.keys().join(","), map.values().join(",");
         }
       }
     }`,
    { input: steps.join("\n") },
  );
  expect(stdout === expected).toBe(true);
});

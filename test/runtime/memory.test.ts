import { expect, test } from "vitest";
import { ON_TARGETS, testWays } from "../std/builds.js";
import { runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { printedNumbers, runInShell } from "./support.js";

sampleTests(2);

const NODE = "class Node { int value; Node? next; }\n";

test("gigabytes of cyclic garbage beside a list of a million nodes take under 200 MB", async () => {
  const [sum, peak] = await printedNumbers(`${NODE}
    class Ring { Ring? other; i64[] load; }
    Node? list;
    for i in 0..1_000_000: list = Node(i, list);
    Ring? newest;
    for i in 0..8_000_000: {
      var ring = Ring(none, [0; i % 64]);
      ring.other = Ring(ring, []);
      newest = ring;
    }
    i64 sum;
    while var node = list: { sum += node.value; list = node.next; }
    println sum + int(newest == none), try megabytes_of("VmHWM");`);
  expect(sum).toBe(499_999_500_000);
  expect(peak).toBeLessThan(200);
});

test("large blocks go back to the system", async () => {
  const [before, after] = await printedNumbers(`
    u8[][] blocks;
    for _ in 0..20: blocks.push([1; 10_000_000]);
    println try megabytes_of("VmRSS");
    blocks.clear();
    for _ in 0..500: blocks = [[1; 1_000_000]];
    println try megabytes_of("VmRSS");`);
  expect(before).toBeGreaterThan(180);
  expect(after).toBeLessThan(80);
});

test("so do the addresses of regions that fall empty", async () => {
  const [before, after] = await printedNumbers(`
    u8[][] blocks;
    for _ in 0..20: blocks.push([1; 10_000_000]);
    println try megabytes_of("VmSize");
    blocks.clear();
    for _ in 0..500: blocks = [[1; 1_000_000]];
    println try megabytes_of("VmSize");`);
  expect(before - after).toBeGreaterThan(100);
});

test("cells that do not fit on the mark stack are scanned later", async () => {
  // The collector follows the last field first, so each node leaves its leaf on the mark stack.
  const { stdout } = await runSource(`${NODE}
    class Spine { Node leaf; Spine? next; }
    Spine? spine;
    for i in 0..500_000: spine = Spine(Node(0, Node(i)), spine);
    i64 sum;
    while var at = spine: { if var node = at.leaf.next: sum += node.value; spine = at.next; }
    println sum;`);
  expect(stdout).toBe("124999750000\n");
});

testWays(ON_TARGETS, "a random graph that overflows the mark stack stays whole", async (way) => {
  const source = `
    u32 state = 1;
    fn random int bound -> int => { state = state * 1664525 + 1013904223; return int(state >> 8) % bound; }
    class Vertex { int id; int visit; Vertex?[] edges; }
    @noinline fn graph -> Vertex => {
      Vertex[] all;
      for id in 0..100_000: all.push(Vertex(id, 0, [none; if id % 2000 == 0: 5000 else 1 + random(20)]));
      for vertex in all: {
        for i in 1..vertex.edges.len: vertex.edges[i] = all[random(all.len)];
        vertex.edges[0] = all[(vertex.id + 1) % all.len];
      }
      return all[0];
    }
    var first = graph();
    var faults = 0;
    for _ in 0..6: {
      var at = first;
      first = graph();
      for id in 0..100_000: {
        faults += int(at.id != id) + at.visit;
        at.visit = 1;
        at = at.edges[0] or panic("lost");
      }
    }
    println faults;`;
  expect(await runSource(source, way)).toEqual({ status: 0, stdout: "0\n", stderr: "" });
});

test("under ulimit -v, the heap can fill nearly all of the limit", async () => {
  const source = `${NODE} Node? list; for i in 0..5_500_000: list = Node(i, list); println list != none;`;
  expect((await runInShell(source, 'ulimit -v 100000; exec "$0"')).stdout).toBe("true\n");
});

test.each([
  ["small objects", `${NODE} Node? list; loop list = Node(1, list);`],
  ["a growing array", "i64[] numbers; loop numbers.push(1);"],
  ["one request", "i64[] numbers = [1; int.max]; println numbers[12345];"],
  ["a growing map", "Map<int, string> names; for i in 0..int.max: names[i] = string(i);"],
])("running out of memory through %s is a panic", async (_, source) => {
  const outcome = await runInShell(`println "start"; ${source}`, 'ulimit -v 100000; exec "$0"');
  expect(outcome).toEqual({ status: 1, stdout: "start\n", stderr: "panic: out of memory\n" });
});

test("under ulimit -v, a program with recursion and much garbage still runs", async () => {
  const source = `${NODE}
    fn chain int length -> Node? => return if length == 0: none else Node(length, chain(length - 1));
    var total = 0;
    for _ in 0..500: if var node = chain(20_000): total += node.value;
    println total;`;
  expect(await runInShell(source, 'ulimit -v 30000; exec "$0"')).toEqual({
    status: 0,
    stdout: "10000000\n",
    stderr: "",
  });
});

test("cells of every size stay intact, and come zeroed, as their neighbours are reused", async () => {
  const { stdout } = await runSource(`
    u32 state = 1;
    fn random int bound -> int => { state = state * 1664525 + 1013904223; return int(state >> 8) % bound; }
    u8[][] kept = [[]; 2000];
    var faults = 0;
    for _ in 0..100_000: {
      var at = random(kept.len);
      for byte in kept[at]: faults += int(byte != u8(at));
      u8[] fresh = [0; random(1 << random(17))];
      for i in 0..fresh.len: { faults += int(fresh[i] != 0); fresh[i] = u8(at); }
      kept[at] = fresh;
    }
    println faults;`);
  expect(stdout).toBe("0\n");
});

test("survivors of one size do not keep their blocks from the other sizes", async () => {
  const [peak] = await printedNumbers(`
    u8[][] kept;
    for var size = 24, size < 8000, size += size / 4: {
      u8[][] all = [[1; size]; 16_000_000 / (size + 32)];
      for var at = 0, at < all.len, at += 16000 / size: kept.push(all[at]);
    }
    println try megabytes_of("VmHWM"), kept.len;`);
  expect(peak).toBeLessThan(170);
});

testWays(ON_TARGETS, "objects of many sizes that share blocks stay intact, and come zeroed", async (way) => {
  const source = `${NODE}
    u32 state = 1;
    fn random int bound -> int => { state = state * 1664525 + 1013904223; return int(state >> 8) % bound; }
    class Sample { int mark; int[] numbers; Node?[] nodes; }
    var faults = 0;
    fn make int words -> Sample => {
      var sample = Sample(1 + random(1000), [0; words * 2], [none; words]);
      for i in 0..words * 2: { faults += sample.numbers[i]; sample.numbers[i] = sample.mark; }
      for node in sample.nodes: faults += int(node != none);
      for i in [0, words - 1]: sample.nodes[i] = Node(sample.mark);
      // This leaves only a pointer into the middle of the numbers.
      for _ in 0..words - 1: sample.numbers.remove(0);
      return sample;
    }
    Sample[] kept;
    for round in 0..24: {
      var words = 1 + random(2 << round % 10);
      Sample[] all = [make(words + random(2)); 12_000_000 / (words * 16 + 100)];
      for sample in all: if random(30) == 0: kept.push(sample);
      kept = kept.filter(fn _ => random(20) > 0);
      for sample in kept: {
        for number in sample.numbers: faults += int(number != sample.mark);
        for i in [0, sample.nodes.len - 1]: faults += int((sample.nodes[i] or Node()).value != sample.mark);
      }
    }
    println faults;`;
  expect(await runSource(source, way)).toEqual({ status: 0, stdout: "0\n", stderr: "" });
});

for (const flags of ["-p 4096", "-p 16384", "-p 65536", "-R 0x10000000"]) {
  testWith(["qemu-aarch64"], `on ARM64 with ${flags}, freed blocks come back zeroed beside intact ones`, async () => {
    const source = `
      u32 state = 1;
      fn random int bound -> int => { state = state * 1664525 + 1013904223; return int(state >> 8) % bound; }
      fn mismatches u8[] bytes, u8 wanted -> int => {
        var count = 0;
        for var at = 0, at < bytes.len, at += 4000: count += int(bytes[at] != wanted);
        return count;
      }
      u8[][] kept;
      for i in 0..1200: kept.push([u8(i | 1); 20_000 + random(4) * 32768]);
      for i in 0..1200: if random(4) > 0: kept[i] = [];
      var faults = 0;
      for _ in 0..100: faults += mismatches([0; 2_000_000], 0);
      u8[][] fresh;
      for _ in 0..2000: fresh.push([0; 32768]);
      for bytes in fresh: faults += mismatches(bytes, 0);
      for i, bytes in kept: faults += mismatches(bytes, u8(i | 1));
      println faults;`;
    const outcome = await runInShell(source, `exec qemu-aarch64 ${flags} "$0"`, { platform: "arm64-linux" });
    expect(outcome).toEqual({ status: 0, stdout: "0\n", stderr: "" });
  });
}

test("values a million deep compare, hash and print", async () => {
  const { stdout } = await runSource(`${NODE}
    enum List { End, Link(List rest) }
    var (a, b) = (List.End, List.End);
    Node? nodes;
    for _ in 0..1_000_000: { a = List.Link(a); b = List.Link(b); nodes = Node(0, nodes); }
    var names = [a: "found"];
    println a == b, names[b], string(a).len, string(nodes).len;`);
  expect(stdout).toBe(`true found ${"Link(rest: )".length * 1e6 + 3} ${"Node(value: 0, next: )".length * 1e6 + 4}\n`);
});

test("a test that overflows its stack as the collector starts leaves the heap whole for the next", () => {
  const rounds = Array.from({ length: 20 }, (_, short) => [
    `fn test_dive_${short} => { fill(); dive(0, deepest - ${short}); }`,
    `fn test_check_${short} => check();`,
  ]);
  const source = `class Node { int value; Node? next; }
    Node[] nodes;
    u8[] large;
    int deepest;
    @noinline fn dive int depth, int stop -> int => {
      if stop < 0: deepest = depth;
      if depth != stop: return dive(depth + 1, stop) * 3 % 7;
      large = [0; 20_000_000];
      return 1;
    }
    // Leaves live cells between dead ones, in blocks that wait to be swept.
    fn fill => {
      nodes.clear();
      for i in 0..5000: { nodes.extend([Node(i), Node(i)]); nodes.pop(); }
      large = [0; 20_000_000];
    }
    fn check => {
      Node? junk;
      for _ in 0..20_000: junk = Node(-1, junk);
      for i, node in nodes: assert node.value == i and junk != none;
    }
    fn test_dive => dive(0, -1);
    ${rounds.flat().join("\n")}`;
  expectOnlyPanic("stack overflow", source);
});

test("nor does one leave an array half changed, even without the optimiser", () => {
  const source = `class Node { int value; }
    var node = Node(7);
    var nodes = [node; 3_000_000];
    fn dive -> int => return nodes.remove(0).value * dive() % 5;
    fn test_dive => dive();
    fn test_check => assert nodes[0].value == 7;`;
  expectOnlyPanic("stack overflow", source, ["-O0"]);
});

test("a test that runs out of memory leaves a builder whole for the next", () => {
  const source = `import strings;
    var built = strings.Builder();
    var piece = "x".repeat(45_000_000);
    fn test_too_much => built.write(piece);
    fn test_less => {
      piece = "";
      built.write("y".repeat(100));
      var others = [[1, 2, 3]; 1000];
      built.write("y".repeat(5_000_000));
      assert others.all(fn other => other == [1, 2, 3]);
    }`;
  expectOnlyPanic("out of memory", source);
});

function expectOnlyPanic(message: string, tests: string, flags: string[] = []): void {
  requireX64Linux();
  const cwd = scratch({ "deep_test.ul": tests });
  expect(ulpc([...flags, "deep_test.ul"], { cwd }).status).toBe(0);
  // The limit also shrinks the stack, which keeps the dives short.
  const { status, stderr } = execute("/bin/sh", ["-c", "ulimit -v 120000; ./a.out"], { cwd });
  expect([status, new Set(stderr.trimEnd().split("\n"))]).toEqual([1, new Set([`panic: ${message}`])]);
}

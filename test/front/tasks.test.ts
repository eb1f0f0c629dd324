/** What the checker says of programs that expect tasks to share memory, and what tasks leave as it was. */

import { describe, expect, test } from "vitest";
import type { Severity } from "../../src/source/diagnostic.js";
import { textOf } from "../../src/source/file.js";
import { compileInput, diagnosticsOf, rendered } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";

sampleTests(2);

const PRELUDE = `import collections;
var (n, xs, m, seen, results) = (0, [1], [1: [2]], collections.Set.<int>(), Channel.<int>(1));
class Tally { int count; string name; fn bump => self.count++; }
var (tally, tallies) = (Tally(), [Tally()]);
fn count => n++;
fn counted -> int => { count(); return n; }
fn fill int[] items, int value = 1 => items.push(value);
fn smallest int[] items -> int => { items.sort(); return items[0]; }
fn post int[] items, Channel<int> out => { items.sort(); out.send(items[0]); }
fn run fn() action => action();
_ = (xs, m, seen, results, tally, tallies);
`;

/** The source text of each diagnostic, all of which must have this severity. */
function marked(code: string, severity: Severity): string[] {
  const { diagnostics } = compileInput({ path: "main.ul", text: PRELUDE + code }, { stopAfter: "types" });
  expect(diagnostics.filter((each) => each.severity !== severity).map(({ message }) => message)).toEqual([]);
  return diagnostics.map(({ span }) => textOf(span));
}

describe("a lambda that assigns a variable from outside", () => {
  test.each([
    ["spawn (fn => { n = 1; n = 2; })(); println n;", "n"],
    ["spawn (fn => { n = 1; println n; })();", "n"],
    ["fn f => { var pair = (1, 2); spawn (fn => { pair.0++; })(); }", "pair.0"],
    ["var work = fn => { n++; }; spawn work(); spawn work();", "n"],
    ["fn f<T> T x => spawn (fn => { n++; println x; })(); f(1); f(true);", "n"],
    ["var ys = xs.parallel_map(fn x => { n += x; return x; }); println ys, n;", "n"],
  ])("gets one warning: %s", (code, span) => expect(marked(code, "warning")).toEqual([span]));
});

describe("a read of what only a task has changed", () => {
  test.each([
    ["try (spawn count()).wait(); println n;", "n"],
    ["var t = spawn counted(); println try t.wait(), n, n;", "n"],
    ["for _ in 0..2: spawn (fn => xs.push(1))(); println xs.len;", "xs"],
    ["spawn (fn => { xs[0] += 1; })(); println xs[0];", "xs"],
    ["spawn (fn => m[1].push(3))(); println m;", "m"],
    ["spawn (fn => seen.add(1))(); println 1 in seen;", "seen"],
    ["spawn (fn => { for each in tallies: each.bump(); })(); println tallies;", "tallies"],
    ["fn f => { var sums = [1: 0]; spawn (fn => { sums[1] += 1; })(); println sums[1]; }", "sums"],
    ["spawn fill(value: 2, items: xs); println xs;", "xs"],
    ["spawn tally.bump(); println tally.count;", "tally"],
    ["spawn run(fn => { n++; }); println n;", "n"],
    ["var ys = [1].parallel_map(fn x => { xs.push(x); return x; }); println ys, xs;", "xs"],
    ["fn f<T> T x => { spawn count(); println x, n; } f(1); f(true);", "n"],
  ])("gets one note: %s", (code, span) => expect(marked(code, "note")).toEqual([span]));

  test.each([
    "println n; spawn count();",
    "n = try (spawn counted()).wait(); println n;",
    "var t = spawn counted(); n += try t.wait(); println n;",
    "if xs.len > 0: spawn count(); else { count(); println n; }",
    "spawn fill(xs); spawn fill(xs);",
    "spawn fill(xs.copy()); println xs;",
    "spawn fill(xs); xs.clear(); println xs;",
    "spawn (fn => { xs[0] = 2; })(); println xs.len; xs[0] = 3; println xs;",
    "spawn tally.bump(); println tally.name;",
    "println try (spawn smallest(xs)).wait(), xs; spawn post(xs, results); println xs;",
    "spawn (fn => { var own = xs.copy(); own.push(1); for x in xs: results.send(x); })(); println xs, results;",
    "fn down int k => if k > 0: down(k - 1); spawn down(n); println n;",
  ])("none on %s", (code) => expect(marked(code, "note")).toEqual([]));
});

describe("a server's handler", () => {
  const served = (handler: string, before = "") =>
    `import http; import net; ${before} try http.serve(try net.listen("127.0.0.1:0"), ${handler});`;
  const lambda = (statements: string) => served(`fn _ => { ${statements} return http.Response(); }`);
  const named = (statements: string) =>
    served("handle", `fn handle http.Request request -> http.Response! => { ${statements} return http.Response(); }`);

  test.each([
    [lambda("n++; n++; count();"), "n"],
    [
      `fn start -> ! => { var hits = 0; ${lambda("hits++;").replace(/import \w+;/g, "")} } import http; import net;`,
      "hits",
    ],
    [served("handle", "http.Handler handle = fn _ => { n = 1; return http.Response(); };"), "n"],
    [lambda("n++;").replace("try http.serve", "spawn http.serve"), "n"],
  ])("gets one warning if it is a lambda that assigns: %s", (code, span) =>
    expect(marked(code, "warning")).toEqual([span]),
  );

  test.each([
    [named("n++; n++;"), "n"],
    [named("count();"), "n"],
    [named("fill(xs);"), "xs"],
    [named("m[2] = [];"), "m"],
    [lambda("seen.add(1);"), "seen"],
    [lambda("tally.bump();"), "tally"],
    [named("n++;").replace("try http.serve", "spawn http.serve"), "n"],
  ])("gets one note for any other change, though nothing reads the original: %s", (code, name) => {
    expect(marked(code, "note").length).toBe(1);
    expect(diagnosticsOf(PRELUDE + code)).toContain(`each task changes only its own copy of \`${name}\``);
  });

  test.each([
    named("println n, xs, m; results.send(n);"),
    named("var own = xs.copy(); own.push(1); var k = n; k++; println k;"),
    named('request.headers.add("a", "b"); request.path = "/";'),
    `${lambda("println n;")} n++;`,
  ])("gets nothing for what it only reads, or owns: %s", (code) => expect(marked(code, "note")).toEqual([]));

  test("is told how to keep state", () => {
    for (const code of [lambda("n++;"), named("n++;")]) {
      expect(diagnosticsOf(PRELUDE + code)).toContain(
        "keep that state in one task, and send it requests through a `Channel`",
      );
    }
  });
});

describe("a library for JavaScript", () => {
  const LIBRARY = `fn twice int n -> int => return 2 * n;
fn started -> int => return (spawn twice(1)).wait() or 0;
fn mapped -> int => return [1].parallel_map(twice)[0];
fn queued -> int => return Channel.<int>(1).receive() or 0;
`;
  const build = (code: string) =>
    compileInput({ path: "main.ul", text: LIBRARY + code }, { target: "library", platform: "wasm" });

  test("may hold tasks that it cannot reach", () => {
    const compilation = build("@export fn f -> int => return twice(1);");
    expect(rendered(compilation)).toBe("");
    expect(compilation.module).toMatchObject({ tasks: undefined });
  });

  test.each([
    ["@export fn f -> int => return started();", "`spawn`"],
    ["@export fn f -> int => return [mapped][0]();", "`parallel_map`"],
    ["println queued();", "a `Channel`"],
    ["var task = spawn twice(1); println task;", "`spawn`"],
  ])("refuses %s", (code, subject) => {
    const errors = build(code).diagnostics.filter(({ severity }) => severity === "error");
    expect(errors.map(({ message }) => message)).toEqual([`a library for JavaScript cannot use ${subject}`]);
  });
});

test("a program may define any name of the runtime, and sees none that is private", () => {
  const { scopes } = compileInput({ path: "main.ul", text: "" }, { stopAfter: "scopes" });
  const names = [...scopes.modules.get(scopes.graph.runtime).scope.symbols]
    .map(({ name }) => name)
    .filter((name) => /^[A-Z]\w*[a-z]/.test(name));
  expect(names).toEqual(expect.arrayContaining(["Task", "Channel", "Panicked", "Record"]));
  const uses = names.map((name) => `struct ${name} { int n; } ${name} my${name} = ${name}(1); println my${name};`);
  const text = `${uses.join("\n")}\nprintln try (spawn max(myTask.n, 2)).wait(), [myChannel].parallel_map(fn c => c);`;
  expect(rendered(compileInput({ path: "main.ul", text }, { stopAfter: "lower" }))).toBe("");
  expect(diagnosticsOf("fn f Record r, Shape s, Step t => {}")).not.toContain(" = ");
});

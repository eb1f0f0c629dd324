/** The shape of the modules that the back end writes, and programs that reach the limits of engines. */

import { Session } from "node:inspector";
import { SourceMap } from "node:module";
import { expect, test } from "vitest";
import { writeWasm } from "../../src/driver/wasm.js";
import { printText } from "../../src/wasm/text.js";
import { buildInput, compileInput, type RunOptions, rendered, runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";

sampleTests(3);

const platform = "wasm";
const LEVELS = [0, 1] as const;

const build = (text: string, options: RunOptions = {}) =>
  buildInput({ path: "main.ul", text }, { platform, ...options });
const times = (count: number, piece: (index: number) => string, separator = "\n") =>
  Array.from({ length: count }, (_, index) => piece(index)).join(separator);

function functionText(text: string, name: string): string {
  const { wasm } = compileInput({ path: "main.ul", text }, { platform });
  return printText(wasm)
    .split("\n\n")
    .find((part) => part.startsWith(`  (func $${name} `));
}

async function expectPrinted(text: string, stdout: string, options: RunOptions = {}): Promise<void> {
  expect(await runSource(text, { platform, verify: false, ...options })).toEqual({ status: 0, stdout, stderr: "" });
}

test("hello is small, imports only what it uses, and names its functions", async () => {
  const bytes = await build('println "hello";');
  expect(bytes.length).toBeLessThanOrEqual(1536);
  const module = new WebAssembly.Module(bytes);
  const imports = WebAssembly.Module.imports(module).map((each) => `${each.module}.${each.name}`);
  expect(imports.sort()).toEqual(
    ["fd_fdstat_get", "fd_write", "proc_exit"].map((name) => `wasi_snapshot_preview1.${name}`),
  );
  expect(Buffer.from(WebAssembly.Module.customSections(module, "name")[0]).toString()).toContain("_start");
});

test("a vector loop uses SIMD, and a function that cannot collect has no frame", () => {
  const text = functionText(
    "@noinline fn sum int[] xs -> int => { var s = 0; for x in xs: s += x; return s; }\nfor n in 0..9: println sum([1; n]);",
    "sum",
  );
  expect(text).toMatch(/loop.*v128\.load.*i32x4\.add/s);
  expect(text).not.toContain("stack_pointer");
});

test("values that are never live together share locals", () => {
  const steps = times(200, (index) => `var a${index} = step(x); x = a${index} * a${index} + step(a${index});`);
  const source = `@noinline fn step int n -> int => { print n; return n + 1; }\n@noinline fn long int x -> int => {\n${steps}\nreturn x; }\nfor i in 0..2: println long(i);`;
  expect(/\(local (.*)\)/.exec(functionText(source, "long"))?.[1].split(" ").length ?? 0).toBeLessThan(4);
});

test.each(LEVELS)("more than 1,000 parameters and results pass, with their pointers, at level %i", (level) => {
  const source = `struct Wide { ${times(700, (index) => `string s${index} = "";`)} }
@noinline fn shift Wide a, string last -> Wide => return Wide(${times(699, (index) => `a.s${index + 1}`, ", ")}, last + "!");
var w = Wide();
var step = shift;
for i in 0..3: w = step(shift(w, "a\${i}"), "b\${i}");
println w.s693.len, w.s694, w.s699;`;
  return expectPrinted(source, "0 a0! b2!\n", { level, gcStress: true });
});

test("more than 50,000 values are live at once", () => {
  const source = `struct Wide { ${times(4000, (index) => `i64 n${index} = 0;`)} }
@noinline fn make i64 n -> Wide => { var w = Wide(); w.n0 = n; w.n3999 = 2 * n; return w; }
@noinline fn sum Wide w -> i64 => return w.n0 + w.n3999;
fn all -> i64 => {
${times(14, (index) => `var w${index} = make(${index});`)}
return ${times(14, (index) => `sum(w${index})`, " + ")};
}
println all();`;
  return expectPrinted(source, `${3 * 91}\n`, { level: 0 });
});

test("a function that no engine would load is an error", () => {
  const source = `struct Wide { ${times(4000, (index) => `i64 n${index} = 0;`)} }
@noinline fn pass Wide w -> Wide => return w;
fn huge Wide w -> Wide => {
${times(130, () => "w = pass(w);")}
return w;
}
var first = Wide();
println huge(first).n0;`;
  const said = rendered(compileInput({ path: "main.ul", text: source }, { platform, level: 0, verify: false }));
  expect(said).toMatch(/^main\.ul:\d+:\d+: error: `huge` is too large for WebAssembly/);
});

test.each(LEVELS)("a match finds dense, sparse and wide cases at level %i", (level) => {
  const cases = [
    -(2n ** 63n),
    -70_000n,
    ...[0n, 1n, 2n, 4n, 5n, 6n].flatMap((n) => [n, n + 2n ** 32n]),
    2n ** 63n - 1n,
  ];
  const probes = [...cases, 3n, 7n, -1n, 2n ** 32n + 3n, 2n ** 33n];
  const source = `@noinline fn find i64 n -> int => return match n: { ${cases.map((n, index) => `${n}: ${index};`).join(" ")} _: -1; };
i64[] probes = [${probes.join(", ")}];
for n in probes: println find(n);`;
  return expectPrinted(source, probes.map((n) => `${cases.indexOf(n)}\n`).join(""), { level });
});

test("a debugger stops at a line, by the source map of a debug build", () => {
  const text = "pub fn twice int n -> int => {\n  var sum = n;\n  sum += n;\n  return sum;\n}\n";
  const { wasm } = compileInput({ path: "main.ul", text }, { platform, target: "library", debug: true });
  const session = new Session();
  session.connect();
  let script: { scriptId: string; sourceMapURL: string };
  const stops: string[] = [];
  session.on("Debugger.scriptParsed", ({ params }) => {
    if (params.url.startsWith("wasm:") && params.sourceMapURL) script = params;
  });
  session.on("Debugger.paused", ({ params: { callFrames } }) => {
    stops.push(
      `${callFrames[0].functionName}:${map.findEntry(0, callFrames[0].location.columnNumber).originalLine + 1}`,
    );
    session.post("Debugger.resume");
  });
  session.post("Debugger.enable");
  const bytes = writeWasm(wasm, { debug: true });
  const anything = new Proxy({}, { get: () => new Proxy({}, { get: () => () => 0 }) });
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), anything);
  const payload = JSON.parse(Buffer.from(script.sourceMapURL.split(",")[1], "base64").toString());
  const map = new SourceMap(payload);
  const columnNumber = bytes.findIndex((_, offset) => {
    const { originalSource, originalLine } = map.findEntry(0, offset);
    return originalSource === "main.ul" && originalLine === 2;
  });
  session.post("Debugger.setBreakpoint", { location: { scriptId: script.scriptId, lineNumber: 0, columnNumber } });
  const result = exports["js:twice"](21);
  session.disconnect();
  expect([result, stops]).toEqual([42, ["$twice:3"]]);
  expect(payload.sourcesContent[payload.sources.indexOf("main.ul")]).toBe(text);
});

test.each(LEVELS)("hundreds of pointers that live across branches stay roots at level %i", (level) => {
  const source = `fn all int n -> int => {
${times(400, (index) => `var s${index} = "\${n + ${index}}"; if s${index}.len > 5: s${index} += "x";`)}
return ${times(400, (index) => `int(s${index} == "${index + 7}")`, " + ")};
}
for n in 6..9: println all(n);`;
  return expectPrinted(source, "0\n400\n0\n", { level, gcStress: true });
});

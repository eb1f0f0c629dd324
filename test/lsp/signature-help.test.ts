/** The signature of the call at the cursor, and its active parameter. */
import { expect, test } from "vitest";
import { startEditor } from "./client.js";

const TEXT = `/// Breaks lines.
pub fn wrap string text, int width = 80, string fill = ", " -> string => return text;
pub struct Point {
  /// To the right.
  pub int x;
  pub int y = 2;
  int secret;
  pub static fn at int both -> Point => return Point(both, both);
  pub fn scaled int by => return Point(self.x * by);
}
`;
const PREAMBLE = `import text.{wrap, Point};
import reflect;
class Box<T> { T held; fn put T value, int times = 1 => {} static fn of T held -> Box<T> => return Box(held); }
struct Crate { embed Box<string>; fn(int, bool) -> int hook; }
enum Tree<T> { Leaf, Node(T left, T right) }
interface Shape { fn area int scale -> int; }
fn first<T: Ordered> T[] all, T fallback -> T => return fallback;
`;
const WRAP = (active: number) =>
  `fn wrap ${["string text", "int width = 80", 'string fill = ", "']
    .map((each, index) => (index === active ? `«${each}»` : each))
    .join(", ")} -> string`;

async function helper() {
  const signatureInformation = { parameterInformation: { labelOffsetSupport: true } };
  const capabilities = { textDocument: { signatureHelp: { signatureInformation } } };
  const editor = await startEditor({ "text/all.ul": TEXT }, { capabilities });
  /** The signature, with the active parameter between « and ». */
  return async (code: string): Promise<string | undefined> => {
    const help = await editor.ask("signatureHelp", "main.ul", PREAMBLE + code);
    if (!help) return undefined;
    const { label, parameters } = help.signatures[help.activeSignature];
    const [start, end] = parameters[help.activeParameter]?.label ?? [];
    return end ? `${label.slice(0, start)}«${label.slice(start, end)}»${label.slice(end)}` : label;
  };
}

test("the active parameter follows commas and names, in finished and unfinished calls", async () => {
  const help = await helper();
  const cases: [string, number | undefined][] = [
    ["wrap(‸", 0],
    ['wrap("a"‸, 1);', 0],
    ['wrap("a, ‸b", 1);', 0],
    ['wrap("a, ‸', 0],
    ["wrap(`a (, \n‸`);", 0],
    ['wrap("a",‸ 1);', 1],
    ['wrap("a" /* , */ ‸);', 0],
    ['var s = wrap("😀", ‸\r\nprintln 1;\r\n', 1],
    ['wrap(\n  "a",\n  ‸\n);', 1],
    ['wrap("a", [1, 2‸].len);', 1],
    ['wrap("a", 1 + ‸', 1],
    ['wrap("a", fill: ‸', 2],
    ['wrap("a", fi‸ll: "");', 2],
    ['wrap(fill: "", ‸', 0],
    ['wrap(text: "", f‸', 2],
    ['wrap("a", nope: ‸', -1],
    ['wrap("a", 1, "", ‸', -1],
    ['wrap("a", max(1, 2)‸', 1],
    ['println max(1, wrap("a", ‸', 1],
    ['println "${wrap("a", ‸', 1],
    ['println "${wrap("a", ‸)}!";', 1],
    ['fn f => {\n  if wrap("a", ‸\n', 1],
    ["wrap ‸", 0],
    ['wrap "a", ‸;', 1],
    ['wrap "a", 1 ‸;', 1],
    ['wrap ("a", ‸1);', 1],
    ['static if false: wrap("a", ‸', 1],
    ['wr‸ap("a");', undefined],
    ['wrap("a")‸;', undefined],
    ['wrap "a";‸', undefined],
    ["// wrap(‸", undefined],
    ["wrap(fn => { ‸ });", undefined],
    ["wrap(missing(‸", undefined],
    ["Point ‸", undefined],
  ];
  for (const [code, active] of cases) {
    expect.soft(await help(code), code).toBe(active === undefined ? undefined : WRAP(active));
  }
});

test("all that can be called has a signature", async () => {
  const help = await helper();
  const cases = {
    "Point(1, ‸": "Point(int x, «int y = 2»)",
    "alias P = Point;\nP(y: ‸": "Point(int x, «int y = 2»)",
    "Point.at(‸": "static fn at «int both» -> Point",
    "Point().scaled(‸": "fn scaled «int by» -> Point",
    "var b = Box(1.5);\nb.put ‸": "fn put «float value», int times = 1",
    "fn f Crate c => c.put(times: ‸": "fn put string value, «int times = 1»",
    "fn f Crate c => c.hook(1, ‸": "fn(int, «bool») -> int",
    "var f = fn int n => n * 2;\nf(‸": "fn(«int») -> int",
    "fn f<T> fn(T) -> int g => g(‸": "fn(«T») -> int",
    "fn f<T: Shape> T shape => shape.area(‸": "fn area «int scale» -> int",
    "Box.<i64>(‸": "Box<i64>(«i64 held»)",
    "Box.<i64>.of(‸": "static fn of «i64 held» -> Box<i64>",
    "var t = Tree.Node(1, ‸": "Tree<T>.Node(T left, «T right»)",
    "var t = Tree.<u8>.Node(right: ‸": "Tree<u8>.Node(u8 left, «u8 right»)",
    "first([1], ‸": "fn first<T: Ordered> T[] all, «T fallback» -> T",
    "first.<u8>(‸": "fn first<u8> «u8[] all», u8 fallback -> u8",
    "[1].push(‸": "fn push «int value»",
    "Channel<int> c = Channel(‸": "Channel<T>(«i64 capacity = 0»)",
    "Channel.<u8>().send(‸": "fn send «u8 value»",
    "spawn first([1], ‸": "fn first<T: Ordered> T[] all, «T fallback» -> T",
    "var t = spawn exit(0);\nt.wait(‸": "fn wait -> !",
    "var t = Task(‸": undefined,
    "println 1, 2, ‸": "fn println «values…»",
    "var d = defined(‸": "fn defined «string name» -> bool",
    "var h = reflect.has_method.<Point>(‸": "fn has_method<Point> «string name» -> bool",
    "static for f in reflect.fields(Point()): f.tag(‸": "fn tag «string key» -> string?",
  };
  for (const [code, signature] of Object.entries(cases)) expect.soft(await help(code), code).toBe(signature);
});

test("comments and parameters come in the forms that the client takes", async () => {
  const plain = await startEditor({ "text/all.ul": TEXT });
  expect(plain.capabilities.signatureHelpProvider.triggerCharacters).toEqual(["(", ","]);
  expect((await plain.ask("signatureHelp", "main.ul", `${PREAMBLE}Point(‸`)).signatures).toEqual([
    {
      label: "Point(int x, int y = 2)",
      parameters: [{ label: "int x", documentation: "To the right." }, { label: "int y = 2" }],
    },
  ]);
  const signatureInformation = { documentationFormat: ["markdown"], activeParameterSupport: true };
  const capabilities = { textDocument: { signatureHelp: { signatureInformation } } };
  const able = await startEditor({ "text/all.ul": TEXT }, { capabilities });
  expect((await able.ask("signatureHelp", "main.ul", `${PREAMBLE}wrap("", ‸`)).signatures).toMatchObject([
    { documentation: { kind: "markdown", value: "Breaks lines." }, activeParameter: 1 },
  ]);
});

/** Any file of a program, or its folder, shows the whole of it. */
import { expect, test } from "vitest";
import { viewOf } from "./support.js";

const FILES = {
  "app/main.ul": "import geometry;\nimport text;\nprintln geometry.area(3), text.twice(4);\n",
  "app/text.ul": "@noinline pub fn twice int n => return n + n;\npub fn spare => println;\n",
  "app/geometry/area.ul": "@noinline pub fn area int side => return square(side);\n",
  "app/geometry/square.ul": "@noinline fn square int n => return n * n;\n",
  "whole/a.ul": "println helper();\n",
  "whole/b.ul": "@noinline fn helper => return LIMIT;\n",
  "whole/c.ul": "const LIMIT = 3;\n",
  "far/away/from/lone.ul": "pub fn cube int n => return n * n * n;\n",
};

function summary(path: string) {
  const { files, problems, passes, remark } = viewOf(FILES, path);
  const functions = passes.functions.filter(({ ownFrom }) => ownFrom === 0).map(({ name }) => name.split(".").at(-1));
  return { first: files[0].path, count: files.length, problems, functions, remark };
}

test.each(["app", "app/main.ul", "app/text.ul", "app/geometry", "app/geometry/square.ul"])("%s", (path) => {
  expect(summary(path)).toEqual({
    first: { app: "app/main.ul", "app/geometry": "app/geometry/area.ul" }[path] ?? path,
    count: 4,
    problems: [],
    functions: expect.arrayContaining(["twice", "area", "square"]),
    remark: "Never called, and so without code: `spare`.",
  });
});

test.each(["whole", "whole/a.ul", "whole/b.ul"])("%s, of a folder that is one module", (path) => {
  expect(summary(path)).toMatchObject({ count: 3, problems: [], functions: expect.arrayContaining(["helper"]) });
});

test("a module that nothing imports has its functions compiled, for each target", () => {
  for (const platform of ["x64-linux", "arm64-linux", "wasm"] as const) {
    const { assembly, remark } = viewOf(FILES, "far/away/from/lone.ul", { platform });
    expect(
      assembly.flatMap(({ isOwn, lines }) => (isOwn ? lines : [])).filter(({ text }) => /mul/.test(text)),
    ).toHaveLength(2);
    expect(remark).toContain("as if it were called from outside");
  }
});

test("each file's ranges lead to its own text", () => {
  const { files } = viewOf(FILES, "app/main.ul");
  for (const { text, start, scopes } of files) {
    const names = scopes.filter(({ kind }) => kind === "function" || kind === "parameter");
    expect(names.map(({ range }) => text.slice(range[0] - start, range[1] - start))).toEqual(
      names.map(({ name }) => name),
    );
  }
  expect(files.flatMap(({ scopes }) => scopes).filter(({ kind }) => kind === "function")).toHaveLength(4);
});

/** The paths and file systems of Windows and macOS, as far as they can be described to the code. */
import { expect, test } from "vitest";
import { modulesAt } from "../../src/scopes/search.js";
import type { Host } from "../../src/source/host.js";
import { parentOf } from "../../src/source/paths.js";
import { fileHost } from "../../src/toolchain/host.js";

test.each([
  ["main.ul", "."],
  ["/main.ul", "/"],
  ["/", "/"],
  ["C:/work/main.ul", "C:/work"],
  ["C:/main.ul", "C:/"],
  ["C:/", "C:/.."],
  ["//server/share/main.ul", "//server/share"],
  ["//server/share", "//server/share/.."],
])("the parent of %s is %s", (path, parent) => {
  expect(parentOf(path)).toBe(parent);
});

test("where the file system ignores letter case, an import still does not", () => {
  const folders = new Map([
    ["root", ["Shapes", "Util.ul"]],
    ["root/shapes", ["box.ul"]],
  ]);
  const host: Host = { ...fileHost, listFolder: (path) => folders.get(path.toLowerCase().replace(/\/$/, "")) };
  const names = ["Shapes", "shapes", "Shapes/box", "shapes/box", "Shapes/Box", "Util", "util"];
  const found = names.filter((name) => [...modulesAt("root", name, host)].length > 0);
  expect(found).toEqual(["Shapes", "Shapes/box", "Util"]);
});

import { expect } from "vitest";
import { testWith } from "../support/tools.js";
import { complaint, project, QUIET } from "./support.js";

const CALLS_C = { "main.ul": "extern fn twice int n -> int;\nunsafe { println twice(21); }\n" };

testWith(["cc", "ar"], "-l and -L link a library", () => {
  const here = project({ ...CALLS_C, "my libs/twice.c": "int twice(int n) { return 2 * n; }" });
  expect(here.run("cc", "-c", "my libs/twice.c")).toEqual(QUIET);
  expect(here.run("ar", "rcs", "my libs/libtwice.a", "twice.o")).toEqual(QUIET);
  expect(here.ulpc("run", "-L", "my libs", "-ltwice", "main.ul")).toEqual({ ...QUIET, stdout: "42\n" });
  expect(here.temporaries()).toEqual([]);
});

testWith(["cc"], "a link that fails names what it lacks", () => {
  const here = project(CALLS_C);
  expect(here.ulpc("main.ul")).toEqual(
    complaint("no C library that is linked defines `twice`; name the one that does with -l"),
  );
  expect(here.ulpc("main.ul", "-ltwice").stderr).toMatch(/^ulpc: error: cannot find the library `twice`; .*\n$/);
  expect(here.names()).toEqual(["main.ul"]);
});

testWith(["cc"], "-c needs no tool, and names symbols by the module's path below -I", () => {
  const here = project({
    "src/geo/shapes.ul": "pub fn area int side -> int => return side * side;",
    "host.c": "int geo_shapes__area(int);\nint main(void) { return geo_shapes__area(3); }",
  });
  expect(here.ulpcWith({ env: { PATH: "" } }, "-c", "-I", "src", "src/geo/shapes.ul")).toEqual(QUIET);
  expect(here.run("cc", "host.c", "shapes.o")).toEqual(QUIET);
  expect(here.run("./a.out").status).toBe(9);
});

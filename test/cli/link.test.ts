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

for (const folder of ["lib", "a b,c:$ORIGIN"]) {
  testWith(["cc"], `run and test load a shared library, and the one that it needs, from ${folder}`, () => {
    const here = project({
      ...CALLS_C,
      "checks/twice_test.ul": "extern fn twice int n -> int;\nfn test_it => unsafe { assert twice(2) == 4; }",
      [`${folder}/add.c`]: "int add(int a, int b) { return a + b; }",
      [`${folder}/twice.c`]: "int add(int, int);\nint twice(int n) { return add(n, n); }",
    });
    const share = (name: string, ...flags: string[]) =>
      here.run("cc", "-shared", "-fPIC", `${folder}/${name}.c`, "-o", `${folder}/lib${name}.so`, ...flags);
    expect([share("add"), share("twice", "-L", folder, "-ladd")]).toEqual([QUIET, QUIET]);
    expect(here.ulpc("run", "-L", folder, "-ltwice", "main.ul")).toEqual({ ...QUIET, stdout: "42\n" });
    expect(here.ulpc("test", "-L", folder, "-ltwice").stdout).toContain("1 passed, 0 failed");
  });
}

testWith(["cc"], "LD_LIBRARY_PATH comes before -L, and a program that is written out names no folder", () => {
  const here = project({
    ...CALLS_C,
    "stub/twice.c": "int twice(int n) { return 0; }",
    "real/twice.c": "int twice(int n) { return 2 * n; }",
  });
  for (const folder of ["stub", "real"]) {
    expect(here.run("cc", "-shared", "-fPIC", `${folder}/twice.c`, "-o", `${folder}/libtwice.so`)).toEqual(QUIET);
  }
  const flags = ["-Lstub", "-ltwice", "main.ul"];
  expect(here.ulpcWith({ env: { LD_LIBRARY_PATH: "real" } }, "run", ...flags).stdout).toBe("42\n");
  expect(here.ulpc(...flags)).toEqual(QUIET);
  expect(here.read("a.out")).not.toContain(here.path("stub"));
});

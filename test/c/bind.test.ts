/** `ulpc bind`, on real libraries and on a header of hard cases. gcc is the oracle of every size and offset. */

import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { expect } from "vitest";
import { complaint, project, QUIET } from "../cli/support.js";
import { sampleTests } from "../support/depth.js";
import { ROOT } from "../support/files.js";
import { executeOn, type TestTarget, testOnTargets, testTarget } from "../support/targets.js";
import { requireTools, testWith } from "../support/tools.js";

sampleTests(4);

const FOLDER = `${ROOT}/test/c/programs`;
const FILES = Object.fromEntries(readdirSync(FOLDER).map((name) => [name, readFileSync(`${FOLDER}/${name}`, "utf8")]));
type Project = ReturnType<typeof project>;

/** Has both compilers print the size and alignment of each struct of the module, and the offset of each field. */
function expectSameLayouts(here: Project, header: string, module: string, target: TestTarget, least: number): void {
  const text = here.read(`${module}.ul`);
  const preprocessed = here.shell(`echo '#include ${header}' | ${target.cc} -E -P -`).stdout;
  const [ulp, c]: string[][] = [[], []];
  for (const [, union, name, body] of text.matchAll(/^(@union )?pub struct (\w+) \{\n(.*?)^\}/gms)) {
    const tag = `${union ? "union" : "struct"} ${name.replace(/^(struct|union)_/, "")}`;
    const isTypedef = new RegExp(`\\}\\s*${name}\\b`).test(preprocessed);
    const spelling = new RegExp(`${tag.replace(" ", "\\s[^;{]*?\\b")}\\s*\\{`).test(preprocessed)
      ? tag
      : isTypedef && name;
    // One that has no name in C is measured as a part of the one that holds it.
    if (!spelling) continue;
    const fields = Array.from(body.matchAll(/^ {2}pub (?!embed).*? (\w+)(?: = .*)?;$/gm), ([, field]) => field).filter(
      (field) => !/^(bytes_at_|part)\d/.test(field),
    );
    const offsets = fields.map((field) => `, c.to_bits(c.address(mut _v.${field})) - c.to_bits(c.address(mut _v))`);
    ulp.push(
      `unsafe { var _v = m.${name}(); println "${name}", c.size_of.<m.${name}>(), c.align_of.<m.${name}>()${offsets.join("")}; }`,
    );
    const measures = [
      `sizeof(${spelling})`,
      `_Alignof(${spelling})`,
      ...fields.map((field) => `__builtin_offsetof(${spelling}, ${field.replace(/(?<=^(match|in|u32|u64))_$/, "")})`),
    ];
    c.push(`__builtin_printf("${name}${" %zu".repeat(measures.length)}\\n", ${measures.join(", ")});`);
  }
  expect(c.length).toBeGreaterThanOrEqual(least);
  const both = project({
    [`${module}.ul`]: text,
    "main.ul": `import c;\nimport ${module} as m;\n${ulp.join("\n")}`,
    "main.i": `${preprocessed}\nint main(void) {\n${c.join("\n")}\n}\n`,
  });
  expect(both.run(target.cc, "-w", "main.i", "-o", "of_c")).toEqual(QUIET);
  expect(both.ulpc("run", ...target.flags, "main.ul")).toEqual(executeOn(target, both.path("of_c")));
}

for (const [program, module, library, structs] of [
  ["sqlite", "sqlite3", "sqlite3", 20],
  ["zlib", "zlib", "z", 3],
  ["png", "png", "png", 9],
] as const) {
  testWith(["clang", "cc", `/usr/include/${module}.h`], `a program uses ${module}.h through its translation`, () => {
    const here = project({ "main.ul": FILES[`${program}.ul`] });
    expect(here.ulpc("bind", `${module}.h`, "-o", `${module}.ul`).status).toBe(0);
    expect(here.ulpc("fmt", "--check", `${module}.ul`)).toEqual(QUIET);
    for (const mode of [[], ["--gc-stress"]]) {
      expect(here.ulpc("run", ...mode, "-l", library, "main.ul")).toEqual({
        ...QUIET,
        stdout: FILES[`${program}.out`],
      });
    }
    if (program === "zlib") expect(String(gunzipSync(here.bytes("text.gz")))).toBe("to and fro ".repeat(1000));
    expectSameLayouts(here, `<${module}.h>`, module, testTarget(), structs);
  });
}

testOnTargets("c", "the hard cases are translated, or listed with the reason", (target, context) => {
  requireTools(context, "clang");
  const here = project(FILES);
  const { status, stderr } = here.ulpc("bind", ...target.flags, "odd.h", "-o", "odd_h.ul");
  expect(status).toBe(0);
  expect(stderr.replaceAll("ulpc: note: left out ", "").trimEnd().split("\n")).toEqual([
    "`TWICE`: it is a macro with parameters",
    "`OPEN`: it is a macro that is no constant",
    "`CALL`: it is a macro that is no constant",
    "`flags.a`: it is a bit-field",
    "`flags.b`: it is a bit-field",
    "`flags.*`: no other field is aligned to 4 bytes, so an array stands for them all",
    "`wire.length`: it is packed, so 4 bytes stand for its `u32`",
    "`message.text`: it is an array of no fixed length",
    "`aligned`: its fields are left out, since it is aligned to 16 bytes",
    "`sum_list`: it takes a `va_list`",
    "`wide`: ulp has no `long double`",
    "`by_value`: it passes `flags` by value, which is only partly translated",
    "`inlined`: it is `static`, so no library has it; wrap it in a file of C",
    "`counter`: it is a variable",
  ]);
  expect(here.read("odd_h.ul")).toContain("// inlined: it is `static`");
  expect(here.ulpc("run", ...target.flags, "odd.c", "odd.ul")).toEqual({ ...QUIET, stdout: FILES["odd.out"] });
  expectSameLayouts(here, '"odd.h"', "odd_h", target, 7);
});

testOnTargets("c", "the structs of the system's own headers keep their layouts", (target, context) => {
  requireTools(context, "clang");
  const names = ["signal", "dirent", "netdb", "pthread", "sys/stat", "sys/epoll", "sys/utsname", "netinet/ip"];
  const here = project({ "system.h": names.map((name) => `#include <${name}.h>\n`).join("") });
  expect(here.ulpc("bind", ...target.flags, "--all", "system.h", "-o", "system.ul").status).toBe(0);
  expectSameLayouts(here, '"system.h"', "system", target, 50);
});

testWith(["clang"], "a header that is missing or faulty gets a message, and the user's module is kept", () => {
  const here = project({
    "bad.h": "int f(nothing x, int y);\n",
    "good.h": "#if ON\nint f(void);\n#endif\n",
    "mine.ul": "// mine\n",
  });
  expect(here.ulpc("bind", "lost.h")).toEqual(
    complaint("cannot find the header lost.h; install its development package, or name its folder with -I"),
  );
  expect(here.ulpc("bind", "bad.h").stderr).toMatch(/^ulpc: error: clang cannot read bad.h\n.*bad.h:1:7: error/);
  expect(here.ulpc("bind", "good.h", "-o", "mine.ul")).toEqual(
    complaint("will not replace mine.ul, which `ulpc bind` did not write"),
  );
  for (const macro of ["ON=0", "ON"]) expect(here.ulpc("bind", "good.h", "-D", macro, "-o", "good.ul")).toEqual(QUIET);
  expect(here.read("good.ul")).toContain("pub extern fn f -> int;");
});

testWith([], "without clang, it says how to install it", () => {
  const { status, stderr } = project({ "a.h": "" }).ulpcWith({ env: { PATH: "" } }, "bind", "a.h");
  expect([status, stderr]).toEqual([1, expect.stringContaining("`sudo apt install clang`")]);
});

/** Callbacks, variadic calls, errno and files of C, with the system's own C library. */
import { expect } from "vitest";
import { complaint, project, QUIET } from "../cli/support.js";
import { executeOn, testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";

const prints = (stdout: string) => ({ ...QUIET, stdout });
const run = (source: string, ...flags: string[]) => project({ "main.ul": source }).ulpc("run", ...flags, "main.ul");

testOnTargets("c", "qsort calls a function and a lambda, which allocate and change globals", ({ flags }) => {
  const source = `import c;
    extern fn qsort Ptr<int> items, u64 count, u64 size, fn(Ptr<int>, Ptr<int>) -> int compare;
    string[] seen;
    @unsafe fn ascending Ptr<int> a, Ptr<int> b -> int => { seen.push("\${a[0]}"); return a[0] - b[0]; }
    fn sort => unsafe {
      var (items, kept) = ([3, 1, 2], ["kept" + string(seen.len)]);
      qsort(c.data(items), 3, c.size_of.<int>(), ascending);
      println items, seen.len > 1, kept;
      qsort(c.data(items), 3, 4, fn a, b => b[0] - a[0]);
      println items;
    }
    sort();`;
  for (const mode of [[], ["-O0"], ["--gc-stress"]]) {
    expect(run(source, ...flags, ...mode)).toEqual(prints('[1, 2, 3] true ["kept0"]\n[3, 2, 1]\n'));
  }
});

testOnTargets("c", "printf gets promoted arguments, and errno is C's", ({ flags }) => {
  const source = `import c;
    extern fn printf Ptr<u8> format, ... -> int;
    @symbol("strtol") extern fn parse Ptr<u8> text, Ptr<Ptr<u8>> end, int base -> i64;
    unsafe {
      printf(c.str("%d %d %d %.2f %.1f %s %lld\\n"), i8(-3), u16(65535), true, f32(0.25), 1.5, c.str("x"), i64.min);
      printf(c.str("plain\\n"));
      c.set_errno(0);
      println parse(c.str("12"), c.null(), 10), c.errno();
      println parse(c.str("99999999999999999999"), c.null(), 10), c.errno();
    }`;
  expect(run(source, ...flags)).toEqual(
    prints("-3 65535 1 0.25 1.5 x -9223372036854775808\nplain\n12 0\n9223372036854775807 34\n"),
  );
});

testOnTargets("c", "a pointer to a function is stored, called, and may be C's own or null", ({ flags }) => {
  const source = `struct Table { Ptr<fn(int) -> int> apply; }
    extern fn abs int n -> int;
    fn twice int n -> int => return 2 * n;
    var tables = [Table(twice), Table(abs), Table(fn n => n - 1), Table(none), Table()];
    for table in tables: unsafe { if table.apply.is_null(): println "null"; else println table.apply(-4); }`;
  expect(run(source, ...flags)).toEqual(prints("-8\n4\n-5\nnull\nnull\n"));
});

testOnTargets("c", "a callback on a thread of C's may allocate while the program waits for it", ({ flags }) => {
  const source = `import c;
    extern fn pthread_create Ptr<u64> thread, Ptr<u8> attributes, fn(Ptr<u8>) -> Ptr<u8> start, Ptr<u8> argument -> int;
    extern fn pthread_join u64 thread, Ptr<Ptr<u8>> result -> int;
    string[] names;
    fn work Ptr<u8> argument -> Ptr<u8> => {
      for i in 0..300000: names = ["name \${i}", "\${names.len}"];
      println "worked";
      return argument;
    }
    fn wait_for_work => unsafe {
      var mine = ["mine" + string(names.len)];
      u64 thread;
      pthread_create(c.address(mut thread), c.null(), work, c.null());
      pthread_join(thread, c.null());
      for i in 0..300000: _ = ["garbage \${i}"];
      println mine, names;
    }
    wait_for_work();`;
  expect(run(source, ...flags)).toEqual(prints('worked\n["mine0"] ["name 299999", "2"]\n'));
});

testOnTargets("c", "a library takes and returns structs, and hands out a callback", (target) => {
  const here = project({
    "shapes.ul": `pub struct Box { float width; float height; i64 id; }
      pub fn grown Box box -> Box => return Box(box.width * 2, box.height * 2, box.id + 1);
      pub fn namer -> Ptr<fn(int) -> int> => return fn n => "number \${n}".len;`,
    "host.c": `#include <stdio.h>
      typedef struct { double width, height; long id; } Box;
      Box shapes__grown(Box);
      int (*shapes__namer(void))(int);
      int main(void) { Box b = shapes__grown((Box){1, 2, 3}); printf("%g %g %ld %d\\n", b.width, b.height, b.id, shapes__namer()(123)); }`,
  });
  expect(here.ulpc("-c", ...target.flags, "--gc-stress", "shapes.ul")).toEqual(QUIET);
  expect(here.run(target.cc, "host.c", "shapes.o", "-o", "host")).toEqual(QUIET);
  expect(executeOn(target, here.path("host"))).toEqual(prints("2 4 4 10\n"));
});

testOnTargets("c", "a callback that returns a struct in memory leaves its caller's frame alone", ({ flags }) => {
  const here = project({
    "main.ul": `struct Big { i64 a; i64 b; i64 c; }
      extern fn call fn(i64, i64, i64, i64, i64, i64, i64, i64) -> Big f -> i64;
      string[] kept;
      @inline fn make i64 a, i64 b, i64 c, i64 d, i64 e, i64 f, i64 g, i64 h -> Big => {
        for i in 0..a: kept = ["\${i}"];
        return Big(a + b + c, d + e + f, g + h);
      }
      unsafe { println call(make), kept; }`,
    "call.c": `typedef struct { long a, b, c; } Big;
      long call(Big (*f)(long, long, long, long, long, long, long, long)) {
        long volatile *frame = __builtin_frame_address(0), before = *frame;
        Big big = f(1, 2, 3, 4, 5, 6, 7, 8);
        return *frame == before ? big.a + big.b + big.c : -1;
      }`,
  });
  expect(here.ulpc("run", ...flags, "call.c", "main.ul")).toEqual(prints('36 ["0"]\n'));
});

const PARTS = {
  "main.ul": "extern fn total -> int;\n@export fn own -> int => return 1000;\nunsafe { println total(); }\n",
  "main_test.ul": "fn test_total => unsafe { assert total() == 1111; }\n",
  "total.c":
    '#include "one.h"\nint ten(void), hundred(void), own(void);\nint total(void) { return ONE + ten() + hundred() + own(); }\n',
  "one.h": "#define ONE 1\n",
  "ten.c": "int ten(void) { return 10; }\n",
  "hundred.c": "int hundred(void) { return 100; }\n",
};

testOnTargets("c", "sources, objects and archives are linked, in any order", (target) => {
  const here = project(PARTS);
  expect(here.run(target.cc, "-c", "ten.c", "hundred.c")).toEqual(QUIET);
  expect(here.run(target.cc.replace(/g?cc$/, "ar"), "rc", "hundred.a", "hundred.o")).toEqual(QUIET);
  const parts = ["hundred.a", "total.c", "ten.o"];
  expect(here.ulpc(...target.flags, parts[0], "main.ul", ...parts.slice(1), "--depfile", "a.d")).toEqual(QUIET);
  expect(executeOn(target, here.path("a.out"))).toEqual(prints("1111\n"));
  for (const name of [...parts, "one.h"]) expect(here.read("a.d")).toContain(name);
  expect(here.ulpc("run", ...target.flags, ...parts, "main.ul", "argument.c")).toEqual(prints("1111\n"));
  expect(here.ulpc("test", ...target.flags, ...parts).stdout).toContain("1 passed, 0 failed");
});

testWith(["cc"], "a file of C that is missing, faulty or out of place gets a message", () => {
  const here = project({ ...PARTS, "bad.c": "int total(void) {\n  return nothing;\n}\n" });
  expect(here.ulpc("main.ul", "lost.c")).toEqual(complaint("cannot read lost.c: no such file"));
  expect(here.ulpc("main.ul", "bad.c").stderr).toMatch(
    /^ulpc: error: the C compiler failed with status 1: .*bad\.c:2:10: error/,
  );
  expect(here.ulpc("-c", "main.ul", "ten.c")).toEqual(complaint("ten.c can only be linked, which -c does not do", 2));
  expect(here.ulpc("main.ul", "total.c", "-o", "total.c").status).toBe(1);
  expect(here.read("total.c")).toBe(PARTS["total.c"]);
});

testWith([], "WebAssembly has no pointers to functions of C", () => {
  const { status, stderr } = run("Ptr<fn()> pointer = fn => {};\nprintln pointer.is_null();", "--target", "wasm");
  expect([status, stderr.split("\n")[0]]).toEqual([
    1,
    "main.ul:1:21: error: this is a pointer to a C function, and the target `wasm` has no C",
  ]);
});

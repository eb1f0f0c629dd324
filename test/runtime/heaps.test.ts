/** The heaps of objects, in the address space of a C host. */

import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseModule, printModule } from "../../src/ir/index.js";
import { compileInput } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, type Outcome, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";

sampleTests(3);

const SUCCESS = { status: 0, stdout: "", stderr: "" };

/** `grow` adds nodes and as much garbage, and returns the number of nodes, or -1 if one is damaged. */
const LIBRARY = `class Node { int value; string text; Node? next; }
  Node[] nodes;
  @export fn grow int count -> int => {
    for _ in 0..count: {
      nodes.push(Node(-1, "garbage".repeat(3)));
      nodes[nodes.len - 1] = Node(nodes.len - 1, string(nodes.len - 1), nodes[nodes.len / 2]);
    }
    for i, node in nodes: if node.value != i or node.text != string(i): return -1;
    return nodes.len;
  }`;

const PRELUDE = `${["assert", "dlfcn", "stdio", "stdlib", "sys/mman"].map((name) => `#include <${name}.h>`).join("\n")}
  typedef int Grow(int);
  Grow grow;`;

/** A folder with library.o, library.so and host.c. */
function folderWith(host: string): string {
  const cwd = scratch({ "library.ul": LIBRARY, "host.c": `${PRELUDE}\n${host}` });
  expect(ulpc(["-c", "library.ul"], { cwd })).toEqual(SUCCESS);
  expect(execute("gcc", ["-shared", "library.o", "-o", "library.so"], { cwd })).toEqual(SUCCESS);
  return cwd;
}

function expectHostToPass(cwd: string, flags: string[] = []): void {
  expect(execute("gcc", ["host.c", ...flags], { cwd })).toEqual(SUCCESS);
  expect(execute("./a.out", [], { cwd })).toEqual(SUCCESS);
}

testWith(["gcc"], "an object allocates and collects in a host built with ThreadSanitizer", () => {
  const cwd = folderWith("int main(void) { assert(grow(200000) == 200000); }");
  expectHostToPass(cwd, ["library.o", "-fsanitize=thread"]);
});

testWith(["gcc"], "a heap stays whole when the host's mappings scatter its regions", () => {
  const cwd = folderWith(`int main(void) {
      for (int step = 1; step <= 60; step++) {
        assert(grow(5000) == step * 5000);
        for (size_t bytes = 1 << 30; bytes >= 1 << 18; bytes >>= 1)
          for (int i = 0; i < 4; i++) mmap(0, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      }
    }`);
  expectHostToPass(cwd, ["library.o"]);
});

testWith(["gcc"], "a thousand objects have heaps at once, in a gigabyte of addresses", () => {
  const cwd = folderWith(`#include <sys/resource.h>
    int main(void) {
      static Grow *grows[1000];
      assert(setrlimit(RLIMIT_AS, &(struct rlimit){ 1 << 30, 1 << 30 }) == 0);
      for (int i = 0; i < 1000; i++) {
        char path[32];
        sprintf(path, "./%d.so", i);
        grows[i] = (Grow *)dlsym(dlopen(path, RTLD_NOW), "grow");
        assert(grows[i](i % 10) == i % 10);
      }
      for (int i = 0; i < 1000; i++) assert(grows[i](5) == i % 10 + 5);
    }`);
  for (let i = 0; i < 1000; i++) copyFileSync(join(cwd, "library.so"), join(cwd, `${i}.so`));
  expectHostToPass(cwd);
});

const LOADING = `static void load_and_unload(void) {
    void *library = dlopen("./library.so", RTLD_NOW);
    assert(((Grow *)dlsym(library, "grow"))(30000) == 30000);
    assert(dlclose(library) == 0);
  }
  static long mapped_pages(void) {
    long pages;
    FILE *file = fopen("/proc/self/statm", "r");
    assert(fscanf(file, "%ld", &pages) == 1 && fclose(file) == 0);
    return pages;
  }
  int main(void) {
    load_and_unload();
    long before = mapped_pages();
    for (int i = 0; i < 200; i++) load_and_unload();
    assert(mapped_pages() == before);
  }`;

testWith(["gcc"], "a library that is loaded and unloaded again and again leaves nothing mapped", () => {
  expectHostToPass(folderWith(LOADING));
});

testWith(["gcc", "nasm"], "nor does one that was built through NASM", () => {
  const cwd = folderWith(LOADING);
  expect(ulpc(["-c", "-S", "library.ul", "-o", "library.asm"], { cwd })).toEqual(SUCCESS);
  expect(execute("nasm", ["-felf64", "library.asm"], { cwd })).toEqual(SUCCESS);
  expect(execute("gcc", ["-shared", "library.o", "-o", "library.so"], { cwd })).toEqual(SUCCESS);
  expectHostToPass(cwd);
});

testWith(["gcc"], "while a library is unloaded, its own C code can still call in", () => {
  const cwd = folderWith(`int main(void) {
      void *library = dlopen("./library.so", RTLD_NOW);
      assert(((Grow *)dlsym(library, "grow"))(10) == 10 && dlclose(library) == 0);
      puts("unloaded");
    }`);
  const input = `${PRELUDE}
    static void last(void) { printf("%d ", grow(1)); }
    __attribute__((constructor)) static void first(void) { atexit(last); }
    __attribute__((destructor(101))) static void very_last(void) { last(); }`;
  expect(execute("gcc", ["-shared", "-fPIC", "library.o", "-xc", "-", "-o", "library.so"], { cwd, input })).toEqual(
    SUCCESS,
  );
  expect(execute("gcc", ["host.c"], { cwd })).toEqual(SUCCESS);
  expect(execute("./a.out", [], { cwd })).toEqual({ ...SUCCESS, stdout: "11 12 unloaded\n" });
});

/** Runs a host whose last stream, which C flushes after every destructor, calls `grow`. */
function callAfterDestructors(constructorBody: string): Outcome {
  const cwd = folderWith(`static ssize_t on_write(void *cookie, const char *text, size_t size) {
      static int calls;
      if (calls++ == 0) dprintf(1, "%d", grow(1));
      return size;
    }
    int main(void) {
      grow(10);
      fputs("x", fopencookie(0, "w", (cookie_io_functions_t){ .write = on_write }));
    }`);
  const input = `${PRELUDE}\n__attribute__((constructor)) static void first(void) { ${constructorBody} }`;
  expect(execute("gcc", ["-shared", "-fPIC", "library.o", "-xc", "-", "-o", "library.so"], { cwd, input })).toEqual(
    SUCCESS,
  );
  expect(execute("gcc", ["-D_GNU_SOURCE", "host.c", "./library.so"], { cwd })).toEqual(SUCCESS);
  return execute("./a.out", [], { cwd });
}

testWith(["gcc"], "at exit the heap outlives the library's destructors", () => {
  expect(callAfterDestructors("")).toEqual({ ...SUCCESS, stdout: "11" });
});

testWith(["gcc"], "unless it was first used before main, and then a later call is a panic", () => {
  const stderr = "panic: called after the library was unloaded\n";
  expect(callAfterDestructors("grow(1);")).toEqual({ status: 1, stdout: "", stderr });
});

test.each([
  [LIBRARY, "destructor"],
  ["@export fn one -> int => return 1;", undefined],
])("only an object that allocates has a destructor, which the text of its IR keeps (%#)", (text, name) => {
  const { module } = compileInput({ path: "library.ul", text }, { target: "library", stopAfter: "optimise" });
  if (!module) throw new Error("the library does not compile");
  expect(parseModule(printModule(module)).destructor?.name).toBe(name);
});

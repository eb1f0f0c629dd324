/** The heaps of objects, in the address space of a C host. */
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";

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

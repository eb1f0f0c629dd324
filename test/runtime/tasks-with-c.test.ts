/** Tasks in programs and libraries that are linked with C, where they are POSIX threads. */

import { join } from "node:path";
import { expect } from "vitest";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { executeOn, testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { runHost, runProgram, SUCCESS } from "./c-support.js";

sampleTests(2);

testOnTargets("c", "tasks call C side by side, keep the order of output, and survive an overflow", (target) => {
  const outcome = runProgram(
    target,
    `import c;
    extern fn malloc u64 bytes -> Ptr<int>;
    extern fn free Ptr<int> memory;
    extern fn puts Ptr<u8> text -> int;
    extern fn pthread_self -> u64;

    Channel<bool> gate = Channel();
    fn work int n -> (u64, int) => {
      gate.receive();
      var total = 0;
      unsafe {
        for _ in 0..2000: {
          var cell = malloc(100);
          cell[0] = [n; 50].len;
          total += cell[0];
          free(cell);
        }
        return pthread_self(), total;
      }
    }
    // More than stay for later tasks, so that some threads end.
    var tasks = [spawn work(1); 24];
    gate.close();
    Map<u64, int> totals;
    for task in tasks: {
      var (thread, total) = try task.wait();
      totals[thread] = total;
    }
    println totals.len, totals.values().all(fn total => total == 100_000);

    try (spawn (fn => { println "ulp"; unsafe { puts(c.str("C")); } })()).wait();
    fn endless int n -> int => return endless(n + 1) / endless(n);
    for _ in 0..2: (spawn endless(0)).wait() or println(err);
    (spawn (fn => exit(4))()).wait() or println("went on");`,
  );
  expect(outcome).toEqual({
    status: 4,
    stdout: "24 true\nulp\nC\nstack overflow\nstack overflow\n",
    stderr: "panic: stack overflow\n".repeat(2),
  });
});

testOnTargets("c", "a call back from C runs in the task that called C, with its globals", (target) => {
  const cwd = scratch({
    "twice.c": "int back(int);\nint twice(int n) { return back(n) + back(n); }\n",
    "main.ul": `extern fn twice int n -> int;
      var seen = [100];
      @export fn back int n -> int => {
        if n < 0: panic("in a callback");
        for _ in 0..3000: seen = seen + [];
        seen.push(n);
        return seen[0];
      }
      fn call int n -> (int, int[]) => unsafe { return twice(n), seen; }
      var tasks = [spawn call(1), spawn call(2)];
      println call(3), try tasks[0].wait(), try tasks[1].wait();
      (spawn call(-1)).wait() or println(err);
      println try (spawn call(4)).wait();`,
  });
  expect(execute(target.cc, ["-c", "twice.c"], { cwd })).toEqual(SUCCESS);
  expect(execute("ar", ["rcs", "libtwice.a", "twice.o"], { cwd })).toEqual(SUCCESS);
  expect(ulpc([...target.flags, "main.ul", "-L.", "-ltwice"], { cwd })).toEqual(SUCCESS);
  expect(executeOn(target, join(cwd, "a.out"))).toMatchObject({
    status: 0,
    stdout: "(200, [100, 3, 3]) (200, [100, 1, 1]) (200, [100, 2, 2])\nin a callback\n(200, [100, 3, 3, 4, 4])\n",
  });
});

const LIBRARY = `extern fn through_c int n -> int;
  Channel<int> numbers = Channel();
  var factor = [10];
  fn add_up -> int => {
    var total = 0;
    for n in numbers: unsafe { total += through_c(n); }
    return total;
  }
  var adder = spawn add_up();
  @export fn scaled int n -> int => return "\${n * factor[0]}".to_int() or 0;
  @export fn add int n => {
    factor[0] = 0;
    numbers.send(n);
  }
  @export fn total -> int => {
    numbers.close();
    (spawn (fn => panic("alone"))()).wait() or println(err);
    return (adder.wait() or -1) + [1, 2].parallel_map(fn n => n * 1000).reduce(0, fn a, b => a + b);
  }`;

testOnTargets("c", "the tasks of a library last from call to call, whichever thread calls", (target) => {
  const host = `#include <pthread.h>
    int scaled(int), total(void);
    void add(int);
    int through_c(int n) { return scaled(n) + 1; }
    static void *other(void *unused) { add(2); return unused; }
    int main(void) {
      pthread_t thread;
      add(1);
      pthread_create(&thread, 0, other, 0);
      pthread_join(thread, 0);
      printf("%d\\n", total());
    }`;
  expect(runHost(target, host, { library: LIBRARY })).toMatchObject({ status: 0, stdout: "alone\n3032\n" });
});

testWith(["cc"], "a library with tasks gives back its memory and its key for threads when it is unloaded", () => {
  const cwd = scratch({
    "library.ul": `fn same string text -> string => return text;
      Channel<string> left = Channel(1);
      @export fn length int n -> int => {
        left.send("x".repeat(100_000));
        return ((spawn same("x".repeat(n))).wait() or "").len;
      }`,
    "host.c": `#include <dlfcn.h>
      #include <stdio.h>
      static long pages(void) {
        long count = 0;
        FILE *file = fopen("/proc/self/statm", "r");
        if (fscanf(file, "%ld", &count) != 1) count = -1;
        fclose(file);
        return count;
      }
      int main(void) {
        long total = 0, early = 0;
        for (int round = 0; round < 1100; round++) {
          void *library = dlopen("./library.so", RTLD_NOW);
          total += ((int (*)(int))dlsym(library, "length"))(3);
          dlclose(library);
          if (round == 100) early = pages();
        }
        printf("%ld %s\\n", total, pages() - early < 2000 ? "steady" : "growing");
      }`,
  });
  expect(ulpc(["-c", "library.ul"], { cwd })).toEqual(SUCCESS);
  expect(execute("cc", ["-shared", "library.o", "-o", "library.so"], { cwd })).toEqual(SUCCESS);
  expect(execute("cc", ["host.c"], { cwd })).toEqual(SUCCESS);
  expect(execute(join(cwd, "a.out"), [], { cwd })).toEqual({ ...SUCCESS, stdout: "3300 steady\n" });
});

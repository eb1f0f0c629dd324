import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/files.js";
import { execute, type Outcome, ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { randomNumbers } from "./support.js";

const SUCCESS = { status: 0, stdout: "", stderr: "" };

/** Links `host.c` with an object for each ulp module, and gives the program's path. */
function linkHost(host: string, modules: Record<string, string>, flags: string[] = []): string {
  const cwd = scratch({ "host.c": `#include <stdbool.h>\n#include <stdint.h>\n#include <stdio.h>\n${host}` });
  for (const [name, text] of Object.entries(modules)) {
    writeFileSync(join(cwd, `${name}.ul`), text);
    expect(ulpc(["-c", `${name}.ul`, "-o", `${name}.o`, ...flags], { cwd })).toEqual(SUCCESS);
  }
  const objects = Object.keys(modules).map((name) => `${name}.o`);
  expect(execute("gcc", ["-O2", "host.c", ...objects], { cwd })).toEqual(SUCCESS);
  return join(cwd, "a.out");
}

const runHost = (...args: Parameters<typeof linkHost>): Outcome => execute(linkHost(...args));

/** Builds a program that is linked with C's library, and runs it. */
function runProgram(text: string): Outcome {
  const cwd = scratch({ "main.ul": text });
  expect(ulpc(["main.ul", "-lm"], { cwd })).toEqual(SUCCESS);
  return execute(join(cwd, "a.out"));
}

const SCALARS = [
  ["i8", "int8_t", "-100"],
  ["u8", "uint8_t", "200"],
  ["i16", "int16_t", "-30000"],
  ["u16", "uint16_t", "60000"],
  ["int", "int32_t", "-2000000000"],
  ["u32", "uint32_t", "4000000000"],
  ["i64", "int64_t", "-9000000000000"],
  ["u64", "uint64_t", "9000000000000"],
  ["f32", "float", "1.5"],
  ["f32", "float", "-0.25"],
  ["float", "double", "2.75"],
  ["float", "double", "-1024.5"],
  ["bool", "bool", "true"],
];

for (const level of ["-O0", "-O1"]) {
  testWith(["gcc"], `many mixed arguments and each result cross in both directions, with ${level}`, () => {
    const random = randomNumbers(1);
    let [host, calls, library, expected] = ["", "", "", ""];
    SCALARS.forEach(([result, cResult, returned], number) => {
      const scalars = Array.from({ length: 4 + 2 * number }, () => SCALARS[random(SCALARS.length)]);
      const list = (item: (scalar: string[], name: string) => string, separator = ", ") =>
        scalars.map((scalar, index) => item(scalar, `a${index}`)).join(separator);
      const [parameters, cParameters] = [0, 1].map((side) => list((scalar, name) => `${scalar[side]} ${name}`));
      const names = list((_, name) => name);
      library += `extern fn inner${number} ${parameters} -> ${result};
        @export fn outer${number} ${parameters} -> ${result} => {
          println ${names};
          unsafe { return inner${number}(${names}); }
        }\n`;
      host += `${cResult} outer${number}(${cParameters});
        ${cResult} inner${number}(${cParameters}) {
          printf("%d\\n", ${list(([, , value], name) => `${name} == ${value}`, " && ")});
          return ${returned};
        }\n`;
      calls += `printf("%d\\n", outer${number}(${list(([, , value]) => value)}) == ${returned});\n`;
      expected += `${list(([, , value]) => value, " ")}\n1\n1\n`;
    });
    expect(runHost(`${host} int main(void) { ${calls} }`, { library }, [level]).stdout).toBe(expected);
  });
}

const SUMS = `class Node { int value; Node? next; }
  extern fn descend int depth -> i64;
  string[] log = ["started"];
  defer println log;
  pub fn sum int depth -> i64 => {
    Node? list;
    for i in 0..100_000: list = Node(i, list);
    i64 total;
    if depth > 0: unsafe { total = descend(depth - 1); } else log.push("bottom \${log.len}");
    while var node = list: { total += node.value; list = node.next; }
    return total;
  }`;

testWith(["gcc"], "objects collect while C calls them, re-entrantly, in turn and from another thread", () => {
  const host = `#include <pthread.h>
    int64_t first__sum(int), second__sum(int);
    int64_t descend(int depth) { return depth % 2 ? first__sum(depth) : second__sum(depth); }
    void *work(void *unused) { printf("%lld\\n", (long long)descend(9)); return unused; }
    int main(void) {
      pthread_t thread;
      work(0);
      pthread_create(&thread, 0, work, 0);
      pthread_join(thread, 0);
      work(0);
    }`;
  expect(runHost(host, { first: SUMS, second: SUMS })).toEqual({
    ...SUCCESS,
    stdout: `${"49999500000\n".repeat(3)}["started", "bottom 1", "bottom 2", "bottom 3"]\n["started"]\n`,
  });
});

testWith(["gcc"], "a panic in an object keeps both sides' output and runs no clean-up", () => {
  const library = 'defer println "clean"; pub fn share int n -> int => { print "ulp "; return 6 / n; }';
  const host = 'int library__share(int); int main(void) { printf("C "); return library__share(0); }';
  const { status, stdout, stderr } = runHost(host, { library });
  expect([status, stdout]).toEqual([1, "C ulp "]);
  expect(stderr).toMatch(/^library.ul:1:\d+: panic: division by zero\n$/);
});

testWith(["gcc"], "reads, writes and sleep go on through signals, which cut them short or fail them with EINTR", () => {
  const library = `import io; import os; import time;
    @export fn relay => {
      var start = time.monotonic_ns();
      time.sleep_ms(30);
      println time.monotonic_ns() - start >= 30_000_000, io.read_line();
      var rest = io.read_all();
      print rest.repeat(100_000);
      os.write_file("/dev/stdout", rest.repeat(100_000)) or { panic err; };
    }`;
  const host = `#include <signal.h>
    #include <sys/time.h>
    void relay(void);
    void tick(int signal) { (void)signal; }
    int main(void) {
      sigaction(SIGALRM, &(struct sigaction){ .sa_handler = tick }, 0);
      setitimer(ITIMER_REAL, &(struct itimerval){ { 0, 1000 }, { 0, 1000 } }, 0);
      relay();
    }`;
  const command = '{ echo one; sleep 0.2; printf ab; sleep 0.05; printf c; } | "$0" | { sleep 0.4; cat; }';
  const { stdout, stderr } = execute("/bin/sh", ["-c", command, linkHost(host, { library })]);
  expect(stderr).toBe("");
  expect(stdout === `true one\n${"abc".repeat(200_000)}`).toBe(true);
});

testWith(["gcc"], "a program's output stays in order with C's, and it leaves through C's exit", () => {
  const outcome = runProgram(`import c;
    extern fn puts Ptr<u8> text -> int;
    defer println "clean";
    for i in 0..2: { print i, ""; unsafe { puts(c.str("from C")); } }
    exit 3;`);
  expect(outcome).toEqual({ status: 3, stdout: "0 from C\n1 from C\nclean\n", stderr: "" });
});

testWith(["gcc"], "a program that is linked with C has the large stack and reports its overflow", () => {
  const outcome = runProgram(`extern fn cos float x -> float;
    fn nest int n -> float => { if n == 0: return 1; unsafe { return cos(nest(n - 1)); } }
    println "\${nest(1_000_000):.3}";
    println nest(-1);`);
  expect(outcome).toEqual({ status: 1, stdout: "0.739\n", stderr: "panic: stack overflow\n" });
});

testWith(["gcc"], "neither printing nor a failed assert waits for a thread that is reading", () => {
  const library = '@export @assert_continues fn speak => { println "out"; eprintln "error"; assert false; }';
  // Whoever waits in `fgets` holds the stream's lock for all that time.
  const host = `#include <pthread.h>
    #include <unistd.h>
    void speak(void);
    void *listen(void *stream) { char line[9]; return fgets(line, sizeof line, stream); }
    int main(void) {
      int ends[2];
      pthread_t thread;
      if (pipe(ends)) return 2;
      FILE *stream = fdopen(ends[0], "r");
      pthread_create(&thread, 0, listen, stream);
      while (ftrylockfile(stream) == 0) { funlockfile(stream); usleep(1000); }
      setvbuf(stderr, 0, _IOFBF, 100);
      printf("C ");
      fprintf(stderr, "C ");
      speak();
      printf("last");
    }`;
  const { status, stdout, stderr } = runHost(host, { library });
  expect([status, stdout]).toEqual([1, "C out\nlast"]);
  expect(stderr).toMatch(/^C error\nlibrary.ul:1:\d+: assertion failed/);
});

testWith(["gcc"], "an object links into a shared library, and keeps its output in order with C's", () => {
  const cwd = scratch({
    "library.ul": 'import time; @export fn speak => println "ulp", time.now_ns() > 0;',
    "host.c": '#include <stdio.h>\nvoid speak(void);\nint main(void) { printf("C "); speak(); }',
  });
  expect(ulpc(["-c", "library.ul"], { cwd })).toEqual(SUCCESS);
  expect(execute("gcc", ["-shared", "library.o", "-o", "library.so"], { cwd })).toEqual(SUCCESS);
  expect(execute("gcc", ["host.c", "./library.so"], { cwd })).toEqual(SUCCESS);
  expect(execute("./a.out", [], { cwd })).toEqual({ ...SUCCESS, stdout: "C ulp true\n" });
});

testWith(["gcc"], "a file that C opens does not take the place of a closed standard output", () => {
  const cwd = scratch({
    "main.ul": `import c;
      extern fn creat Ptr<u8> path, int mode -> int;
      unsafe { creat(c.str("data"), 0o644); }
      println "output";`,
  });
  expect(ulpc(["main.ul"], { cwd })).toEqual(SUCCESS);
  const outcome = execute("/bin/sh", ["-c", "./a.out >&-"], { cwd });
  expect(outcome).toEqual({ status: 1, stdout: "", stderr: "cannot write to standard output\n" });
  expect(readFileSync(join(cwd, "data"), "utf8")).toBe("");
});

testWith(["gcc"], "C that calls back early finds a global at its zero value, or a panic if it has none", () => {
  const library = `class Box { int n; }
    extern fn call_back;
    unsafe { call_back(); }
    int[] numbers;
    Box box = Box(7);
    @export fn peek bool is_deep => {
      println numbers;
      if is_deep: println box.n;
    }`;
  const host = `void peek(bool);
    static bool is_deep;
    void call_back(void) { peek(is_deep); }
    int main(int count, char **words) { is_deep = count > 1; peek(true); }`;
  const program = linkHost(host, { library });
  expect(execute(program)).toEqual({ ...SUCCESS, stdout: "[]\n[]\n7\n" });
  const stderr = "library.ul:8:27: panic: `box` is used before its declaration has run\n";
  expect(execute(program, ["deep"])).toEqual({ status: 1, stdout: "[]\n", stderr });
});

testWith(["gcc"], "no frame steps over the one-page guard of a thread's stack", () => {
  // Each function has a frame of so many words, which it leaves untouched as it recurses.
  const sizes = [500, 507, 508, 509, 510, 511, 512, 513, 1020, 1024, 1500, 2047, 2600];
  const library = sizes.map(
    (words) => `struct S${words} { ${Array.from({ length: words }, (_, at) => `i64 w${at};`).join(" ")} }
      @noinline fn touch${words} mut S${words} s => println s.w0;
      @export @noinline fn dive${words} int n -> int => {
        if n < 0: { var s = S${words}(); touch${words}(mut s); }
        return dive${words}(n + 1) * 3 % 7;
      }`,
  );
  const host = `#include <pthread.h>
    #include <signal.h>
    #include <stdlib.h>
    #include <sys/mman.h>
    #include <sys/wait.h>
    #include <unistd.h>
    enum { PAGE = 4096, BELOW = 16 * PAGE, STACK = 32 * PAGE };
    int ${sizes.map((words) => `dive${words}(int)`)};
    static int (*dives[])(int) = { ${sizes.map((words) => `dive${words}`)} }, (*dive)(int);
    static char *guard, spare[1 << 16];
    static void on_fault(int signal, siginfo_t *details, void *context) { _exit((char *)details->si_addr < guard); }
    static void *run(void *shift) {
      sigaltstack(&(stack_t){ .ss_sp = spare, .ss_size = sizeof spare }, 0);
      *(volatile char *)alloca((size_t)shift + 1) = 0;
      dive(0);
      _exit(2);
    }
    int main(void) {
      char *region = mmap(0, BELOW + PAGE + STACK, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      guard = region + BELOW;
      mprotect(guard + PAGE, STACK, PROT_READ | PROT_WRITE);
      sigaction(SIGSEGV, &(struct sigaction){ .sa_sigaction = on_fault, .sa_flags = SA_SIGINFO | SA_ONSTACK }, 0);
      for (unsigned which = 0; which < sizeof dives / sizeof *dives; which++) {
        for (size_t shift = 0; shift < 4 * PAGE; shift += 400) {
          int status;
          if (fork() == 0) {
            pthread_t thread;
            pthread_attr_t settings;
            dive = dives[which];
            pthread_attr_init(&settings);
            pthread_attr_setstack(&settings, guard + PAGE, STACK);
            pthread_create(&thread, &settings, run, (void *)shift);
            pthread_join(thread, 0);
          }
          wait(&status);
          if (status != 0) dprintf(1, "function %u missed the guard\\n", which);
        }
      }
    }`;
  expect(runHost(host, { library: library.join("\n") }, ["-O0"])).toEqual(SUCCESS);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { sampleTests } from "../support/depth.js";
import { scratch } from "../support/files.js";
import { execute, ulpc } from "../support/process.js";
import { executeOn, testOnTargets } from "../support/targets.js";
import { linkHost, runHost, runProgram, SUCCESS } from "./c-support.js";
import { randomNumbers } from "./support.js";

sampleTests(2);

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
  testOnTargets("c", `many mixed arguments and each result cross in both directions, with ${level}`, (target) => {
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
    expect(runHost(target, `${host} int main(void) { ${calls} }`, { library }, [level]).stdout).toBe(expected);
  });
}

for (const level of ["-O0", "-O1"]) {
  testOnTargets("c", `the bits above a narrow argument or result mean nothing, with ${level}`, (target) => {
    const library = `extern fn noisy_i8 -> i8; extern fn noisy_u16 -> u16; extern fn noisy_int -> int;
      @export fn show i8 a, u8 b, i16 c, u16 d, int e, u32 f, i64 g, i64 h, i8 i, u16 j, int k => {
        println i64(a), i64(b), i64(c), i64(d), i64(e), i64(f), g, h, i64(i), i64(j), i64(k);
        unsafe { println i64(noisy_i8()), i64(noisy_u16()), i64(noisy_int()); }
      }`;
    const host = `#define N 0x123456789abcfffe
      void show(${Array(11).fill("int64_t")});
      ${["i8", "u16", "int"].map((type) => `int64_t noisy_${type}(void) { return N; }`).join("\n")}
      int main(void) { show(N, N, N, N, N, N, 7, 8, N, N, N); }`;
    expect(runHost(target, host, { library }, [level]).stdout).toBe(
      "-2 254 -2 65534 -1698889730 2596077566 7 8 -2 65534 -1698889730\n-2 65534 -1698889730\n",
    );
  });
}

testOnTargets("c", "a `@caller_position` function that C calls panics at its own position", (target) => {
  const library = "@caller_position @export fn share int n -> int => return 6 / n;";
  const { status, stderr } = runHost(target, "int share(int); int main(void) { return share(0); }", { library });
  expect([status, stderr]).toEqual([1, "library.ul:1:29: panic: division by zero\n"]);
});

testOnTargets("c", "a variadic function gets integers and floats in registers and on the stack", (target) => {
  const numbers = Array.from({ length: 10 }, (_, at) => at);
  const outcome = runProgram(
    target,
    `import c;
    extern fn printf Ptr<u8> format, ${numbers.map((at) => `int n${at}, float x${at}`).join(", ")} -> int;
    unsafe { printf(c.str("${"%d %g,".repeat(10)}"), ${numbers.map((at) => `-${at}, ${at}.5`).join(", ")}); }`,
  );
  expect(outcome).toEqual({ ...SUCCESS, stdout: numbers.map((at) => `${-at} ${at}.5,`).join("") });
});

testOnTargets(
  "c",
  "C calls back through a pointer, and finds the registers that it keeps values in unchanged",
  (target) => {
    const library = `@noinline fn spin float x -> float => return x + [1.0].len;
    @export fn compare Ptr<int> a, Ptr<int> b -> int => unsafe { return a[0] - b[0]; }
    @export fn busy float x, i64 n -> float => {
      var (a, b, c, d, i, j, k) = (spin(x), spin(x * 2), spin(x * 3), spin(x * 4), n * n, n * 7, n ^ 5);
      return spin(a) + b + c + d + float(i + j + k);
    }`;
    const host = `#include <stdlib.h>
    int compare(const void *, const void *);
    double busy(double, int64_t);
    int main(int count, char **words) {
      int xs[] = { 3, 1, 2 };
      qsort(xs, 3, sizeof *xs, compare);
      double a = count, b = 2 * count, c = 3 * count;
      int64_t i = count, j = 5 * count;
      for (int round = 0; round < 2 + count; round++) { a += busy(1, 1) + b; b += c; c += 1; i += j; j *= 3; }
      printf("%d%d%d %g %g %g %d %d", xs[0], xs[1], xs[2], a, b, c, (int)i, (int)j);
    }`;
    expect(runHost(target, host, { library })).toEqual({ ...SUCCESS, stdout: "123 98 14 6 66 135" });
  },
);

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

testOnTargets("c", "objects collect while C calls them, re-entrantly, in turn and from another thread", (target) => {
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
  expect(runHost(target, host, { first: SUMS, second: SUMS })).toEqual({
    ...SUCCESS,
    stdout: `${"49999500000\n".repeat(3)}["started", "bottom 1", "bottom 2", "bottom 3"]\n["started"]\n`,
  });
});

testOnTargets("c", "a panic in an object keeps both sides' output and runs no clean-up", (target) => {
  const library = 'defer println "clean"; pub fn share int n -> int => { print "ulp "; return 6 / n; }';
  const host = 'int library__share(int); int main(void) { printf("C "); return library__share(0); }';
  const { status, stdout, stderr } = runHost(target, host, { library });
  expect([status, stdout]).toEqual([1, "C ulp "]);
  expect(stderr).toMatch(/^library.ul:1:\d+: panic: division by zero\n$/);
});

testOnTargets(
  "c",
  "reads, writes and sleep go on through signals, which cut them short or fail them with EINTR",
  (target) => {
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
    const command = '{ echo one; sleep 0.2; printf ab; sleep 0.05; printf c; } | "$@" | { sleep 0.4; cat; }';
    const { stdout, stderr } = execute("/bin/sh", [
      "-c",
      command,
      "sh",
      ...target.launcher,
      linkHost(target, host, { library }),
    ]);
    expect(stderr).toBe("");
    expect(stdout === `true one\n${"abc".repeat(200_000)}`).toBe(true);
  },
);

testOnTargets("c", "a program's output stays in order with C's, and it leaves through C's exit", (target) => {
  const outcome = runProgram(
    target,
    `import c;
    extern fn puts Ptr<u8> text -> int;
    defer println "clean";
    for i in 0..2: { print i, ""; unsafe { puts(c.str("from C")); } }
    exit 3;`,
  );
  expect(outcome).toEqual({ status: 3, stdout: "0 from C\n1 from C\nclean\n", stderr: "" });
});

testOnTargets("c", "a program that is linked with C has the large stack and reports its overflow", (target) => {
  const outcome = runProgram(
    target,
    `extern fn cos float x -> float;
    fn nest int n -> float => { if n == 0: return 1; unsafe { return cos(nest(n - 1)); } }
    println "\${nest(1_000_000):.3}";
    println nest(-1);`,
  );
  expect(outcome).toEqual({ status: 1, stdout: "0.739\n", stderr: "panic: stack overflow\n" });
});

testOnTargets("c", "neither printing nor a failed assert waits for a thread that is reading", (target) => {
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
  const { status, stdout, stderr } = runHost(target, host, { library });
  expect([status, stdout]).toEqual([1, "C out\nlast"]);
  expect(stderr).toMatch(/^C error\nlibrary.ul:1:\d+: assertion failed/);
});

testOnTargets("c", "an object links into a shared library, and keeps its output in order with C's", (target) => {
  const cwd = scratch({
    "library.ul": 'import time; @export fn speak => println "ulp", time.now_ns() > 0;',
    "host.c": '#include <stdio.h>\nvoid speak(void);\nint main(void) { printf("C "); speak(); }',
  });
  expect(ulpc([...target.flags, "-c", "library.ul"], { cwd })).toEqual(SUCCESS);
  expect(execute(target.cc, ["-shared", "library.o", "-o", "library.so"], { cwd })).toEqual(SUCCESS);
  expect(execute(target.cc, ["host.c", "./library.so"], { cwd })).toEqual(SUCCESS);
  expect(executeOn(target, "./a.out", [], { cwd })).toEqual({ ...SUCCESS, stdout: "C ulp true\n" });
});

testOnTargets("c", "a file that C opens does not take the place of a closed standard output", (target) => {
  const cwd = scratch({
    "main.ul": `import c;
      extern fn creat Ptr<u8> path, int mode -> int;
      unsafe { creat(c.str("data"), 0o644); }
      println "output";`,
  });
  expect(ulpc([...target.flags, "main.ul"], { cwd })).toEqual(SUCCESS);
  const outcome = execute("/bin/sh", ["-c", '"$@" >&-', "sh", ...target.launcher, "./a.out"], { cwd });
  expect(outcome).toEqual({ status: 1, stdout: "", stderr: "cannot write to standard output\n" });
  expect(readFileSync(join(cwd, "data"), "utf8")).toBe("");
});

testOnTargets("c", "C that calls back early finds a global at its zero value, or a panic if it has none", (target) => {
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
  const program = linkHost(target, host, { library });
  expect(executeOn(target, program)).toEqual({ ...SUCCESS, stdout: "[]\n[]\n7\n" });
  const stderr = "library.ul:8:27: panic: `box` is used before its declaration has run\n";
  expect(executeOn(target, program, ["deep"])).toEqual({ status: 1, stdout: "[]\n", stderr });
});

testOnTargets("c", "no frame steps over the one-page guard of a thread's stack", (target) => {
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
  expect(runHost(target, host, { library: library.join("\n") }, ["-O0"])).toEqual(SUCCESS);
});

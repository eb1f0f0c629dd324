/** The module `time` against Date and Intl. Node's zone data is its own, so Python reads the system's for comparison. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runFile } from "../support/compile.js";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { type Case, damaged, FAILS, Subject, sample, soup, WAY } from "./oracle.js";
import { PROGRAMS, RUNS, SEED } from "./support.js";

const subject = new Subject("time_calls.ul");
const ZONEINFO = "/usr/share/zoneinfo";
const DAY = 86_400;
const BILLION = 1_000_000_000n;

const startOf = (year: number) => new Date(0).setUTCFullYear(year) / 1000;
const between = (min: number, max: number) => fc.noBias(fc.integer({ min, max }));
const modern = fc.oneof(
  between(startOf(1), startOf(9999)),
  fc
    .tuple(between(1890, 2110), fc.constantFrom(0, 59, 60), between(-DAY, DAY))
    .map(([year, day, second]) => startOf(year) + day * DAY + second),
);
const anyTime = fc.oneof(modern, between(-8e12, 8e12));
const nanoseconds = fc.oneof(
  fc.constant(0),
  between(0, 999).map((ms) => ms * 1e6),
  between(0, 999_999_999),
);
const offsets = fc.oneof(
  fc.constant(0),
  between(-1439, 1439).map((minutes) => minutes * 60),
);
const fractionText = (nanos: number | bigint) => `.${String(nanos).padStart(9, "0")}`.replace(/\.?0*$/, "");

function rfc3339(seconds: number, nanos: number, offset: number): string {
  const clock = new Date((seconds + offset) * 1000).toISOString().slice(0, -5);
  const zone =
    offset === 0 ? "Z" : (offset < 0 ? "-" : "+") + new Date(Math.abs(offset) * 1000).toISOString().slice(11, 16);
  return clock + fractionText(nanos) + zone;
}

function casesFromPython(job: string, input: unknown): Case[] {
  const { stdout, stderr } = execute("python3", [join(PROGRAMS, "time_oracle.py"), job], {
    input: JSON.stringify(input),
  });
  expect(stderr).toBe("");
  return JSON.parse(stdout);
}

describe("the calendar", () => {
  test("parts and text are those of Date", () =>
    subject.check(
      sample(fc.tuple(offsets, anyTime, nanoseconds)).flatMap((time): Case[] => {
        const [offset, seconds, nanos] = time;
        const date = new Date((seconds + offset) * 1000);
        const day = [date.getUTCFullYear(), date.getUTCMonth() + 1, date.getUTCDate()];
        const clock = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()];
        return [
          [
            ["parts", ...time],
            [...day, ...clock, date.getUTCDay() || 7, seconds * 1000 + Math.floor(nanos / 1e6)].join(" "),
          ],
          [["print", ...time], rfc3339(seconds, nanos, offset)],
          [["from_data", ...time], `${seconds} ${nanos} ${offset}`],
        ];
      }),
    ));

  test("months are added first, and a missing day becomes the last", () =>
    subject.check(
      sample(fc.tuple(modern, between(-500, 500), between(-30, 30), between(-400, 400))).map(
        ([seconds, years, months, days]) => {
          const date = new Date(seconds * 1000);
          const day = date.getUTCDate();
          date.setUTCFullYear(date.getUTCFullYear() + years, date.getUTCMonth() + months + 1, 0);
          date.setUTCDate(Math.min(day, date.getUTCDate()) + days);
          return [["add_date", 0, seconds, 7, years, months, days], `${date.getTime() / 1000} 7 0`];
        },
      ),
    ));

  test("durations are exact until they reach their end", () => {
    const clamped = (value: bigint, least: bigint, greatest: bigint) =>
      value < least ? least : value > greatest ? greatest : value;
    function text(span: bigint): string {
      const length = clamped(span < 0n ? -span : span, 0n, 10n ** 14n * BILLION);
      const whole = length / BILLION;
      const parts = [
        `${whole / 3600n}h`,
        `${(whole / 60n) % 60n}m`,
        `${whole % 60n}${fractionText(length % BILLION)}s`,
      ];
      return (span < 0n ? "-" : "") + (parts.filter((part) => !/^0\w$/.test(part)).join("") || "0s");
    }
    const gaps = fc.oneof(
      between(-2, 2),
      between(-1e13, 1e13),
      fc.constantFrom(9_223_372_036, -9_223_372_036, 9_223_372_037),
    );
    const factors = fc.oneof(between(-9, 9), fc.integer()).filter(Boolean);
    return subject.check(
      sample(fc.tuple(anyTime, nanoseconds, gaps, nanoseconds, factors)).map(
        ([seconds, nanos, gap, otherNanos, factor]) => {
          const span = BigInt(gap) * BILLION + BigInt(nanos - otherNanos);
          const texts = [span, span * BigInt(factor), span / BigInt(factor)].map(text);
          const expected = [...texts, clamped(span, -(2n ** 63n), 2n ** 63n - 1n), span / 1_000_000n].join(" ");
          return [["span", 0, seconds, nanos, seconds - gap, otherNanos, factor], expected];
        },
      ),
    );
  });
});

describe("text", () => {
  const HTTP = "%a, %d %b %Y %H:%M:%S GMT";
  const valid = fc.tuple(modern, nanoseconds, offsets).map((time) => rfc3339(...time));

  test("RFC 3339 is read as by Date, and nothing else is", () => {
    function expected(text: string): string {
      const form = /^(\d{4}-\d\d-\d\d)[T ](\d\d:\d\d):(\d\d)(?:\.(\d+))?(Z|[-+]\d\d:\d\d)$/.exec(text.toUpperCase());
      if (!form) return FAILS;
      const [, day, minute, second, fraction = "", zone] = form;
      const clock = `${day}T${minute}:${second === "60" ? "59" : second}`;
      const [wall, seconds] = ["Z", zone].map((suffix) => Date.parse(clock + suffix) / 1000);
      // Date lets 30 February and 24:00 roll over.
      if (Number.isNaN(seconds) || !rfc3339(wall, 0, 0).startsWith(clock)) return FAILS;
      if (second === "60" && (seconds + 1) % DAY !== 0) return FAILS;
      return `${seconds} ${Number(fraction.padEnd(9, "0").slice(0, 9))} ${wall - seconds}`;
    }
    const texts = fc.oneof(valid, damaged(valid, [..."012369-+:.TtZz é\0", "60", "24", "31"]));
    return subject.check(sample(texts, 3).map((text) => [["parse", text], expected(text)]));
  });

  test("HTTP dates are those of Date, and what a layout writes it reads back", () => {
    const layouts = fc.constantFrom(
      "%d/%b/%Y:%T%.f %z",
      "%A %B %e %-I:%-M:%-S.%f%p %Y %Z",
      "%Y%m%d%H%M%S%9f%:z",
      "%Y-%j %R:%S%.f%%",
      "%s %f %u%w",
    );
    return subject.check(
      sample(fc.tuple(modern, nanoseconds, between(1 - DAY, DAY - 1), layouts)).flatMap(
        ([seconds, nanos, offset, layout]): Case[] => {
          const http = new Date(seconds * 1000).toUTCString();
          return [
            [["format", 0, seconds, nanos, HTTP], http],
            [["parse_by", http, HTTP], `${seconds} 0 0`],
            [["read_back", offset, seconds, nanos, layout], `${seconds} ${nanos} ${offset}`],
          ];
        },
      ),
    );
  });

  testWith(["python3"], "directives write what strftime does", () =>
    subject.check(
      casesFromPython(
        "strftime",
        sample(
          modern.filter((seconds) => seconds > startOf(1001)),
          0.5,
        ),
      ),
    ),
  );

  test("any layout and any text give a time or a failure", async () => {
    const layout = soup([..."%-:.3é ", ...[..."YymbdejauGHIpMSsfzZFT"].map((letter) => `%${letter}`)], 5);
    const text = soup([..."0019+-:. Zé\0", "2024", "99999999", "60", "Feb", "Sunday", "pm", "GMT"]);
    const answers = await subject.ask([
      ...sample(fc.tuple(text, layout)).map((pair) => ["parse_by", ...pair]),
      ...sample(fc.tuple(offsets, anyTime, nanoseconds, layout)).map((words) => ["read_back", ...words]),
      ...sample(soup([..."+-.019hms ", "ms", "us", "ns", "999999999"])).map((text) => ["parse_duration", text]),
    ]);
    const isClean = /^(-?\d+ \d+ -?\d+|-?[\d.hms]+|\(fails\)cannot read ".*": expected .* at byte \d+)$/s;
    expect(answers.filter((answer) => !isClean.test(answer))).toEqual([]);
  });
});

/** A zone file with these transitions, each to an offset. Version 1 has no footer. */
function tzif(transitions: readonly (readonly [number, number])[], footer?: string): Buffer {
  const number = (value: number, width: number) =>
    Buffer.from(BigInt64Array.of(BigInt(value)).buffer)
      .subarray(0, width)
      .reverse();
  const block = (width: number) => [
    Buffer.from((footer === undefined ? "TZif" : "TZif3").padEnd(20, "\0")),
    ...[0, 0, 0, transitions.length, transitions.length + 1, 4].map((count) => number(count, 4)),
    ...transitions.map(([time]) => number(time, width)),
    Buffer.from(transitions.map((_, at) => at + 1)),
    ...[[0, 0], ...transitions].flatMap(([, offset]) => [number(offset, 4), Buffer.alloc(2)]),
    Buffer.from("ABC\0"),
  ];
  return Buffer.concat(footer === undefined ? block(4) : [...block(4), ...block(8), Buffer.from(`\n${footer}\n`)]);
}

describe("zones", () => {
  const TRANSITIONS = [
    [-1000, 3600],
    [5000, -7200],
    [6000, 1800],
  ] as const;
  const FILE = tzif(TRANSITIONS, "ABC-0:30DEF,M3.5.0,J300/-1:30");
  const hasZones = existsSync(join(ZONEINFO, "Europe/Paris"));

  test.runIf(hasZones)("offsets change when Intl says, to the second", () => {
    const zones = [
      "America/New_York",
      "Europe/Dublin",
      "Australia/Lord_Howe",
      "Pacific/Apia",
      "Asia/Kathmandu",
      "America/Nuuk",
    ];
    const cases = sample(fc.tuple(fc.constantFrom(...zones), between(startOf(1970), startOf(2024))), 0.1).flatMap(
      ([zone, start]) => {
        const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
        const offsetAt = (seconds: number) => format.format(seconds * 1000).replace(/.*GMT/, "") || "+00:00";
        let [low, high] = [start, start + 180 * DAY];
        const first = offsetAt(low);
        while (high - low > 1) {
          const middle = Math.floor((low + high) / 2);
          [low, high] = offsetAt(middle) === first ? [middle, high] : [low, middle];
        }
        return [low, high].map((seconds): Case => [["format", zone, seconds, 0, "%:z"], offsetAt(seconds)]);
      },
    );
    return subject.check(cases);
  });

  testWith(
    ["python3", join(ZONEINFO, "Europe/Paris")],
    "the system's zones, with their gaps and overlaps, are as Python reads them",
    () => subject.check(casesFromPython("zones", { seed: SEED, count: Math.ceil(RUNS / 10) })),
  );

  testWith(["python3"], "POSIX rules mean what they mean to the C library", () => {
    const clock = (hours: number) =>
      fc
        .tuple(fc.constantFrom("", "+", "-"), between(0, hours), fc.constantFrom("", ":30", ":07:09"))
        .map((parts) => parts.join(""));
    // C looks at one year only, so the changes stay clear of its ends, and of each other.
    const change = (month: number) => {
      const day = between(month * 30 - 30, month * 30 + 60);
      const weekday = fc
        .tuple(between(month, month + 2), between(1, 5), between(0, 6))
        .map((parts) => `M${parts.join(".")}`);
      const time = fc.option(
        clock(167).map((text) => `/${text}`),
        { nil: "" },
      );
      return fc
        .tuple(
          fc.oneof(
            weekday,
            day,
            day.map((n) => `J${n}`),
          ),
          time,
        )
        .map((parts) => parts.join(""));
    };
    const rules = fc
      .tuple(clock(12), fc.option(clock(12), { nil: "" }), change(2), change(8), fc.boolean())
      .map(([standard, daylight, a, b, isSouth]) => `STD${standard}<+D1>${daylight},${isSouth ? [b, a] : [a, b]}`);
    const cases = casesFromPython("rules", sample(fc.tuple(rules, between(startOf(1971), startOf(2500))), 0.2));
    return subject.check(
      cases.map(([[job, rule, ...rest], expected]) => [[job, tzif([], String(rule)), ...rest], expected]),
    );
  });

  test("files of either version, and transitions that follow each other closely", () => {
    const offsetAt = (seconds: number) => TRANSITIONS.filter(([time]) => time <= seconds).pop()?.[1] ?? 0;
    const moments = Array.from({ length: 400 }, (_, at) => at * 100 - 20_000);
    return subject.check(
      [tzif(TRANSITIONS), tzif(TRANSITIONS, ""), FILE].flatMap((file) =>
        moments.slice(100, 300).flatMap((seconds): Case[] => {
          const first = moments.find((each) => each + offsetAt(each) === seconds);
          const offset: Case = [["offset", file, seconds, 0], String(offsetAt(seconds))];
          return first === undefined ? [offset] : [offset, [["resolve", file, seconds, 0], String(first)]];
        }),
      ),
    );
  });

  test("a file that is cut short fails, and a damaged one fails or works", async () => {
    await subject.check([...FILE.keys()].slice(2).map((length) => [["zone", FILE.subarray(0, length)], FAILS]));
    const changes = fc.array(
      fc.tuple(between(2, FILE.length - 1), fc.oneof(fc.constantFrom(0, 1, 127, 128, 255), between(0, 255))),
      { maxLength: 3 },
    );
    const files = fc.oneof(
      changes.map((changed) => Object.assign(Buffer.from(FILE), Object.fromEntries(changed))),
      damaged(fc.constant("<-03>3<-02>,M3.5.0/-2,J300/167:59:59"), "0129,./:+-<>JM\n").map((rule) =>
        tzif(TRANSITIONS, rule),
      ),
    );
    const answers = await subject.ask(
      sample(fc.tuple(files, anyTime)).map(([file, seconds]) => ["resolve", file, seconds, 0]),
    );
    expect(answers.filter((answer) => !/^(-?\d+$|\(fails\)cannot load the time zone "given": )/.test(answer))).toEqual(
      [],
    );
  });

  test("TZ gives the local zone, which is UTC if it gives none", async () => {
    const folder = scratch({ "Area/City": FILE, Damaged: FILE.subarray(0, 50), Huge: Buffer.alloc(2 << 20) });
    const expected = {
      "Area/City": "01:00 ABC",
      [`:${folder}/Area/City`]: "01:00 ABC",
      "AAA3BBB,0/0,J365/25": "22:00 BBB",
      "<+0545>-5:45": "05:45 +0545",
      ...Object.fromEntries(["", "Europe/Paris", "Damaged", "Huge"].map((name) => [name, "00:00 UTC"])),
    };
    for (const [TZ, text] of Object.entries(expected))
      await subject.check([[["format", "local", 0, 0, "%R %Z"], text]], { TZ, TZDIR: folder });
    const names = ["Area/City", "UTC", "Europe/Paris", "Area", "Area/../Damaged", "Damaged", "Huge"];
    const answers = await subject.ask(
      names.map((name) => ["zone", name]),
      { TZDIR: folder },
    );
    expect(answers.map((answer) => answer.replace(/^.*?": /, "").replace(folder, ""))).toEqual([
      "Area/City",
      "UTC",
      'there is no file "/Europe/Paris"',
      'there is no file "/Area"',
      "that is not a zone's name",
      "its data ends too soon",
      "its file is too large",
    ]);
  });
});

test("times and unfinished digests cross to other tasks, and JSON holds times as text", async () => {
  const { stdout, stderr } = await runFile(join(PROGRAMS, "times_in_tasks.ul"), { ...WAY, gcStress: true });
  expect(stderr).toBe("");
  expect(stdout.trimEnd().split("\n")).toEqual([
    "2024-03-10T07:00:00-04:00 East 07:00 EST",
    '{"start":"2024-03-09T22:00:00-05:00","length":"8h"} true',
    "$.start: this is not a Time, in the value that ends at line 1, column 16",
    "ba7816bf cbf43926 true",
  ]);
});

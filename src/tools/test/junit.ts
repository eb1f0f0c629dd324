/** The report as JUnit XML, which CI services read. */
import {
  counts,
  describeFault,
  type FileResult,
  outputWithFigures,
  printable,
  type Reporter,
  runMilliseconds,
  type Step,
  tally,
} from "./results.js";

export function junitReporter(): Reporter {
  return {
    begin: () => "",
    file: () => "",
    end: (results) =>
      [
        '<?xml version="1.0" encoding="UTF-8"?>',
        `<testsuites${totals(results)}>`,
        ...results.flatMap(suite),
        "</testsuites>\n",
      ].join("\n"),
  };
}

function suite(result: FileResult): string[] {
  const around = result.steps.map((step) => (counts(step) ? "" : step.output)).join("");
  return [
    `  <testsuite${attributes({ name: result.path })}${totals([result])}>`,
    ...result.steps.filter(counts).flatMap((step) => testCase(result.path, step)),
    ...systemOut("    ", around),
    "  </testsuite>",
  ];
}

function testCase(path: string, step: Step): string[] {
  const { name, faults, isSkipped, milliseconds } = step;
  const text = escapeText(faults.map(describeFault).join("\n"));
  return [
    `    <testcase${attributes({ name, classname: path, time: seconds(milliseconds) })}>`,
    ...(faults.length > 0 ? [`      <failure${attributes({ message: faults[0].message })}>${text}</failure>`] : []),
    ...(isSkipped ? ["      <skipped/>"] : []),
    ...systemOut("      ", outputWithFigures(step)),
    "    </testcase>",
  ];
}

function systemOut(indent: string, output: string): string[] {
  return output === "" ? [] : [`${indent}<system-out>${escapeText(output)}</system-out>`];
}

function totals(results: readonly FileResult[]): string {
  const { passed, failed, skipped } = tally(results);
  const time = seconds(runMilliseconds(results));
  return attributes({ tests: passed + failed + skipped, failures: failed, errors: 0, skipped, time });
}

function seconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

function attributes(values: Record<string, string | number>): string {
  const quote = (value: string): string =>
    escapeText(value).replace(/["\n\t]/g, (sign) => (sign === '"' ? "&quot;" : `&#${sign.charCodeAt(0)};`));
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${quote(String(value))}"`)
    .join("");
}

function escapeText(text: string): string {
  return printable(text).replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

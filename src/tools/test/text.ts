/** The report for people. */
import pico from "picocolors";
import {
  counts,
  describeFault,
  type FileResult,
  figuresOf,
  outcomeOf,
  prefixLines,
  printable,
  type Reporter,
  runMilliseconds,
  type Step,
  tally,
} from "./results.js";

export interface TextOptions {
  readonly colour: boolean;
  /** Shows how long each test and each build took. */
  readonly stats: boolean;
}

export function textReporter({ colour, stats }: TextOptions): Reporter {
  const { bold, dim, green, red, yellow } = pico.createColors(colour);
  const labels = { passed: green("ok  "), failed: red("FAIL"), skipped: yellow("skip") };
  const time = (milliseconds: number): string => `${milliseconds.toFixed(1)} ms`;
  const aside = (text: string): string => (stats ? dim(` (${text})`) : "");

  const describe = (step: Step): string => {
    const output = prefixLines(dim("       | "), step.output);
    if (!counts(step)) return output && `       ${dim(step.name)}\n${output}`;
    const faults = step.faults.map((fault) => prefixLines("       ", describeFault(fault))).join("");
    return `  ${labels[outcomeOf(step)]} ${step.name}${figuresOf(step).replace(/^./, ": $&")}${aside(time(step.milliseconds))}\n${output}${faults}`;
  };

  return {
    begin: () => "",
    file: ({ path, buildMilliseconds, steps }) =>
      `${bold(printable(path))}${aside(`built in ${time(buildMilliseconds)}`)}\n${steps.map(describe).join("")}`,
    end(results: readonly FileResult[]) {
      const { passed, failed, skipped } = tally(results);
      const summary = `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ""}`;
      const building = results.reduce((sum, result) => sum + result.buildMilliseconds, 0);
      const files = results.length === 1 ? "1 file" : `${results.length} files`;
      const totals = stats ? `${files}, built in ${time(building)}, run in ${time(runMilliseconds(results))}\n` : "";
      return `\n${totals}${(failed > 0 ? red : green)(summary)}\n`;
    },
  };
}

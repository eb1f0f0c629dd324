/** The report in the Test Anything Protocol, version 13. */
import {
  counts,
  type Fault,
  outcomeOf,
  outputWithFigures,
  prefixLines,
  printable,
  type Reporter,
  type Step,
} from "./results.js";

export function tapReporter(): Reporter {
  let count = 0;

  const describe = (path: string, step: Step): string => {
    const output = prefixLines("# ", outputWithFigures(step));
    if (!counts(step)) return output;
    const title = printable(`${path}: ${step.name}`).replace(/[\\#]/g, "\\$&").replaceAll("\n", "\\n");
    const point = `${++count} - ${title}`;
    switch (outcomeOf(step)) {
      case "passed":
        return `${output}ok ${point}\n`;
      case "skipped":
        return `ok ${point} # SKIP what runs before it failed\n`;
      case "failed":
        return `${output}not ok ${point}\n${details(step.faults)}`;
    }
  };

  return {
    begin: () => "TAP version 13\n",
    file: ({ path, steps }) => steps.map((step) => describe(path, step)).join(""),
    end: () => `1..${count}\n`,
  };
}

/** A YAML block. A JSON string is a YAML string too. */
function details([first, ...more]: readonly Fault[]): string {
  const fields = ({ message, position }: Fault): string[] => [
    `message: ${JSON.stringify(printable(message))}`,
    ...(position === undefined ? [] : [`at: ${JSON.stringify(printable(position))}`]),
  ];
  const items = more.flatMap((fault) => fields(fault).map((field, index) => `  ${index === 0 ? "-" : " "} ${field}`));
  const lines = ["---", ...fields(first), ...(more.length > 0 ? ["more:", ...items] : []), "..."];
  return lines.map((line) => `  ${line}\n`).join("");
}

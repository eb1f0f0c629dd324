// A long run of random graphs of tasks, after `npm run build`:
//   node test/random/graphs/run.mjs [--from SEED] [--count N] [--way NAME]… [--target NAME] [--output FOLDER]
import { parseArgs } from "node:util";
import { importBundled } from "../bundle.mjs";

const { values } = parseArgs({
  options: {
    from: { type: "string", default: "0" },
    count: { type: "string", default: "10000" },
    way: { type: "string", multiple: true, default: ["free", "pinned", "stressed"] },
    target: { type: "string" },
    output: { type: "string", default: "dist/random-faults" },
  },
});

const { search } = await importBundled(new URL("trial.ts", import.meta.url), "graphs.mjs");
const [from, count] = [values.from, values.count].map(Number);
const faults = await search({ from, count, ways: values.way, target: values.target, output: values.output });
process.exitCode = faults > 0 ? 1 : 0;

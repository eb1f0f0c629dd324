// A long run of random programs, after `npm run build`:
//   node test/random/run.mjs [--from SEED] [--count N] [--minutes N] [--family NAME]… [--output FOLDER] [--no-reduce]
//     [--target NAME] [--cpu LEVEL]
import { parseArgs } from "node:util";
import { importBundled } from "./bundle.mjs";

const { values } = parseArgs({
  options: {
    from: { type: "string", default: "1000" },
    count: { type: "string", default: "1000" },
    output: { type: "string", default: "dist/random-faults" },
    "no-reduce": { type: "boolean", default: false },
    family: { type: "string", multiple: true },
    target: { type: "string" },
    cpu: { type: "string" },
    minutes: { type: "string", default: "Infinity" },
  },
});

const { search } = await importBundled(new URL("search.ts", import.meta.url), "random.mjs");
const [from, count, minutes] = [values.from, values.count, values.minutes].map(Number);
const options = { from, count, minutes, output: values.output, reduces: !values["no-reduce"], families: values.family };
process.exitCode = (await search({ ...options, target: values.target, cpu: values.cpu })) > 0 ? 1 : 0;

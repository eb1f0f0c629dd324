/** An entry file that is named by a symbolic link, as a script on the user's path often is. */
import type { Host } from "../source/host.js";
import { isTestFile, nameOf, parentOf, within } from "../source/paths.js";
import { type EntryPlan, planEntry } from "./entry.js";
import type { Input, Options } from "./options.js";

/**
 * Plans the input under its own name if it is no link, or if it builds so. Otherwise the real file is the entry, and
 * imports are sought beside the link and then beside that file.
 */
export function planThroughLink(input: Input, options: Options, builds: (plan: EntryPlan) => boolean): EntryPlan {
  const { host } = options;
  const real = input.text === undefined ? targetOf(input.path, host) : undefined;
  if (real === undefined) return planEntry(input, options);

  // It is read once, as it may be a pipe or a terminal.
  const text = host.readFile(input.path);
  const asNamed = planEntry({ path: input.path, text }, options);
  if (builds(asNamed)) return asNamed;
  const { inputs, folder } = planEntry({ path: real, text }, options);
  // Only its name makes a file a test.
  const needsOwnName = isTestFile(input.path) && !isTestFile(real);
  return { ...asNamed, inputs: needsOwnName ? asNamed.inputs : inputs, secondFolder: folder };
}

/** The file that a link leads to, by a short path if it lies below the current folder. */
function targetOf(path: string, host: Host): string | undefined {
  const real = host.canonicalPath(path);
  const isItself =
    nameOf(real) === nameOf(path) && host.canonicalPath(parentOf(real)) === host.canonicalPath(parentOf(path));
  if (isItself || host.listFolder(path) !== undefined) return undefined;
  const here = within(host.canonicalPath("."), "");
  return real.startsWith(here) ? real.slice(here.length) : real;
}

/** The model that the page of `ulpc view` is given. */
import { hostWith } from "../../src/browser.js";
import type { Options } from "../../src/driver/options.js";
import { inspect } from "../../src/tools/view/index.js";
import type { View } from "../../src/tools/view/model.js";
import { findProgram } from "../../src/tools/view/program.js";

export function viewOf(files: string | Record<string, string>, path = "main.ul", more: Partial<Options> = {}): View {
  const options = { host: hostWith(typeof files === "string" ? { [path]: files } : files), ...more };
  return inspect(findProgram({ path }, options), path, options).view;
}

/** `--depfile`: tells a build tool when to build again. */
import { type DepfileFormat, defaultFormat } from "./format.js";
import type { Inputs } from "./inputs.js";
import { CHANGED, escapePath, foldersToWatch, rulesFor } from "./rules.js";

export interface Depfile {
  readonly path: string;
  readonly target: string;
  readonly format: DepfileFormat | undefined;
}

export async function depfileText(
  { path, target, format = defaultFormat() }: Depfile,
  inputs: Inputs,
): Promise<string> {
  switch (format) {
    case "make":
      return (await import("./make.js")).makeDepfile(target, inputs);
    case "plain":
      return rulesFor(escapePath(target), [...inputs.files, ...foldersToWatch(inputs, [target, path])]);
  }
}

/** For a target that could not be written: whatever lies there is not the result. */
export function outOfDateText(target: string): string {
  return rulesFor(escapePath(target), [CHANGED]);
}

/** Takes a program off the disk, with all that it imports and embeds, for a playground that has no disk. */
import type { Input, Options } from "../../driver/options.js";
import { runPlan } from "../../driver/pipeline.js";
import { MANIFEST } from "../../scopes/manifest.js";
import { decodeSource } from "../../source/decode.js";
import { Diagnostics } from "../../source/diagnostic.js";
import { isInside, UnreadableError } from "../../source/host.js";
import { present } from "../../source/invariant.js";
import { isTestFile, nameOf, parentOf, within } from "../../source/paths.js";
import { ownSources, sourceNamed } from "../view/index.js";
import { findProgram } from "../view/program.js";
import type { Program, TextFile } from "./model.js";

/** Throws `UnreadableError` for a file that an editor could not hold without changing it. */
export function gather(input: Input, options: Options): Program {
  const { host } = options;
  const { plan } = findProgram(input, options);
  const compilation = runPlan(plan, { ...options, stopAfter: "types" });
  const { packages, embedded, modules } = present(compilation.graph, "modules");
  const sources = ownSources(compilation, sourceNamed(input.path, compilation, options));
  const bytesAt = (path: string): Uint8Array => host.readFile(path) ?? new Uint8Array();
  const files = [
    ...sources.map(({ file }) => (file.text === "" ? decoded(file.path, bytesAt(file.path)) : file)),
    ...packages.map(({ folder }) => within(folder, MANIFEST)).map((path) => decoded(path, bytesAt(path))),
    ...Array.from(embedded, (path) => embeddedText(path, bytesAt(path))),
  ];

  // npm may have linked a dependency from anywhere, so each is laid where it would have been copied to.
  const dependencies = packages.filter((each) =>
    modules.some((module) => module.package === each && module.isDependency),
  );
  const dependencyOf = (path: string) =>
    dependencies
      .toSorted((a, b) => b.folder.length - a.folder.length)
      .find(({ folder }) => isInside(host, folder, path));
  // A link keeps its name, by which it is imported.
  const whole = (path: string): string => within(host.canonicalPath(parentOf(path)), nameOf(path));
  const own = files.filter(({ path }) => !dependencyOf(path)).map(({ path }) => whole(path));
  let root = parentOf(own[0] ?? whole(input.path));
  const prefix = (folder: string): string => within(folder, "");
  while (!own.every((path) => path.startsWith(prefix(root))) && parentOf(root).length < root.length)
    root = parentOf(root);
  const moved = (path: string): string => {
    const dependency = dependencyOf(path);
    const [from, to] = dependency
      ? [host.canonicalPath(dependency.folder), `node_modules/${dependency.name}`]
      : [root, ""];
    return within(to, whole(path).slice(prefix(from).length));
  };

  const [first, last] = [plan.inputs[0].path, plan.inputs[plan.inputs.length - 1].path];
  const entry = plan.inputs.length > 1 && !isTestFile(last) ? parentOf(moved(first)) : moved(last);
  const texts = new Map(files.map(({ path, text }) => [moved(path), text]));
  return {
    name: nameOf(host.canonicalPath(input.path)),
    entry,
    files: Array.from(texts, ([path, text]) => ({ path, text })),
    input: "",
    args: "",
  };
}

function decoded(path: string, bytes: Uint8Array): TextFile {
  const diagnostics = new Diagnostics();
  const { text } = decodeSource(path, bytes, diagnostics);
  const [fault] = diagnostics.all;
  if (fault === undefined) return { path, text };
  throw new UnreadableError(
    `${path}:${fault.span.file.lineAt(fault.span.start)}: ${fault.message}; ${fault.hints?.[0]}`,
  );
}

function embeddedText(path: string, bytes: Uint8Array): TextFile {
  try {
    return { path, text: new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes) };
  } catch {
    throw new UnreadableError(`the program embeds ${path}, which is not UTF-8 text, and a playground holds only text`);
  }
}

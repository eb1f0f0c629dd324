// Gathers the licences of the packages that the bundles in dist/ hold.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** What a package holds of others' work, and has no licence file for. */
const EMBEDDED = {
  "@viz-js/viz":
    "It holds, as object code, Graphviz (Eclipse Public License; source at https://www.graphviz.org) and Expat " +
    "(MIT; source at https://libexpat.github.io).",
};

/** `inputs` are the paths of the files that were bundled. */
export function buildLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|thirdpartynotices)/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    return [`== ${name} ${version} (${license}) ==`, ...texts, ...(name in EMBEDDED ? [EMBEDDED[name]] : [])].join(
      "\n\n",
    );
  });
  writeFileSync("dist/LICENCES.txt", `${notices.sort().join("\n\n")}\n`);
}

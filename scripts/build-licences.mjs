// Gathers the licences of the packages that the bundles in dist/ hold.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** `inputs` are the paths of the files that were bundled. */
export function buildLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const files = readdirSync(folder).filter((file) => /^(licen[cs]e|thirdpartynotices)/i.test(file));
    const texts = files.map((file) => readFileSync(join(folder, file), "utf8").trim());
    return [`== ${name} ${version} (${license}) ==`, ...texts].join("\n\n");
  });
  writeFileSync("dist/LICENCES.txt", `${notices.sort().join("\n\n")}\n`);
}

/** What the build has bundled for browsers. */
import { readFileSync } from "node:fs";
import { packagePath } from "../package.js";
import type { PageAssets } from "../tools/view/html.js";

export function webAsset(name: string): string {
  return readFileSync(packagePath(`dist/web/${name}`), "utf8");
}

export function pageAssets(page: "view" | "play"): PageAssets {
  return { script: webAsset(`${page}.js`), styles: webAsset(`${page}.css`) };
}

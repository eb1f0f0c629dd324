/** Where this copy of ulpc lies. The bundles in dist/ are as deep in the package as this file is. */
import { fileURLToPath } from "node:url";

export function packagePath(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

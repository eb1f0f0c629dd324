/** What a build writes. For WebAssembly, the name of the output decides between a bare module and JavaScript. */
import type { Compilation } from "../driver/pipeline.js";
import { applicationText, declarationsText, libraryText } from "../javascript/index.js";
import { present } from "../source/invariant.js";
import type { TargetName } from "../target.js";
import { assemblyOf, executableOf, type LinkOptions, objectOf } from "../toolchain/link.js";

export interface Product {
  readonly content: string | Uint8Array;
  readonly isExecutable: boolean;
  /** Files that go beside it. */
  readonly companions?: readonly (readonly [path: string, text: string])[];
}

const SCRIPT = /\.[cm]?js$/i;

export function targetImpliedBy(output: string | undefined): TargetName | undefined {
  return output !== undefined && /\.(wasm|mjs)$/i.test(output) ? "wasm" : undefined;
}

export async function productOf(
  compilation: Compilation,
  kind: "program" | "library" | "assembly",
  path: string,
  options: LinkOptions,
): Promise<Product> {
  if (kind === "assembly") return { content: assemblyOf(compilation, options), isExecutable: false };
  const bytes = await (kind === "library" ? objectOf : executableOf)(compilation, options);
  if (compilation.wasm === undefined) return { content: bytes, isExecutable: kind === "program" };
  if (kind === "program" && SCRIPT.test(path)) return { content: applicationText(bytes), isExecutable: true };
  if (kind === "program" || /\.wasm$/i.test(path)) return { content: bytes, isExecutable: false };
  const program = present(compilation.typed, "typed program");
  const declarations = declarationsText(program);
  const companions = declarationPaths(path).map((each) => [each, declarations] as const);
  return { content: libraryText(bytes, program), isExecutable: false, companions };
}

/** TypeScript seeks the types of `x.mjs` in `x.d.mts`, and other tools in `x.d.ts`. */
function declarationPaths(path: string): string[] {
  if (!SCRIPT.test(path)) return [];
  return (/\.mjs$/i.test(path) ? [".d.ts", ".d.mts"] : [".d.ts"]).map((extension) => path.replace(SCRIPT, extension));
}

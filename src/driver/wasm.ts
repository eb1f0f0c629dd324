/** The files that can be made of a WebAssembly module. */
import { base64Of } from "../javascript/base64.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { encode, withTextSection } from "../wasm/encode.js";
import type { WasmModule } from "../wasm/module.js";
import { sourceMapOf } from "../wasm/source-map.js";

export interface WasmFileOptions {
  /** Puts a source map into the module. */
  readonly debug?: boolean;
}

export function writeWasm(module: WasmModule, { debug }: WasmFileOptions = {}): Uint8Array {
  const binary = encode(module);
  if (!debug) return binary.bytes;
  const map = base64Of(new TextEncoder().encode(sourceMapOf(module, binary)));
  return withTextSection(binary.bytes, "sourceMappingURL", `data:application/json;base64,${map}`);
}

/** The JavaScript API of WebAssembly fixes this limit for all engines. */
const MAX_BODY_BYTES = 7_654_321;
/** No shorter function comes near it. */
const SUSPECT_INSTRUCTIONS = 50_000;

/** Reports each function that is too large to load. One with no source is reported at `fallback`. */
export function fitsEngines(module: WasmModule, fallback: Span, diagnostics: Diagnostics): boolean {
  const functions = module.functions.filter(({ code }) => code.length > SUSPECT_INSTRUCTIONS);
  const sizes = functions.length === 0 ? [] : encode({ ...module, functions }).bodySizes;
  const oversized = functions.filter((_, index) => sizes[index] > MAX_BODY_BYTES);
  for (const { name, origin } of oversized) {
    diagnostics.add({
      severity: "error",
      span: origin ?? fallback,
      message: `\`${name}\` is too large for WebAssembly, which allows a function ${MAX_BODY_BYTES} bytes of code`,
      hints: ["split it into several functions"],
    });
  }
  return oversized.length === 0;
}

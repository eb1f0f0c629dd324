/**
 * Translates a header of C into a module. Clang does all the reading: it preprocesses the header, gives its declarations
 * as JSON, and works out each constant, size and offset.
 */

import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import type { NativeName } from "../../target.js";
import { formatSource } from "../fmt/index.js";
import type { Clang } from "./clang.js";
import { readDeclarations } from "./declarations.js";
import { evaluateMacros } from "./macros.js";
import { measure } from "./measures.js";
import { writeModule } from "./module.js";
import { preprocess } from "./preprocess.js";
import type { Omission } from "./translator.js";

export interface Request {
  /** What follows `#include`. */
  readonly spelling: string;
  readonly title: string;
  /** For the preprocessor. */
  readonly flags: readonly string[];
  /** Whether to translate every header that it includes, and not only its own. */
  readonly takesAll: boolean;
  readonly platform: NativeName;
}

const SIGNATURE = "/// Made by `ulpc bind`";

export function isTranslation(bytes: Uint8Array): boolean {
  return new TextDecoder().decode(bytes.subarray(0, 100)).startsWith(SIGNATURE);
}

export function translateHeader(clang: Clang, request: Request): { text: string; omissions: readonly Omission[] } {
  const { spelling, title, flags, takesAll, platform } = request;
  const inclusion = String.fromCharCode(...new TextEncoder().encode(`#include ${spelling}\n`));
  const withFlags: Clang = (args, source) => clang([...flags, "-x", "c", ...args], source);
  const unit = preprocess(withFlags, inclusion, title, takesAll);
  const header = readDeclarations(clang, unit);
  const constants = evaluateMacros(withFlags, inclusion, unit.macros);
  const { text, omissions } = writeModule(header, measure(clang, unit, header), constants, platform);
  const whole = new SourceFile(title, `${SIGNATURE} from ${title}, for ${platform}.\n\n${text}`);
  return { text: present(formatSource(whole, new Diagnostics()), "module that parses"), omissions };
}

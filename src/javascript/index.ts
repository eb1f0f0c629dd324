/** A WebAssembly module as one JavaScript file, with the part of src/host/ that it needs inside. */

import { APPLICATION_SCRIPT, LIBRARY_SCRIPT, SERVICES_SCRIPT, WORKER_SCRIPT } from "../generated/host-scripts.js";
import type { RunOptions } from "../host/launch.js";
import type { NumberKind, Signature, ValueKind } from "../host/values.js";
import { javaScriptSymbol } from "../lower/javascript.js";
import type { TypedProgram } from "../types/model/tree.js";
import { type Type, typeText } from "../types/model/type.js";
import { base64Of } from "./base64.js";

/** The name of the module `ulp`, as an import encodes it. */
const OWN_IMPORT = [3, ...new TextEncoder().encode("ulp")];

/** Data that looks the same gives a false yes, which costs only size. */
function mayNeedServices(bytes: Uint8Array): boolean {
  const [first] = OWN_IMPORT;
  for (let at = bytes.indexOf(first); at >= 0; at = bytes.indexOf(first, at + 1)) {
    if (OWN_IMPORT.every((byte, index) => bytes[at + index] === byte)) return true;
  }
  return false;
}

/**
 * A script for Node. It uses neither `import` nor `require` at its top level, so it may be named `.mjs`, `.cjs` or
 * `.js`.
 */
export function applicationText(bytes: Uint8Array, options: RunOptions = {}): string {
  const loader = mayNeedServices(bytes) ? `${SERVICES_SCRIPT}return new services.Services();` : "";
  return `#!/usr/bin/env node
// A ulp program, as WebAssembly with its host.
import("node:module").then(({ createRequire }) => {
const require = createRequire(process.execPath);
${APPLICATION_SCRIPT}return host.runApplication(${JSON.stringify(WORKER_SCRIPT)}, async () => {${loader}}, "${base64Of(bytes)}", ${JSON.stringify(options)});
});
`;
}

export function libraryText(bytes: Uint8Array, program: TypedProgram): string {
  const signatures = signaturesOf(program);
  return `// A ulp library, as WebAssembly with its host.
${LIBRARY_SCRIPT}const [${signatures.map(localName).join(", ")}] = host.loadLibrary("${base64Of(bytes)}", ${JSON.stringify(signatures)});
${exportList(signatures)}`;
}

export function declarationsText(program: TypedProgram): string {
  const declarations = signaturesOf(program).map((signature) => {
    const { name, parameters, result } = signature;
    const list = parameters.map(
      ([parameter, kind], index) => `${parameterName(parameter, index)}: ${parameterType(kind)}`,
    );
    const type = `(${list.join(", ")}): ${resultType(result)};\n`;
    return RESERVED_WORDS.has(name)
      ? `declare function ${localName(signature)}${type}${exportList([signature])}`
      : `export function ${name}${type}`;
  });
  return `// The types of a ulp library.\n${declarations.join("")}export {};\n`;
}

/** The prefix keeps it apart from the host's names, and from reserved words, which can be exported but not declared. */
function localName({ name }: Signature): string {
  return `$${name}`;
}

function exportList(signatures: readonly Signature[]): string {
  return `export { ${signatures.map((signature) => `${localName(signature)} as ${signature.name}`).join(", ")} };\n`;
}

const RESERVED_WORDS = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
  finally for function if implements import in instanceof interface let new null package private protected public return
  static super switch this throw true try typeof var void while with yield`.split(/\s+/),
);

function parameterName(name: string, index: number): string {
  return RESERVED_WORDS.has(name) || name === "_" ? `$${name}${index}` : name;
}

function signaturesOf({ exports }: TypedProgram): Signature[] {
  return Array.from(exports, ([name, { parameters, result }]) => {
    const value = result.kind === "fallible" ? result.content : result;
    return {
      symbol: javaScriptSymbol(name),
      name,
      parameters: parameters.map((parameter) => [parameter.name, kindOf(parameter.type)] as const),
      result: value.kind === "void" ? "void" : kindOf(value),
    };
  });
}

function kindOf(type: Type): ValueKind {
  if (type.kind === "bool" || type.kind === "string") return type.kind;
  return type.kind === "array" ? `${numberKindOf(type.element)}[]` : numberKindOf(type);
}

function numberKindOf(type: Type): NumberKind {
  if (type.kind === "integer") return `${type.isSigned ? "i" : "u"}${type.bits}`;
  if (type.kind === "float") return `f${type.bits}`;
  throw new Error(`${typeText(type)} cannot cross to JavaScript`);
}

function isBig(kind: string): boolean {
  return /^[iu]64/.test(kind);
}

function parameterType(kind: ValueKind): string {
  if (kind === "bool" || kind === "string") return resultType(kind);
  const number = isBig(kind) ? "bigint | number" : "number";
  return kind.endsWith("[]") ? `ArrayLike<${number}>` : number;
}

function resultType(kind: ValueKind | "void"): string {
  if (kind === "void" || kind === "string") return kind;
  if (kind === "bool") return "boolean";
  return (isBig(kind) ? "bigint" : "number") + (kind.endsWith("[]") ? "[]" : "");
}

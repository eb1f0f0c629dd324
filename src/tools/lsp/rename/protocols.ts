/** The methods by which a project's types act like the built-in ones, whether or not any code relies on that yet. */
import type { TypeSymbol } from "../../../scopes/symbols.js";
import type * as ast from "../../../syntax/ast.js";
import type { Method } from "../../../types/declarations/embedding.js";
import {
  comparesItself,
  containsMethod,
  hashMethod,
  iterMethod,
  nextMethod,
} from "../../../types/declarations/protocols.js";
import { genericsOf, instantiateType } from "../../../types/declarations/resolve.js";
import type { Type } from "../../../types/model/type.js";
import type { Site } from "../../../types/state/site.js";
import type { Analysis } from "../analysis.js";
import { probeOf, typesOf } from "./probe.js";

interface Protocol {
  readonly name: string;
  readonly use: string;
  find(site: Site, type: Type): Method | undefined;
}

const PROTOCOLS: readonly Protocol[] = [
  { name: "next", use: "work with `for`", find: nextMethod },
  { name: "iter", use: "work with `for`", find: iterMethod },
  { name: "contains", use: "work with `in`", find: containsMethod },
  {
    name: "hash",
    use: "work as a key",
    find: (site, type) => (comparesItself(site.checker, type, "==") ? hashMethod(site, type) : undefined),
  },
];

export interface ProtocolUse {
  readonly type: TypeSymbol;
  /** The type's own, or one that it gets by embedding. */
  readonly method: ast.Name;
  readonly use: string;
}

/** For the methods of these names. */
export function protocolUses(analysis: Analysis, words: readonly string[]): ProtocolUse[] {
  const protocols = PROTOCOLS.filter(({ name }) => words.includes(name));
  if (protocols.length === 0) return [];
  const site = probeOf(analysis);
  return typesOf(analysis)
    .filter(({ file }) => !file.isStd)
    .flatMap((type) => {
      const args = genericsOf(site.checker, type).map((parameter) => site.types.unknown(parameter));
      const instance = instantiateType(site, type, args, type.span);
      return protocols.flatMap(({ use, find }) => {
        const method = find(site, instance)?.definition.name;
        return method ? [{ type, method, use }] : [];
      });
    });
}

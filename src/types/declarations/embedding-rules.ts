/** What a record may embed. */
import { INVALID, type NamedType, quoted, type Type } from "../model/type.js";
import type { Site } from "../state/site.js";
import { embeddedIn, isRecord } from "./embedding.js";
import { MAX_EMBEDDED_FIELDS, MAX_VALUE_DEPTH } from "./limits.js";
import { fieldsOf } from "./records.js";
import { containsItself } from "./sizes.js";
import { isOpened, slotsOf } from "./slots.js";

export function checkEmbeddedFields(site: Site, type: Type): void {
  const embedded = fieldsOf(site.checker, type).filter(({ node }) => node?.isEmbedded);
  if (!isRecord(type) || embedded.length === 0) return;
  for (const { node, type: inner } of embedded) {
    if (!node || inner === INVALID) continue;
    if (!isRecord(inner)) {
      site.error(node.type, `only a struct or a class can be embedded, and ${quoted(inner)} is neither`, {
        hints: ["give this field a name instead"],
      });
    } else if (leadsTo(site, inner, type)) {
      // Structs that hold each other are reported as having no end.
      if (containsItself(site.checker, type)) return;
      const way = inner.symbol === type.symbol ? "" : `, through ${quoted(inner)}`;
      return void site.error(node.type, `${quoted(type)} embeds itself${way}`, {
        hints: ["give this field a name instead"],
      });
    }
  }
  if (slotsOf(site.checker, type).some(({ field, inner }) => !inner && isOpened(site.checker, field))) {
    const limits = `${MAX_EMBEDDED_FIELDS} fields, or nests more than ${MAX_VALUE_DEPTH} deep`;
    site.error(type.symbol.span, `with all that it embeds, ${quoted(type)} has more than ${limits}`);
  }
}

function leadsTo({ checker }: Site, from: NamedType, { symbol }: NamedType): boolean {
  const embedsIt = (owner: Type): boolean =>
    fieldsOf(checker, owner).some(({ node, type }) => node?.isEmbedded && isRecord(type) && type.symbol === symbol);
  if (embedsIt(from)) return true;
  let depth = 0;
  for (const level of embeddedIn(checker, from)) {
    if (level.some(({ owner }) => embedsIt(owner))) return true;
    if (++depth > MAX_VALUE_DEPTH) break;
  }
  return false;
}

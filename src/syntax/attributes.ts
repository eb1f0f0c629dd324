/** Reads the attributes, such as `@inline`, that stand before a definition. */
import type * as ast from "./ast.js";
import { plainBytes } from "./literals.js";

export function findAttribute(marks: ast.Marks, name: string): ast.Attribute | undefined {
  return marks.attributes.find((attribute) => attribute.name.text === name);
}

export function hasAttribute(marks: ast.Marks, name: string): boolean {
  return findAttribute(marks, name) !== undefined;
}

/** The text of `@tag("key", "text")`, which is empty if it is left out. `@json("name")` is the tag `json`. */
export function tagText(marks: ast.Marks, key: string): string | undefined {
  const tag = marks.attributes.find((attribute) => tagKey(attribute) === key);
  return tag && (plainBytes(tag.args.at(tag.name.text === "tag" ? 1 : 0)?.value) ?? "");
}

export function tagKey({ name, args }: ast.Attribute): string | undefined {
  return name.text === "json" ? "json" : name.text === "tag" ? plainBytes(args.at(0)?.value) : undefined;
}

/** The bytes of an attribute's first argument, or of the one with this label. */
export function attributeText(marks: ast.Marks, name: string, label?: string): string | undefined {
  return plainBytes(findAttribute(marks, name)?.args.find((argument) => argument.label?.text === label)?.value);
}

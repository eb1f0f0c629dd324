/** The public face of a module, as text or Markdown. */

import { textOf } from "../../source/file.js";
import { visible } from "../../source/unicode.js";
import type { Program } from "../../syntax/ast.js";
import { isOperatorName } from "../../syntax/kinds.js";
import { BUILTIN_DOCS } from "./builtins.js";
import { type Facts, NO_FACTS } from "./facts.js";
import { type Described, type Entry, moduleComment, outlineOf } from "./outline.js";

interface Topic extends Described {
  readonly name: string;
  readonly members: readonly Described[];
}

export interface Page {
  readonly name: string;
  readonly comment: string;
  readonly topics: readonly Topic[];
}

export function modulePage(name: string, programs: readonly Program[], facts: Facts, isStd = false): Page {
  const comment = moduleComment(programs.map(({ file }) => file));
  const entries = programs.flatMap(outlineOf);
  const hidden = entries.filter(({ isPublic }) => !isPublic);
  const topics = entries
    .filter(({ isPublic }) => isPublic)
    .map((entry) => topicOf(entry, [...usableMembers(entry, isStd), ...promotedMembers(entry, hidden)], facts));
  return { name, comment, topics };
}

/** The part of a page about one name, if it has one. */
export function excerptOf({ name, topics }: Page, wanted: string): Page | undefined {
  const chosen = topics.filter((topic) => topic.name === wanted);
  return chosen.length > 0 ? { name, comment: "", topics: chosen } : undefined;
}

/** How programs write the types whose members the runtime defines under another name. */
const BUILT_IN_TYPES: Readonly<Record<string, string>> = { '@builtin("string")': "string", '@builtin("array")': "T[]" };

export function preludePage(runtime: readonly Program[]): Page {
  const entries = runtime.flatMap(outlineOf).flatMap((entry) => {
    const spelling = entry.attributes.map((attribute) => BUILT_IN_TYPES[textOf(attribute)]).find(Boolean);
    return spelling
      ? [{ ...entry, name: { ...entry.name, text: spelling }, signature: spelling }]
      : entry.isPublic
        ? [entry]
        : [];
  });
  const builtins = Object.entries(BUILTIN_DOCS).map(([name, builtin]) => ({ ...builtin, name, members: [] }));
  const functionsFirst = entries.toSorted((a, b) => Number(b.kind === "function") - Number(a.kind === "function"));
  const comment = "What every program sees without an import.";
  return {
    name: "prelude",
    comment,
    topics: [...builtins, ...functionsFirst.map((entry) => topicOf(entry, usableMembers(entry, true), NO_FACTS))],
  };
}

/** Operators and embedded fields need no `pub`. Nor, outside the standard library, do `next` and its like. */
function usableMembers({ members }: Entry, isStd: boolean): Entry[] {
  return members.filter(
    ({ name, isPublic, isSpecial, isEmbedded }) =>
      isPublic || isEmbedded || (isSpecial && !(isStd && !isOperatorName(name))),
  );
}

/** The members that come from embedded types which are private, and so have no topic of their own. */
function promotedMembers(outer: Entry, hidden: readonly Entry[]): Entry[] {
  const promoted: Entry[] = [];
  const owners = new Set([outer]);
  const taken = new Set(outer.members.map(({ name }) => name.text));
  for (const owner of owners) {
    for (const field of owner.members.filter(({ isEmbedded }) => isEmbedded)) {
      const inner = hidden.find(({ name }) => name.text === field.name.text);
      if (inner === undefined) continue;
      owners.add(inner);
      for (const member of inner.members) {
        const { name, isPublic, isStatic, isEmbedded } = member;
        const isPassedOn = !isStatic && /^(?!str$|hash$)\w/.test(name.text);
        if ((isPublic || isEmbedded) && isPassedOn && !taken.has(name.text)) promoted.push(member);
        taken.add(name.text);
      }
    }
  }
  return promoted;
}

function topicOf(entry: Entry, members: readonly Entry[], facts: Facts): Topic {
  return { ...facts.describe(entry), name: entry.name.text, members: members.map((member) => facts.describe(member)) };
}

function indented(indent: string, text: string): string {
  return text
    .split("\n")
    .map((line) => line && indent + visible(line.replaceAll("\t", "  ")))
    .join("\n");
}

function paragraphs(texts: readonly string[]): string {
  return `${texts.filter(Boolean).join("\n\n")}\n`;
}

export function pagesAsText(pages: readonly Page[]): string {
  const describe = (indent: string, { signature, comment }: Described): string =>
    [indented(indent, signature), indented(`${indent}    `, comment)].filter(Boolean).join("\n");
  return paragraphs(
    pages.flatMap(({ name, comment, topics }) => [
      describe("", { signature: `module ${name}`, comment }),
      ...topics.flatMap((topic) => [describe("", topic), ...topic.members.map((member) => describe("  ", member))]),
    ]),
  );
}

function code(text: string): string {
  return text.includes("`") ? `\`\` ${visible(text)} \`\`` : `\`${visible(text)}\``;
}

/** With a title, the pages are its sections, behind a list of them. */
export function pagesAsMarkdown(pages: readonly Page[], title?: Described): string {
  const level = title ? "##" : "#";
  // A hard line break at the end of a paragraph would show as a backslash.
  const breakBefore = (comment: string): string => (comment.startsWith("```") ? "\n\n" : "\\\n");
  const item = ({ signature, comment }: Described): string =>
    `- ${code(signature)}${comment && breakBefore(comment) + indented("  ", comment)}`;
  const list = (items: readonly Described[]): string => items.map(item).join("\n");
  const contents = pages.map(({ name }) => `[${name}](#${name})`).join(" · ");
  return paragraphs([
    ...(title ? [`# ${title.signature}`, title.comment, contents] : []),
    ...pages.flatMap(({ name, comment, topics }) => [
      `${level} ${visible(name)}`,
      indented("", comment),
      list(topics.filter(({ members }) => members.length === 0)),
      ...topics
        .filter(({ members }) => members.length > 0)
        .flatMap((type) => [`${level}# ${code(type.signature)}`, indented("", type.comment), list(type.members)]),
    ]),
  ]);
}

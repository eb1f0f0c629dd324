/** Which attributes exist, where each may stand, and what they say. */

import { type Span, textOf } from "../../source/file.js";
import { closest, didYouMean } from "../../source/suggest.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText, findAttribute, hasAttribute, tagKey } from "../../syntax/attributes.js";
import { decodeBytes, plainBytes } from "../../syntax/literals.js";
import type { Site } from "../state/site.js";

/** What an attribute stands before. */
type Position = "function" | "method" | "extern function" | "enum" | "struct" | "type" | "field" | "constant";

interface Rule {
  readonly positions: readonly Position[];
  /** How its arguments are written, if it takes any. */
  readonly usage?: string;
  readonly isStdOnly?: boolean;
}

const CODE: readonly Position[] = ["function", "method"];

const RULES = new Map<string, Rule>([
  ["inline", { positions: CODE }],
  ["noinline", { positions: CODE }],
  ["cold", { positions: CODE }],
  ["caller_position", { positions: CODE }],
  ["noreturn", { positions: [...CODE, "extern function"] }],
  ["assert_continues", { positions: CODE }],
  ["unsafe", { positions: [...CODE, "extern function"] }],
  ["export", { positions: ["function"] }],
  ["flags", { positions: ["enum"] }],
  ["union", { positions: ["struct"] }],
  [
    "deprecated",
    {
      positions: [...CODE, "extern function", "enum", "struct", "type", "field", "constant"],
      usage: '@deprecated("use x", after: "2027-03-01")',
    },
  ],
  ["json", { positions: ["field"], usage: '@json("name")' }],
  ["tag", { positions: ["field"], usage: '@tag("key", "text")' }],
  ["skip", { positions: ["field"] }],
  ["intrinsic", { positions: ["extern function"], isStdOnly: true }],
  ["symbol", { positions: ["extern function"], usage: '@symbol("name")' }],
  ["library", { positions: ["extern function"], usage: '@library("file")', isStdOnly: true }],
  ["builtin", { positions: ["struct", "type", "extern function"], usage: '@builtin("name")', isStdOnly: true }],
  ["allocator", { positions: CODE, usage: '@allocator("role")', isStdOnly: true }],
  ["pure", { positions: [...CODE, "extern function", "struct", "type"], isStdOnly: true }],
  ["with_tasks", { positions: ["function"], usage: '@with_tasks("function")', isStdOnly: true }],
  ["crosses", { positions: CODE, isStdOnly: true }],
  ["starts_tasks", { positions: CODE, isStdOnly: true }],
  ["extent", { positions: ["field"], usage: '@extent("field")', isStdOnly: true }],
  ["copied_from", { positions: ["field"], usage: '@copied_from("field")', isStdOnly: true }],
  ["uncopied", { positions: ["field"], isStdOnly: true }],
  ["pinned", { positions: CODE, isStdOnly: true }],
]);

export function checkAttributes(site: Site, marks: ast.Marks, position: Position): void {
  if (marks.attributes.length === 0) return;
  const known = [...RULES].filter(([, rule]) => site.file.isStd || !rule.isStdOnly).map(([name]) => name);
  for (const attribute of marks.attributes) {
    const name = attribute.name.text;
    const rule = known.includes(name) ? RULES.get(name) : undefined;
    if (!rule) {
      const fitting = known.filter(
        (each) => RULES.get(each)?.positions.includes(position) && !hasAttribute(marks, each),
      );
      const near = closest(name, fitting);
      const hint =
        didYouMean({ ...attribute, end: attribute.name.end }, near && `@${near}`) ??
        `the attributes are ${known.map((each) => `@${each}`).join(", ")}`;
      site.error(attribute, `there is no attribute \`@${name}\``, { hints: [hint] });
    } else if (!rule.positions.includes(position)) {
      site.error(attribute, `\`@${name}\` does not apply to this ${position}`, {
        hints: [`it can stand before: ${rule.positions.join(", ")}`],
      });
    } else if (name !== "tag" && findAttribute(marks, name) !== attribute) {
      site.error(attribute, `\`@${name}\` is given twice`);
    } else if (repeatsTag(marks, attribute)) {
      site.error(attribute, `the tag "${decodeBytes(tagKey(attribute) ?? "")}" is given twice`);
    } else if ((name === "noinline" || name === "cold") && hasAttribute(marks, "inline")) {
      site.error(attribute, `\`@${name}\` contradicts \`@inline\``);
    } else {
      checkArguments(site, attribute, rule);
    }
  }
}

function repeatsTag({ attributes }: ast.Marks, attribute: ast.Attribute): boolean {
  const key = tagKey(attribute);
  return key !== undefined && attributes.find((each) => tagKey(each) === key) !== attribute;
}

function checkArguments(site: Site, attribute: ast.Attribute, { usage }: Rule): void {
  const { args, name } = attribute;
  const labels = args.map((argument) => argument.label?.text ?? "_").join();
  const shapes =
    name.text === "deprecated" ? ["", "_", "_,after"] : name.text === "tag" ? ["_", "_,_"] : [usage ? "_" : ""];
  if (!shapes.includes(labels) || args.some((argument) => argument.isMut || plainBytes(argument.value) === undefined)) {
    site.error(
      attribute,
      usage ? `\`@${name.text}\` is written as \`${usage}\`` : `\`@${name.text}\` takes no arguments`,
    );
  } else if (name.text === "symbol" && !site.file.isStd && !/^[A-Za-z_]\w*$/.test(plainBytes(args[0].value) ?? "")) {
    site.error(args[0].value, `${textOf(args[0].value)} is not a name of C`);
  } else if (labels === "_,after" && !isDate(plainBytes(args[1].value) ?? "")) {
    site.error(args[1].value, `${textOf(args[1].value)} is not a date`, { hints: ["write it as YYYY-MM-DD"] });
  }
}

function isDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  const [year, month, day] = text.split("-").map(Number);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

/** Warns at a use of something that is deprecated. */
export function noteUse(site: Site, marks: ast.Marks, use: Span, name: string): void {
  if (marks.attributes.length === 0 || !hasAttribute(marks, "deprecated")) return;
  if (site.symbol && hasAttribute(site.symbol.definition, "deprecated")) return;
  const advice = attributeText(marks, "deprecated");
  const after = attributeText(marks, "deprecated", "after");
  const isAhead = after !== undefined && site.checker.options.today < after;
  const message = `\`${name}\` ${isAhead ? `will be deprecated on ${after}` : "is deprecated"}`;
  site.report(isAhead ? "note" : "warning", use, advice ? `${message}: ${decodeBytes(advice)}` : message);
}

/** Which attributes exist, where each may stand, and what they say. */
import { type Span, textOf } from "../../source/file.js";
import { closest, didYouMean } from "../../source/suggest.js";
import type * as ast from "../../syntax/ast.js";
import type { Site } from "../state/context.js";

export type Target = "function" | "method" | "extern function" | "enum" | "type" | "field" | "constant";

interface Rule {
  readonly targets: readonly Target[];
  /** How its arguments are written, if it takes any. */
  readonly usage?: string;
  readonly isStdOnly?: boolean;
}

const CODE: readonly Target[] = ["function", "method"];

const RULES = new Map<string, Rule>([
  ["inline", { targets: CODE }],
  ["noinline", { targets: CODE }],
  ["noreturn", { targets: [...CODE, "extern function"] }],
  ["assert_continues", { targets: CODE }],
  ["unsafe", { targets: [...CODE, "extern function"] }],
  ["export", { targets: ["function"] }],
  ["flags", { targets: ["enum"] }],
  [
    "deprecated",
    {
      targets: [...CODE, "extern function", "enum", "type", "field", "constant"],
      usage: '@deprecated("use x", after: "2027-03-01")',
    },
  ],
  ["json", { targets: ["field"], usage: '@json("name")' }],
  ["skip", { targets: ["field"] }],
  ["intrinsic", { targets: ["extern function"], isStdOnly: true }],
  ["symbol", { targets: ["extern function"], usage: '@symbol("name")', isStdOnly: true }],
  ["builtin", { targets: ["type"], usage: '@builtin("name")', isStdOnly: true }],
  ["allocator", { targets: CODE, usage: '@allocator("role")', isStdOnly: true }],
  ["caller_position", { targets: CODE, isStdOnly: true }],
  ["cold", { targets: CODE, isStdOnly: true }],
  ["pinned", { targets: CODE, isStdOnly: true }],
]);

function findAttribute(marks: ast.Marks, name: string): ast.Attribute | undefined {
  return marks.attributes.find((attribute) => attribute.name.text === name);
}

export function hasAttribute(marks: ast.Marks, name: string): boolean {
  return findAttribute(marks, name) !== undefined;
}

/** The bytes of a string literal that has no holes. */
export function plainBytes(node: ast.Expression | undefined): string | undefined {
  if (node?.kind !== "string" || node.pieces.length > 1) return undefined;
  const piece = node.pieces.at(0);
  return piece?.kind === "hole" ? undefined : (piece?.bytes ?? "");
}

export function decodeBytes(bytes: string): string {
  return new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
}

/** The bytes of an attribute's first argument, or of the one with this label. */
export function attributeText(marks: ast.Marks, name: string, label?: string): string | undefined {
  return plainBytes(findAttribute(marks, name)?.args.find((argument) => argument.label?.text === label)?.value);
}

export function checkAttributes(site: Site, marks: ast.Marks, target: Target): void {
  if (marks.attributes.length === 0) return;
  const known = [...RULES].filter(([, rule]) => site.file.isStd || !rule.isStdOnly).map(([name]) => name);
  for (const attribute of marks.attributes) {
    const name = attribute.name.text;
    const rule = known.includes(name) ? RULES.get(name) : undefined;
    if (!rule) {
      const fitting = known.filter((each) => RULES.get(each)?.targets.includes(target) && !hasAttribute(marks, each));
      const near = closest(name, fitting);
      const hint =
        didYouMean({ ...attribute, end: attribute.name.end }, near && `@${near}`) ??
        `the attributes are ${known.map((each) => `@${each}`).join(", ")}`;
      site.error(attribute, `there is no attribute \`@${name}\``, { hints: [hint] });
    } else if (!rule.targets.includes(target)) {
      site.error(attribute, `\`@${name}\` does not apply to this ${target}`, {
        hints: [`it can stand before: ${rule.targets.join(", ")}`],
      });
    } else if (findAttribute(marks, name) !== attribute) {
      site.error(attribute, `\`@${name}\` is given twice`);
    } else if (name === "noinline" && hasAttribute(marks, "inline")) {
      site.error(attribute, "`@noinline` contradicts `@inline`");
    } else {
      checkArguments(site, attribute, rule);
    }
  }
}

function checkArguments(site: Site, attribute: ast.Attribute, { usage }: Rule): void {
  const { args, name } = attribute;
  const labels = args.map((argument) => argument.label?.text ?? "_").join();
  const shapes = name.text === "deprecated" ? ["", "_", "_,after"] : [usage ? "_" : ""];
  if (!shapes.includes(labels) || args.some((argument) => argument.isMut || plainBytes(argument.value) === undefined)) {
    site.error(
      attribute,
      usage ? `\`@${name.text}\` is written as \`${usage}\`` : `\`@${name.text}\` takes no arguments`,
    );
  } else if (args.length === 2 && !isDate(plainBytes(args[1].value) ?? "")) {
    site.error(args[1].value, `${textOf(args[1].value)} is not a date`, { hints: ["write it as YYYY-MM-DD"] });
  }
}

function isDate(text: string): boolean {
  if (!/^\d{4}-\d\d-\d\d$/.test(text)) return false;
  const [year, month, day] = text.split("-").map(Number);
  const isLeap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  return day >= 1 && day <= [31, isLeap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
}

/** Speaks up at a use of something that is deprecated. */
export function noteUse(site: Site, marks: ast.Marks, use: Span, name: string): void {
  if (marks.attributes.length === 0 || !hasAttribute(marks, "deprecated")) return;
  if (site.symbol && hasAttribute(site.symbol.definition, "deprecated")) return;
  const advice = attributeText(marks, "deprecated");
  const after = attributeText(marks, "deprecated", "after");
  const isAhead = after !== undefined && site.checker.options.today < after;
  const message = `\`${name}\` ${isAhead ? `will be deprecated on ${after}` : "is deprecated"}`;
  site.report(isAhead ? "note" : "warning", use, advice ? `${message}: ${decodeBytes(advice)}` : message);
}

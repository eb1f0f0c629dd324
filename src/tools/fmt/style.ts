/** The style: from a parse tree to a layout. Each gap starts with a default, which the node around it may change. */
import type { Label } from "../../generated/ulp.js";
import { ABSENT, type NodeId } from "../../lr/tree.js";
import type { UlpTokens } from "../../syntax/lexer.js";
import type { ParseTree } from "../../syntax/parse.js";
import type { Frame, Gap, Layout } from "./layout.js";
import { defaultGap, space } from "./spacing.js";

/** Operators of one strength wrap as one run. Those left out are each in a class of their own. */
const OPERATOR_CLASS: Partial<Record<Label, Label>> = { "-": "+", "/": "*", "%": "*", ">>": "<<", "!=": "==" };

const LINKS: readonly Label[] = ["call", "member", "type_application", "index", "slice"];

/** An array of elements no longer than this fills its lines, rather than taking one for each. */
const SHORT_ELEMENT = 24;

export function layOut(tree: ParseTree): Layout {
  return new Stylist(tree).run();
}

class Stylist {
  readonly #tokens: UlpTokens;
  readonly #gaps: Gap[];
  readonly #frames: Frame[] = [];
  readonly #verbatim = new Map<number, number>();
  /** The blocks that are opened up however short they are. */
  readonly #bodies = new Set<NodeId>();
  /** The nodes that an ancestor has laid out along with itself. */
  readonly #settled = new Set<NodeId>();

  constructor(private readonly tree: ParseTree) {
    this.#tokens = tree.tokens;
    this.#gaps = Array.from({ length: tree.tokens.count }, (_, index) => defaultGap(tree.tokens, index));
  }

  run(): Layout {
    const { tree } = this;
    const pending = [tree.root];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (tree.label(node) === "string") {
        this.#verbatim.set(tree.firstToken(node), tree.lastToken(node));
        continue;
      }
      const children = tree.children(node);
      space(tree, this.#gaps, node, children);
      if (!this.#settled.has(node)) this.#wrap(node, children);
      for (const child of children) if (child > 0) pending.push(child);
    }
    const frames = this.#frames.sort((a, b) => a.first - b.first || b.last - a.last);
    return { gaps: this.#gaps, frames, verbatim: this.#verbatim };
  }

  #wrap(node: NodeId, children: readonly NodeId[]): void {
    const { tree } = this;
    const child = (index: number): NodeId => tree.child(node, index);
    const last = children[children.length - 1];
    switch (tree.label(node)) {
      case "program":
        this.#sequence(tree.elements(child(0)), "always");
        Object.assign(this.#gaps[this.#tokens.count - 1], { breaks: "always", edge: "closing" });
        return;
      case "import_names":
        return this.#list(child(3), child(4), child(6));
      case "marks":
        for (const attribute of tree.elements(child(0))) this.#keepBreak(tree.lastToken(attribute) + 1);
        return;
      case "block":
        return this.#braces(child(0), child(1), last, this.#bodies.has(node));
      case "record":
      case "interface_def": {
        const hasMethod = tree.elements(child(4)).some((member) => this.#contains(member, "=>"));
        return this.#braces(child(3), child(4), last, hasMethod);
      }
      case "match_stmt":
      case "match_expr":
        return this.#braces(child(3), child(4), last, tree.label(node) === "match_stmt");
      case "enum_def":
        return this.#list(child(3), child(4), last);
      case "enum_with_members":
        this.#list(child(3), child(4), last, true);
        return this.#sequence(tree.elements(child(6)), "always");
      case "function":
        return this.#body(last, true);
      case "prefixed":
        // A label or `static` stays on the line of the statement that it marks.
        if (this.#unmarked(node) !== node) return;
        return this.#body(last, tree.label(child(0)) !== "defer");
      case "arm":
      case "value_arm":
        if (child(1) !== ABSENT) this.#guard(child(0), child(1));
        return this.#body(child(3), false);
      case "if_stmt":
        return this.#ifStatement(node);
      case "if_expr":
        return this.#ifExpression(node);
      case "binary":
        return this.#operators(node);
      case "call":
      case "member":
      case "type_application":
      case "index":
      case "slice":
        return this.#chain(node);
      case "array":
      case "map":
      case "parameters":
        return this.#list(child(0), child(1), last);
      case "parens":
        if (tree.elements(child(1)).length > 1) this.#list(child(0), child(1), last);
        return;
      case "payload_variant":
        return this.#list(child(1), child(2), last);
      case "assertion":
        return this.#fill(node, children.slice(3));
      case "params":
      case "bare_args":
      case "patterns":
      case "exprs":
        return this.#fill(node, tree.elements(node).slice(1));
      default:
        return;
    }
  }

  /** Statements, members or arms in braces. They share a line only if they were written so, and hold no more braces. */
  #braces(open: NodeId, list: NodeId, close: NodeId, isAlwaysOpen: boolean): void {
    const { tree } = this;
    const items = tree.elements(list);
    const isOpen = isAlwaysOpen || this.#hasBreak(~open, ~close) || items.some((item) => this.#contains(item, "{"));
    const breaks = isOpen && items.length > 0 ? "always" : "together";
    this.#sequence(items, breaks);
    this.#brackets(~open, ~close, breaks, undefined);
  }

  #sequence(items: readonly NodeId[], breaks: Gap["breaks"]): void {
    for (const item of items) if (this.tree.label(item) !== ";") this.#before(item).breaks = breaks;
  }

  #brackets(open: number, close: number, breaks: Gap["breaks"], fitsUpTo: number | undefined): void {
    if (close === open + 1) {
      Object.assign(this.#gaps[close], { hasSpace: false, edge: "both" });
    } else {
      const hasSpace = this.#tokens.label(open) === "{" && !this.#opensNames(open);
      Object.assign(this.#gaps[open + 1], { hasSpace, breaks, edge: "opening" });
      Object.assign(this.#gaps[close], { hasSpace, breaks, edge: "closing" });
    }
    this.#frames.push({ first: open, last: close, fitsUpTo });
  }

  /** The `{` of `import m.{a, b};`. */
  #opensNames(token: number): boolean {
    return this.#tokens.label(token) === "{" && this.#tokens.label(token - 1) === ".";
  }

  /** Elements in brackets. A list that starts on a new line, or ends in a comma, stays open and keeps its rows. */
  #list(open: NodeId, list: NodeId, close: NodeId, isAlwaysOpen = false): void {
    const { tree } = this;
    const elements = tree.elements(list);
    const starts = elements.map((element) => tree.firstToken(element));
    const hasRows = this.#hasBreak(~open, ~open + 1);
    const endsInComma = this.#tokens.label(~close - 1) === ",";
    const hasComment = [...starts, ~close].some((token) => this.#hasCommentAndBreak(token));
    const isOpen = isAlwaysOpen || hasRows || endsInComma || hasComment;
    const isTable =
      this.#opensNames(~open) || (tree.label(open) === "[" && elements.every((element) => this.#isShort(element)));

    for (const [index, element] of elements.entries()) {
      const gap = this.#before(element);
      if (hasRows && index > 0 && this.#hasBreak(tree.lastToken(elements[index - 1]), starts[index])) {
        gap.breaks = "always";
      } else if (hasRows || isTable) {
        Object.assign(gap, { breaks: "asNeeded", pieceEnd: tree.lastToken(element) });
      } else {
        gap.breaks = isOpen ? "always" : "together";
      }
    }
    const opener = tree.label(open) === "[" ? undefined : this.#finalOpener(elements.at(-1));
    this.#brackets(~open, ~close, isOpen ? "always" : "together", opener ?? ~close);
    this.#settled.add(list);
  }

  #isShort(element: NodeId): boolean {
    const { tree } = this;
    const isAtom = element < 0 || ["string", "unary", "limit"].includes(tree.label(element));
    return isAtom && tree.end(element) - tree.start(element) <= SHORT_ELEMENT && !this.#isTall(element);
  }

  #isTall(node: NodeId): boolean {
    return this.tree.label(node) === "string" && this.tree.text(node).includes("\n");
  }

  /** The bracket of a last argument that can take several lines while the call around it stays closed. */
  #finalOpener(argument: NodeId | undefined): number | undefined {
    const { tree } = this;
    if (argument === undefined) return undefined;
    if (tree.label(argument) === "array" || tree.label(argument) === "map") return tree.firstToken(argument);
    const body = tree.label(argument) === "lambda" ? tree.child(argument, 4) : ABSENT;
    return body !== ABSENT && tree.label(body) === "block" ? tree.firstToken(body) : undefined;
  }

  /** Goes on to a new line before any of these parts of a node that does not fit. */
  #fill(node: NodeId, parts: readonly NodeId[]): void {
    const { tree } = this;
    for (const part of parts) Object.assign(this.#before(part), { breaks: "asNeeded", pieceEnd: tree.lastToken(part) });
    if (parts.length > 0) this.#frame(node);
  }

  /** A guard that does not fit beside its patterns starts a line. */
  #guard(patterns: NodeId, guard: NodeId): void {
    const last = this.tree.lastToken(guard);
    Object.assign(this.#before(guard), { breaks: "asNeeded", pieceEnd: last });
    this.#frames.push({ first: this.tree.firstToken(patterns), last, fitsUpTo: last });
  }

  /** A statement without the label or `static` before it. */
  #unmarked(statement: NodeId): NodeId {
    const { tree } = this;
    const head = tree.label(statement) === "prefixed" ? tree.label(tree.child(statement, 0)) : undefined;
    return head === "label" || head === "static" ? tree.child(statement, 1) : statement;
  }

  /** What a function, a branch, a loop or an arm runs. Without braces, it moves to the next line if it must. */
  #body(body: NodeId, isAlwaysOpen: boolean): void {
    const { tree } = this;
    if (tree.label(body) === "block") {
      if (isAlwaysOpen) this.#bodies.add(body);
      return;
    }
    const last = tree.lastToken(body);
    const breaks = this.#hasElseOnOwnLine(body) ? "always" : "asNeeded";
    Object.assign(this.#before(body), { hasSpace: true, breaks, pieceEnd: last, edge: "opening" });
    this.#frames.push({ first: tree.firstToken(body) - 1, last, fitsUpTo: last });
  }

  #hasElseOnOwnLine(statement: NodeId): boolean {
    const { tree } = this;
    for (let branch = this.#unmarked(statement); tree.label(branch) === "if_stmt"; ) {
      if (tree.child(branch, 5) === ABSENT) return false;
      if (tree.label(tree.child(branch, 3)) !== "block") return true;
      branch = this.#unmarked(tree.child(branch, 5));
    }
    return false;
  }

  #ifStatement(node: NodeId): void {
    const { tree } = this;
    const [then, keyword, otherwise] = [3, 4, 5].map((index) => tree.child(node, index));
    this.#body(then, true);
    if (otherwise === ABSENT) return;
    if (tree.label(then) !== "block") this.#before(keyword).breaks = "always";
    if (tree.label(this.#unmarked(otherwise)) !== "if_stmt") this.#body(otherwise, true);
  }

  #ifExpression(node: NodeId): void {
    const { tree } = this;
    const keywords: number[] = [];
    for (let branch = node; tree.label(branch) === "if_expr"; branch = tree.child(branch, 5)) {
      this.#settled.add(branch);
      keywords.push(~tree.child(branch, 4));
    }
    const isOpen = keywords.length > 1 && keywords.some((keyword) => this.#hasBreak(keyword - 1, keyword));
    for (const keyword of keywords) this.#gaps[keyword].breaks = isOpen ? "always" : "together";
    this.#frame(node);
  }

  /** A line breaks before an operator. Three or more conditions go each on a line, or all on one. */
  #operators(node: NodeId): void {
    const { tree } = this;
    const classOf = (link: NodeId): Label => {
      const operator = tree.label(tree.child(link, 1));
      return OPERATOR_CLASS[operator] ?? operator;
    };
    const links: NodeId[] = [];
    const kind = classOf(node);
    for (let link = node; tree.label(link) === "binary" && classOf(link) === kind; link = tree.child(link, 0)) {
      this.#settled.add(link);
      links.push(link);
    }
    const breaks = links.length > 1 && (kind === "and" || kind === "or") ? "together" : "asNeeded";
    for (const link of links) {
      if (tree.label(tree.child(link, 2)) === "block") continue;
      Object.assign(this.#before(tree.child(link, 1)), { breaks, pieceEnd: tree.lastToken(link) });
    }
    this.#frame(node);
  }

  /** Fields, indexes and calls. A line may break before the `.` of a method. Three or more take a line each, or none. */
  #chain(node: NodeId): void {
    const { tree } = this;
    const dots: number[] = [];
    let link = node;
    for (; LINKS.includes(tree.label(link)); link = tree.child(link, 0)) {
      this.#settled.add(link);
      if (tree.label(link) !== "call") continue;
      const [callee, open, args, close] = [0, 1, 2, 3].map((index) => tree.child(link, index));
      this.#list(open, tree.child(args, 0), close);
      const dot = tree.lastToken(tree.label(callee) === "type_application" ? tree.child(callee, 0) : callee) - 1;
      if (dot > tree.firstToken(callee) && this.#tokens.label(dot) === ".") dots.push(dot);
    }
    if (dots.length < 2) return;
    const breaks = dots.length > 2 ? "together" : "asNeeded";
    for (const [index, dot] of dots.entries()) {
      const pieceEnd = index === 0 ? tree.lastToken(node) : dots[index - 1] - 1;
      if (index < dots.length - 1) Object.assign(this.#gaps[dot], { breaks, pieceEnd });
      this.#keepBreak(dot);
    }
    this.#frame(node);
  }

  #frame(node: NodeId): void {
    const last = this.tree.lastToken(node);
    this.#frames.push({ first: this.tree.firstToken(node), last, fitsUpTo: last });
  }

  // The source as it was written

  #before(node: NodeId): Gap {
    return this.#gaps[this.tree.firstToken(node)];
  }

  #keepBreak(token: number): void {
    if (this.#hasBreak(token - 1, token)) this.#gaps[token].breaks = "always";
  }

  /** Whether two tokens are on different lines. */
  #hasBreak(first: number, last: number): boolean {
    const { file, starts } = this.#tokens;
    return file.lineAt(starts[first]) !== file.lineAt(starts[last]);
  }

  #hasCommentAndBreak(token: number): boolean {
    const { file, starts, ends } = this.#tokens;
    const gap = file.text.slice(ends[token - 1], starts[token]);
    return gap.includes("\n") && gap.includes("/");
  }

  #contains(node: NodeId, label: Label): boolean {
    const { kinds, grammar } = this.#tokens;
    return kinds.subarray(this.tree.firstToken(node), this.tree.lastToken(node) + 1).includes(grammar.kindOf(label));
  }
}

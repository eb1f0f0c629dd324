/** What the page knows of one file's compilation. It travels as JSON, and nothing in it nests deeply. */

/** Offsets into the source text. */
export type Range = readonly [start: number, end: number];

/** Anything that can be pointed at, with the source that it stands for. Code from other files has none. */
export interface Linked {
  readonly range?: Range | undefined;
  /** For a symbol, the places that name it. */
  readonly uses?: readonly Range[];
}

export type Colour = "keyword" | "type" | "name" | "number" | "string" | "sign" | "comment";

export interface Token {
  readonly range: Range;
  readonly label: string;
  readonly colour: Colour;
}

export interface Problem extends Linked {
  readonly severity: "error" | "warning" | "note";
  readonly place: string;
  readonly message: string;
  readonly hints: readonly string[];
}

export interface Parse {
  readonly rules: readonly { readonly head: string; readonly length: number; readonly text: string }[];
  /** For each step, the rule that it reduces by, or -1 if it shifts. */
  readonly actions: readonly number[];
  /** For each step, the state that it enters. */
  readonly states: readonly number[];
}

/** A tree is a list of these, each followed by its descendants. */
export interface TreeNode extends Linked {
  readonly depth: number;
  readonly label: string;
  readonly text?: string | undefined;
  readonly role?: string | undefined;
}

/** A line of a table. One that has only a name is a heading. */
export interface Entry extends Linked {
  readonly depth: number;
  readonly name: string;
  readonly kind?: string;
  readonly type?: string | undefined;
}

export interface CodeLine extends Linked {
  readonly text: string;
}

export interface BlockListing {
  readonly label: string;
  /** Indices into the function's `lines`. Equal lines have equal indices in all its versions. */
  readonly lines: readonly number[];
  readonly successors: readonly string[];
}

export interface Version {
  /** The pass that made it. It holds until the next version's. */
  readonly pass: number;
  readonly head: string;
  /** None once the function is removed. */
  readonly blocks: readonly BlockListing[];
}

export interface FunctionHistory extends Linked {
  readonly name: string;
  /** The pass from which on it holds code of the file. Inlining can bring such code into the runtime's functions. */
  readonly ownFrom: number | undefined;
  readonly lines: readonly CodeLine[];
  readonly versions: readonly Version[];
}

export interface Passes {
  /** The last stands for the optimiser's result, and changes nothing. */
  readonly names: readonly string[];
  readonly functions: readonly FunctionHistory[];
}

/** The lines of one function or datum, or those between. */
export interface AssemblyPart {
  readonly isOwn: boolean;
  readonly lines: readonly CodeLine[];
}

export type Dialect = "nasm" | "gnu" | "wat";

export interface View {
  readonly path: string;
  readonly text: string;
  readonly problems: readonly Problem[];
  /** As the parser saw them. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Range[];
  readonly parse: Parse;
  readonly parseTree: readonly TreeNode[];
  readonly ast: readonly TreeNode[];
  /** The language of the target's assembly. */
  readonly dialect: Dialect;
  /** These are absent if errors stopped the compiler before them. */
  readonly scopes: readonly Entry[] | undefined;
  readonly types: readonly Entry[] | undefined;
  readonly passes: Passes | undefined;
  readonly assembly: readonly AssemblyPart[] | undefined;
}

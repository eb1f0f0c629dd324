/** What the page knows of a compilation. It travels as JSON, and nothing in it nests deeply. */

/** Offsets into the texts of the program's files, laid end to end. */
export type Range = readonly [start: number, end: number];

/** Anything that can be pointed at, with the source that it stands for. The standard library's code has none. */
export interface Linked {
  readonly range?: Range | undefined;
  /** For a symbol, the places that name it. */
  readonly uses?: readonly Range[] | undefined;
  /** For inlined code, the calls that it came by. */
  readonly calls?: readonly Range[] | undefined;
  /** For a keyword, the construct that it belongs to: a `for` stands for its loop. */
  readonly whole?: Range | undefined;
}

export type Colour = "keyword" | "type" | "name" | "number" | "string" | "sign" | "comment";

export interface Token extends Linked {
  readonly range: Range;
  readonly label: string;
  readonly colour: Colour;
}

/** A stretch of one file, by offsets into its own text. */
export interface Place {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

export interface Problem {
  readonly severity: "error" | "warning" | "note";
  /** Absent if it lies in no file that is shown. */
  readonly place: Place | undefined;
  /** As `file:line:column`. */
  readonly position: string;
  readonly message: string;
  readonly hints: readonly string[];
  readonly fixes: readonly { readonly title: string; readonly edits: readonly (Place & { readonly text: string })[] }[];
}

/** Recovery found the parser stuck at the token `at`, and replaced those from `from` up to `to`. */
export interface Repair {
  readonly at: number;
  readonly from: number;
  readonly to: number;
  readonly inserted: readonly Token[];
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
  /** The pass from which on it holds the program's own code. Inlining can bring such code into the runtime's functions. */
  readonly ownFrom: number | undefined;
  readonly lines: readonly CodeLine[];
  readonly versions: readonly Version[];
}

export interface Passes {
  /** The last stands for the optimiser's result, and changes nothing. */
  readonly names: readonly string[];
  /** By name, what each does. */
  readonly purposes: Readonly<Record<string, string>>;
  readonly functions: readonly FunctionHistory[];
}

/** The lines of one function or datum, or those between. */
export interface AssemblyPart {
  readonly isOwn: boolean;
  readonly lines: readonly CodeLine[];
}

export type Dialect = "nasm" | "gnu" | "wat";

export type Language = "ulp" | "minipython";

/** What can be told from a file's text alone. */
export interface Lexed {
  /** As the lexer gave them. */
  readonly tokens: readonly Token[];
  readonly comments: readonly Range[];
}

export interface FileView extends Lexed {
  readonly path: string;
  readonly text: string;
  /** Where its text begins, in terms of a `Range`. */
  readonly start: number;
  readonly language: Language;
  /** In order. The indices of each count the tokens as those before have left them. */
  readonly repairs: readonly Repair[];
  readonly parseTree: readonly TreeNode[];
  /** A script's own AST, of which `ast` is the translation. */
  readonly pythonAst: readonly TreeNode[] | undefined;
  readonly ast: readonly TreeNode[];
  readonly scopes: readonly Entry[];
  readonly types: readonly Entry[];
}

export interface View {
  /** The first is the one to open. */
  readonly files: readonly FileView[];
  readonly problems: readonly Problem[];
  /** The language of the target's assembly. */
  readonly dialect: Dialect;
  /** Says why some functions have no code, or have code that nothing calls. */
  readonly remark: string | undefined;
  /** These are absent if errors stopped the compiler before them. */
  readonly passes: Passes | undefined;
  readonly assembly: readonly AssemblyPart[] | undefined;
}

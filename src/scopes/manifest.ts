/** Reads a `package.json` that has a `"ulp"` key. docs/projects.md describes it. */
import { findNodeAtLocation, type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import { decodeSource } from "../source/decode.js";
import { Diagnostics, type Hint } from "../source/diagnostic.js";
import type { SourceFile, Span } from "../source/file.js";
import { type Host, unlessUnreadable } from "../source/host.js";
import { extensionOf, followed, isForLinker, nameOf, within } from "../source/paths.js";
import { closest } from "../source/suggest.js";

export const MANIFEST = "package.json";

/** A project, or a dependency of one. Its paths start with its folder. */
export interface Package {
  readonly folder: string;
  /** As npm knows it. */
  readonly name: string;
  readonly version: string | undefined;
  /** The folder of its modules. */
  readonly source: string;
  readonly entry: string | undefined;
  /** As `-l` takes them. */
  readonly libraries: readonly string[];
  readonly cSources: readonly string[];
  readonly defines: ReadonlySet<string>;
  /** By the names under which npm installs them. */
  readonly dependencies: readonly string[];
  readonly devDependencies: readonly string[];
}

const KEYS = ["source", "entry", "libraries", "cSources", "defines"];
const DEFAULT_SOURCE = "src";
/** The parser recurses. */
const MAX_NESTING = 200;

/** `"foreign"` is a `package.json` that is not for ulp. A wrong setting is reported, and has its default. */
export function readManifest(folder: string, host: Host, diagnostics: Diagnostics): Package | "foreign" | undefined {
  const path = within(folder, MANIFEST);
  const bytes = unlessUnreadable(() => host.readFile(path));
  if (bytes === undefined) return undefined;
  // The faults of a file that does not speak of ulp are not ours to report.
  const file = decodeSource(path, bytes, new Diagnostics());
  if (!/"ulp"\s*:/.test(file.text)) return "foreign";
  return new ManifestReader(folder, file, host, diagnostics).read() ?? "foreign";
}

class ManifestReader {
  constructor(
    private readonly folder: string,
    private readonly file: SourceFile,
    private readonly host: Host,
    private readonly diagnostics: Diagnostics,
  ) {}

  read(): Package | undefined {
    const root = this.#parse();
    const settings = this.#settingsIn(root);
    if (root !== undefined && settings === undefined) return undefined;
    const at = (key: string): Node | undefined => root && findNodeAtLocation(root, [key]);
    const text = (key: string): string | undefined => (at(key)?.type === "string" ? at(key)?.value : undefined);
    const names = (key: string): string[] => propertiesOf(at(key)).map(([name]) => name.value);
    const list = (key: string, read: (node: Node) => string | undefined): string[] =>
      this.#strings(key, settings?.get(key)).flatMap((node) => read(node) ?? []);
    return {
      folder: this.folder,
      name: text("name") ?? nameOf(this.host.canonicalPath(this.folder)),
      version: text("version"),
      source: this.#path("source", settings?.get("source"), "folder") ?? within(this.folder, DEFAULT_SOURCE),
      entry: this.#path("entry", settings?.get("entry"), "file or folder"),
      libraries: list("libraries", (node) => this.#library(node)),
      cSources: list("cSources", (node) => this.#cSource(node)),
      defines: new Set(list("defines", (node) => node.value)),
      dependencies: ["dependencies", "peerDependencies", "optionalDependencies"].flatMap(names),
      devDependencies: names("devDependencies"),
    };
  }

  #parse(): Node | undefined {
    const { text } = this.file;
    const tooDeep = nestingBeyond(text, MAX_NESTING);
    if (tooDeep >= 0) return this.#error({ offset: tooDeep, length: 1 }, `this nests more than ${MAX_NESTING} deep`);
    const errors: ParseError[] = [];
    const root = parseTree(text, errors, { disallowComments: true });
    if (errors.length === 0) return root;
    const words = printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, " $&");
    const hint = "JSON puts texts in double quotes, and has neither comments nor a comma after the last item";
    return this.#error(errors[0], `this is not valid JSON: ${words.toLowerCase()}`, hint);
  }

  #settingsIn(root: Node | undefined): Map<string, Node> | undefined {
    const node = root && findNodeAtLocation(root, ["ulp"]);
    if (node === undefined) return undefined;
    if (node.type !== "object")
      this.#error(node, "`ulp` must be an object", "an empty one gives each setting its default");
    const settings = new Map<string, Node>();
    for (const [key, value] of propertiesOf(node)) {
      if (settings.has(key.value)) this.#error(key, `\`${key.value}\` is given twice`);
      else if (KEYS.includes(key.value)) settings.set(key.value, value);
      else {
        const near = closest(key.value, KEYS);
        const hint = near ? `the nearest is "${near}"` : `the settings are ${KEYS.join(", ")}`;
        this.#error(key, `a project has no setting \`${key.value}\``, hint);
      }
    }
    return settings;
  }

  #strings(key: string, node: Node | undefined): Node[] {
    if (node === undefined) return [];
    const items = node.type === "array" ? (node.children ?? []) : undefined;
    const wrong = items ? items.find((item) => item.type !== "string" || item.value === "") : node;
    if (wrong === undefined) return items ?? [];
    this.#error(wrong, `\`${key}\` must be a list of strings that are not empty`, 'write it as `["one", "two"]`');
    return [];
  }

  /** A package is installed without what lies around it, so no path may leave it. */
  #path(key: string, node: Node | undefined, kind: "file" | "folder" | "file or folder"): string | undefined {
    if (node === undefined) return undefined;
    if (node.type !== "string" || node.value === "")
      return this.#error(node, `\`${key}\` must be the path of a ${kind}`);
    if (/^\/|^[a-z]:|[\\\0]|(^|\/)\.\.(\/|$)/i.test(node.value)) {
      const hint = "start from the folder of package.json, and put `/` between names";
      return this.#error(node, "this path does not stay inside the project", hint);
    }
    const path = followed(this.folder, node.value);
    const isFolder = this.host.listFolder(path, "") !== undefined;
    const exists = isFolder ? kind !== "file" : kind !== "folder" && this.host.readFile(path) !== undefined;
    return exists ? path : this.#error(node, `there is no ${kind} ${path}`);
  }

  #library(node: Node): string | undefined {
    if (/^:?\w[\w.+-]*$/.test(node.value)) return node.value;
    return this.#error(node, "this is not the name of a library", "write what would follow `-l`, such as `z` for libz");
  }

  #cSource(node: Node): string | undefined {
    if (isForLinker(node.value)) return this.#path("cSources", node, "file");
    const found = extensionOf(node.value) || "nothing";
    return this.#error(node, `the name of a C source ends in .c, .o or .a, but this ends in ${found}`);
  }

  #spanOf({ offset, length }: Pick<Node, "offset" | "length">): Span {
    return { file: this.file, start: offset, end: offset + length };
  }

  #error(place: Pick<Node, "offset" | "length">, message: string, hint?: Hint): undefined {
    this.diagnostics.error(this.#spanOf(place), message, { hints: [hint] });
    return undefined;
  }
}

function propertiesOf(node: Node | undefined): [key: Node, value: Node][] {
  const properties = node?.type === "object" ? (node.children ?? []) : [];
  return properties.map(({ children = [] }) => [children[0], children[1]]);
}

/** Where the brackets first nest deeper than this, or -1. */
function nestingBeyond(json: string, limit: number): number {
  let depth = 0;
  let isInString = false;
  for (const { 0: sign, index } of json.matchAll(/\\.|["[\]{}\n]/g)) {
    if (sign === '"' || sign === "\n") isInString = sign === '"' && !isInString;
    else if (isInString) continue;
    else if (sign === "]" || sign === "}") depth = Math.max(depth - 1, 0);
    else if (sign.length === 1 && ++depth > limit) return index;
  }
  return -1;
}

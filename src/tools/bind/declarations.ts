/** The declarations of a header, from clang's AST. */
import { SourceFile } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import { type CType, parseCType } from "./c-type.js";
import { type Clang, HeaderError } from "./clang.js";
import type { Preprocessed } from "./preprocess.js";

/** The part of clang's JSON that is read. */
export interface AstNode {
  readonly id: string;
  readonly kind: string;
  readonly name?: string;
  readonly mangledName?: string;
  readonly loc?: { readonly offset?: number };
  readonly range?: Readonly<Record<"begin" | "end", { readonly offset?: number; readonly tokLen?: number }>>;
  readonly type?: { readonly qualType: string };
  readonly tagUsed?: "struct" | "union";
  readonly storageClass?: string;
  readonly isImplicit?: boolean;
  readonly isBitfield?: boolean;
  readonly completeDefinition?: boolean;
  readonly ownedTagDecl?: { readonly id: string };
  readonly inner?: readonly AstNode[];
}

interface Placed {
  /** In the preprocessed text. */
  offset: number;
  isOwn: boolean;
}

export interface CField {
  /** Absent for a struct or union whose own fields count as the outer one's, and for padding. */
  readonly name: string | undefined;
  readonly type: CType;
  readonly isBitField: boolean;
}

export interface CTag extends Placed {
  readonly kind: "struct" | "union" | "enum";
  /** Its tag, or else the name of the typedef that defines it. */
  name: string | undefined;
  /** How C can name it, or else the text of its definition. */
  spelling: string;
  /** Absent if it is never defined. */
  fields: readonly CField[] | undefined;
  readonly enumerators: string[];
}

export interface CFunction extends Placed {
  readonly kind: "function";
  readonly name: string;
  readonly symbol: string;
  readonly type: CType;
  readonly parameterNames: readonly (string | undefined)[];
  readonly isStatic: boolean;
  readonly neverReturns: boolean;
}

export interface CTypedef extends Placed {
  readonly kind: "typedef";
  readonly name: string;
  readonly type: CType;
}

export interface CVariable extends Placed {
  readonly kind: "variable";
  readonly name: string;
}

export type CDeclaration = CTag | CFunction | CTypedef | CVariable;

export interface Header {
  readonly tags: ReadonlyMap<string, CTag>;
  /** All that is not a tag. */
  readonly ordinary: ReadonlyMap<string, CFunction | CTypedef | CVariable>;
}

export const PREPROCESSED = ["-x", "cpp-output"];

export function readDeclarations(clang: Clang, unit: Preprocessed): Header {
  const { succeeded, output, errors } = clang(
    [...PREPROCESSED, "-fsyntax-only", "-Xclang", "-ast-dump=json"],
    unit.text,
  );
  if (!succeeded || !output.startsWith("{"))
    throw new HeaderError("clang did not give its parse of the header", errors.trimEnd());
  const reader = new Reader(unit);
  const root: AstNode = JSON.parse(output);
  for (const node of root.inner ?? []) if (!node.isImplicit) reader.read(node);
  return reader;
}

export function typeOf({ type }: AstNode): CType {
  return parseCType(type?.qualType ?? "");
}

class Reader implements Header {
  readonly tags = new Map<string, CTag>();
  readonly ordinary = new Map<string, CFunction | CTypedef | CVariable>();
  /** The keys of the tags that have no name, by clang's id. */
  readonly #unnamed = new Map<string, string>();
  readonly #file: SourceFile;

  constructor(private readonly unit: Preprocessed) {
    this.#file = new SourceFile("", unit.text);
  }

  read(node: AstNode): void {
    const { kind, name = "", inner = [] } = node;
    const offset = node.loc?.offset ?? 0;
    // What is declared twice is the header's own if either declaration is.
    const place = { offset, isOwn: this.unit.isOwn(offset) || (this.ordinary.get(name)?.isOwn ?? false) };
    if (kind === "RecordDecl" || kind === "EnumDecl") this.#readTag(node, offset);
    else if (kind === "VarDecl") this.ordinary.set(name, { kind: "variable", name, ...place });
    else if (kind === "TypedefDecl") {
      const first = this.ordinary.get(name);
      this.ordinary.set(
        name,
        first ? { ...first, ...place } : { kind: "typedef", name, type: this.#aliased(node), ...place },
      );
    } else if (kind === "FunctionDecl") {
      const earlier = this.ordinary.get(name);
      this.ordinary.set(name, {
        kind: "function",
        name,
        symbol: node.mangledName ?? name,
        type: typeOf(node),
        parameterNames: inner.filter((each) => each.kind === "ParmVarDecl").map((each) => each.name),
        isStatic: node.storageClass === "static" || (earlier?.kind === "function" && earlier.isStatic),
        neverReturns:
          inner.some((each) => each.kind.endsWith("NoReturnAttr")) ||
          /\(\(noreturn\)\)$/.test(node.type?.qualType ?? ""),
        ...place,
      });
    }
  }

  #readTag(node: AstNode, offset: number): void {
    const { name, inner = [], range, tagUsed: kind = "enum" as const } = node;
    const { line, column } = this.#file.positionAt(offset);
    const key = name ? `${kind} ${name}` : `${line}:${column}`;
    const text = this.unit.text.slice(range?.begin.offset, (range?.end.offset ?? 0) + (range?.end.tokLen ?? 0));
    const isOwn = this.unit.isOwn(offset);
    const tag = remembered(this.tags, key, () => ({
      kind,
      name,
      spelling: name ? key : text,
      fields: undefined,
      enumerators: [],
      offset,
      isOwn,
    }));
    if (!name) this.#unnamed.set(node.id, key);
    for (const each of inner) {
      if (each.kind === "EnumConstantDecl") tag.enumerators.push(each.name ?? "");
      else if (each.kind === "RecordDecl" || each.kind === "EnumDecl") this.read(each);
    }
    if (!node.completeDefinition && tag.enumerators.length === 0) return;
    const fields = inner.filter((each) => each.kind === "FieldDecl");
    tag.fields = fields.map((each) => ({ name: each.name, type: typeOf(each), isBitField: each.isBitfield ?? false }));
    tag.offset = offset;
    tag.isOwn = isOwn;
  }

  /** In `typedef struct {…} T;` clang gives the struct the name `T`, by which later types may speak of it. */
  #aliased(node: AstNode): CType {
    const key = this.#unnamed.get(node.inner?.[0]?.ownedTagDecl?.id ?? "");
    const tag = key === undefined ? undefined : this.tags.get(key);
    if (key === undefined || tag === undefined) return typeOf(node);
    if (tag.name === undefined) {
      tag.name = node.name;
      tag.spelling = node.name ?? tag.spelling;
      remembered(this.tags, `${tag.kind} ${node.name}`, () => tag);
    }
    return { kind: "tag", key };
  }
}

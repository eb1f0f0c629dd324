/** What the playground's page is given, and what it can ask of the compiler. */
import { extensionOf } from "../../source/paths.js";
import type { TargetName } from "../../target.js";
import type { Lexed, Problem, View } from "../view/model.js";

export interface TextFile {
  readonly path: string;
  readonly text: string;
}

export function isSource(path: string): boolean {
  return /^\.(ul|py)$/.test(extensionOf(path));
}

/** Links and the browser's storage hold this as JSON, so a field may be added, but none changed. */
export interface Program {
  readonly name: string;
  /** The file or folder to build. */
  readonly entry: string;
  readonly files: readonly TextFile[];
  readonly input: string;
  /** As one line. */
  readonly args: string;
}

/** Of all its texts together, in characters. */
export const MAX_PROGRAM = 512 * 1024;

export function sizeOf({ files, input, args }: Program): number {
  return files.reduce((sum, { path, text }) => sum + path.length + text.length, input.length + args.length);
}

export function programOf(name: string, path: string, text: string): Program {
  return { name, entry: path, files: [{ path, text }], input: "", args: "" };
}

export interface Samples {
  readonly tour: readonly Program[];
  readonly examples: readonly Program[];
}

export interface Site extends Samples {
  /** The program that `ulpc play` was given. */
  readonly given: Program | undefined;
  /** A source whose build has the browser optimise the compiler, before anyone is waiting for it. */
  readonly warmUp: string;
  /** The scripts of the Workers. */
  readonly compiler: string;
  readonly runner: string;
}

export interface Request {
  readonly program: Program;
  readonly platform: TargetName;
  readonly isOptimised: boolean;
  /** As YYYY-MM-DD. */
  readonly today: string;
}

export interface Description {
  readonly start: number;
  readonly end: number;
  readonly signature: string;
  readonly comment: string;
}

export interface Suggestion {
  readonly label: string;
  readonly insertion: string;
  readonly isKeyword: boolean;
  readonly signature: string | undefined;
  readonly comment: string | undefined;
}

export type Build =
  | { readonly kind: "built"; readonly bytes: Uint8Array; readonly hasTasks: boolean }
  | { readonly kind: "failed"; readonly problems: readonly Problem[] }
  | { readonly kind: "tests" };

export interface Services {
  lex(file: TextFile): Lexed;
  /** The program's problems, and those of the file at `path` even if nothing imports it. */
  check(request: Request, path: string): Problem[];
  hover(request: Request, path: string, offset: number): Description | undefined;
  complete(request: Request, path: string, offset: number): Suggestion[];
  /** Nothing if it has a syntax error. */
  format(file: TextFile): string | undefined;
  inspect(request: Request): View;
  build(request: Request): Build;
}

export interface Question {
  readonly id: number;
  readonly name: keyof Services;
  readonly args: readonly unknown[];
}

export interface Answer {
  readonly id: number;
  readonly result?: unknown;
  /** In place of a result, a sentence on what went wrong. */
  readonly fault?: string;
}

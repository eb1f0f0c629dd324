/** A hazardous program while it is being written, and what may be said at one point of it. */
import { Author } from "../author.js";
import type { Type } from "./types.js";

export class Draft extends Author {
  readonly types: Type[] = [];
  /** Top-level declarations and statements, each after the globals that it names. */
  readonly items: string[] = [];
}

/** An expression with no effects, which names the same thing each time it is written. */
export interface Place {
  text: string;
  type: Type;
  /** A `value` cannot be assigned, and a `lent` place, which lies in a `mut` parameter, cannot be captured. */
  access: "variable" | "value" | "lent";
}

export interface Scope {
  readonly draft: Draft;
  /** Few, so that what one statement is working on is what the next one disturbs. The first is the target. */
  readonly places: Place[];
  readonly globals: Place[];
  /** How much deeper statements may nest. */
  readonly depth: number;
  /** Whether a bare `return` is allowed. */
  readonly canReturn: boolean;
  /** That of an enclosing loop. */
  readonly label?: string;
}

/** The reducer goes by this layout: one statement a line, indented by its depth. */
export const block = (...statements: string[]): string => `{\n  ${statements.join("\n").replaceAll("\n", "\n  ")}\n}`;

export const IMPORTS = ["collections", "eventbus", "io", "json", "math", "os", "rand", "reflect", "strings"]
  .map((name) => `import ${name};`)
  .join("\n");

/**
 * `fuel` bounds loops and callbacks, so that every program ends. Each method that the runtime can call back calls
 * `meddle`, which runs whatever the trial has put in `intruder`.
 */
export const PROLOGUE = `interface Actor { fn poke; }
u64 state;
int fuel;
(fn())? intruder;
fn draw int bound -> int => { state = state * 6364136223846793005 + 1442695040888963407; return int(state >> 33) % bound; }
fn spend -> bool => { fuel--; return fuel >= 0; }
fn meddle => if var intrude = intruder: if draw(3) == 0 and spend(): intrude();
fn after<T> fn() action, T value -> T => { if spend(): action(); return value; }
fn perhaps<T> T value -> T? => { if draw(3) == 0: return none; return value; }
fn draft_like<T> T value -> reflect.Draft<T> => return reflect.Draft();
fn brief string text -> string => return text[..min(text.len, 300)];
fn decode_into<T> mut T target, string text => target = json.decode(text) or { println err; return; };
fn damaged string text -> string => {
  var cut = draw(text.len + 1);
  var pieces = ["", "-", "0", "1", "99999999", "e9", ",", "[", "]", "null", "[]", "{}", '"', "\\\\", text[draw(cut + 1)..cut]];
  return text[..cut] + pieces[draw(pieces.len)] + text[min(cut + draw(3), text.len)..];
}`;

/**
 * The program that is being worked on. An example, a link or a file from disk is saved only once it is edited, and then
 * as a new program, so nothing that is opened can replace what was saved.
 */
import { batch, effect, type Signal, signal } from "@preact/signals-core";
import { type Address, partsOfAddress } from "../../view/page/address.js";
import { MAX_PROGRAM, type Program, type Site, sizeOf } from "../model.js";
import { pack, unpack } from "./link.js";
import { afterPause } from "./remote.js";
import { allSaved, idOf, load, type Saved, save } from "./shelf.js";

export const FROM_LINK = "link";
const PAUSE_MILLISECONDS = 250;

export interface Choice extends Pick<Saved, "program" | "origin"> {
  readonly id?: string | undefined;
}

/** What a tab keeps across a reload. Unlike the address, it does not travel with a link. */
interface Memory {
  readonly id?: string | undefined;
  readonly isGiven?: boolean;
}

function isSame(a: Program, b: Program): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/** FNV-1a. */
function fingerprint(program: Program): string {
  let hash = 0x811c9dc5;
  for (const character of JSON.stringify(program)) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return (hash >>> 0).toString(36);
}

export class Work {
  readonly program: Signal<Program>;
  /** Counts the times that the program was replaced rather than edited. */
  readonly openings = signal(0);
  #choice: Choice;

  private constructor(
    private readonly site: Site,
    private readonly address: Address,
    private readonly tell: (message: string) => void,
    first: Choice,
  ) {
    this.#choice = first;
    this.program = signal(first.program);
    this.#remember();
    const writeLink = afterPause(
      PAUSE_MILLISECONDS,
      () => pack(this.program.peek()),
      (code) => address.set("code", code),
    );
    effect(() => {
      void this.program.value;
      writeLink();
    });
    addEventListener("hashchange", async () => {
      const choice = partsOfAddress().has("code") ? await chooseFirst(site, tell) : this.#choice;
      if (isSame(choice.program, this.program.peek())) this.#remember();
      else this.open(choice);
    });
    addEventListener("storage", ({ key }) => {
      const saved = idOf(key) === this.id ? load(this.id) : undefined;
      if (saved && !isSame(saved.program, this.program.peek())) this.open(saved);
    });
  }

  static async start(site: Site, address: Address, tell: (message: string) => void): Promise<Work> {
    // The link stays in the address until the program that it stands for has been packed anew.
    address.set("code", partsOfAddress().get("code"));
    return new Work(site, address, tell, await chooseFirst(site, tell));
  }

  /** Absent until it has been saved. */
  get id(): string | undefined {
    return this.#choice.id;
  }

  open(choice: Choice): void {
    this.#choice = choice;
    this.#remember();
    batch(() => {
      this.program.value = choice.program;
      this.openings.value++;
    });
  }

  /** Tells whether the program could take the change. */
  change(changes: Partial<Program>): boolean {
    const program = { ...this.program.peek(), ...changes };
    if (sizeOf(program) > MAX_PROGRAM) {
      this.tell(`A program here holds at most ${MAX_PROGRAM / 1024} KiB, with its input, so that change was not made.`);
      return false;
    }
    const id = this.id ?? Date.now().toString(36) + Math.random().toString(36).slice(2, 6);
    const isSaved = save({ id, program, time: Date.now(), origin: this.#choice.origin });
    if (!isSaved) this.tell("This browser will not save your work. The address still holds it, so keep the link.");
    const isNew = this.id !== (isSaved ? id : undefined) || this.#choice.program === this.site.given;
    this.#choice = { ...this.#choice, program, id: isSaved ? id : undefined };
    if (isNew) this.#remember();
    this.program.value = program;
    return true;
  }

  async link(): Promise<string> {
    this.address.set("code", await pack(this.program.peek()));
    return this.address.write();
  }

  #remember(): void {
    const memory: Memory = { id: this.id, isGiven: this.#choice.program === this.site.given };
    history.replaceState(memory, "");
  }
}

export function choiceOfGiven(program: Program): Choice {
  return { program, origin: fingerprint(program) };
}

async function chooseFirst(site: Site, tell: (message: string) => void): Promise<Choice> {
  const memory: Memory | null = history.state;
  const given = site.given && choiceOfGiven(site.given);
  const remembered = memory?.isGiven ? given : load(memory?.id);
  if (remembered) return remembered;

  const saved = allSaved();
  const code = partsOfAddress().get("code");
  const linked = code === undefined ? undefined : await unpack(code);
  if (linked) {
    const samples = [...site.tour, ...site.examples].map((program) => ({ program }));
    const known = [...saved, ...(given ? [given] : []), ...samples].find(({ program }) => isSame(program, linked));
    if (known === undefined) tell("This program came with the link. Your own are in the menu, and stay as they are.");
    return known ?? { program: linked, origin: FROM_LINK };
  }
  if (code !== undefined) tell("The program in this link is damaged or too large. The link may have been cut short.");
  if (given) return saved.find(({ origin }) => origin === given.origin) ?? given;
  return saved.find(({ origin }) => origin !== FROM_LINK) ?? saved.at(0) ?? { program: site.tour[0] };
}

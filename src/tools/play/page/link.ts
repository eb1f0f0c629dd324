/** A program as a part of an address: its JSON, deflated, in base64url. */
import { base64Of } from "../../../javascript/base64.js";
import { MAX_PROGRAM, type Program, sizeOf, type TextFile } from "../model.js";

/** JSON spends at most six bytes on a character. */
const MAX_JSON_BYTES = 8 * MAX_PROGRAM;
const MAX_FILES = 500;

export async function pack(program: Program): Promise<string> {
  const stream = new Blob([JSON.stringify(program)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  return base64Of(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Nothing if the text is damaged, or unpacks to more than a program may hold. */
export async function unpack(text: string): Promise<Program | undefined> {
  try {
    const bytes = Uint8Array.from(atob(text.replaceAll("-", "+").replaceAll("_", "/")), (each) => each.charCodeAt(0));
    let size = 0;
    const limit = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, next) {
        size += chunk.length;
        if (size > MAX_JSON_BYTES) next.error();
        else next.enqueue(chunk);
      },
    });
    const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(limit);
    return programIn(await new Response(stream).json());
  } catch {
    return undefined;
  }
}

/** Checks what has come from a link or from storage. */
export function programIn(value: unknown): Program | undefined {
  const { name, entry, files, input, args } = (value ?? {}) as Record<keyof Program, unknown>;
  if (typeof name !== "string" || typeof entry !== "string" || typeof input !== "string" || typeof args !== "string") {
    return undefined;
  }
  if (!Array.isArray(files) || files.length === 0 || files.length > MAX_FILES || !files.every(isTextFile))
    return undefined;
  const program = { name, entry, files: files.map(({ path, text }) => ({ path, text })), input, args };
  return sizeOf(program) <= MAX_PROGRAM ? program : undefined;
}

function isTextFile(value: unknown): value is TextFile {
  const { path, text } = (value ?? {}) as Record<keyof TextFile, unknown>;
  return typeof path === "string" && typeof text === "string";
}

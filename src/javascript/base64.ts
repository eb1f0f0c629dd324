/** Bytes as text, in Node or a browser. */

/** `String.fromCharCode` takes only so many arguments. */
const CHUNK_BYTES = 8192;

export function base64Of(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
    text += String.fromCharCode(...bytes.subarray(at, at + CHUNK_BYTES));
  return btoa(text);
}

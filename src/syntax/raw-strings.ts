/** What the text between the backticks of a raw string stands for. */

export interface RawString {
  readonly value: string;
  /** The offset in the text of the first line that lacks the closing backtick's indentation. */
  readonly outdented: number | undefined;
}

/** If both backticks are on lines apart from the text, those lines and the closing one's indentation are left out. */
export function readRawString(text: string): RawString {
  const lastBreak = text.lastIndexOf("\n");
  const indent = text.slice(lastBreak + 1);
  if (!text.startsWith("\n") || !isBlank(indent)) return { value: text, outdented: undefined };
  const lines: string[] = [];
  let outdented: number | undefined;
  let offset = 1;
  for (const line of text.slice(1, lastBreak).split("\n")) {
    const isIndented = line.startsWith(indent);
    if (!isIndented && !isBlank(line)) outdented ??= offset;
    lines.push(isIndented ? line.slice(indent.length) : "");
    offset += line.length + 1;
  }
  return { value: lines.join("\n"), outdented };
}

function isBlank(line: string): boolean {
  return !/[^ \t]/.test(line);
}

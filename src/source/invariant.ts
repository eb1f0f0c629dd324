/** Ends an exhaustive switch: a new case that is not handled becomes a type error. */
export function unreachable(value: never): never {
  const node = value as { kind?: string; op?: string } | undefined;
  throw new Error(`unhandled case: ${node?.kind ?? node?.op ?? String(value)}`);
}

/** A value that an earlier step guarantees to be there. */
export function present<T>(value: T | undefined, what: string): T {
  if (value === undefined) throw new Error(`missing ${what}`);
  return value;
}

/** A `Map` or a `WeakMap`. */
type Table<Key, Value> = Pick<Map<Key, Value>, "has" | "get"> & { set(key: Key, value: Value): unknown };

/** Memoisation: the value that a table holds for a key, which is made when it is first wanted. */
export function remembered<Key, Value>(table: Table<Key, Value>, key: Key, make: () => NoInfer<Value>): Value {
  const known = table.get(key);
  if (known !== undefined || table.has(key)) return known as Value;
  const made = make();
  table.set(key, made);
  return made;
}

/** The value that a table holds for a key, which is made when it is first wanted. */
export function remembered<Key, Value>(table: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!table.has(key)) table.set(key, make());
  return table.get(key) as Value;
}

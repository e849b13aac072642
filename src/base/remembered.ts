/** The same function, computed once for each argument. Neither that nor the result may be changed afterwards. */
export function remembered<Key extends object, Value>(compute: (key: Key) => Value): (key: Key) => Value {
  const known = new WeakMap<Key, Value>();
  return (key) => getOrCompute(known, key, compute);
}

/** The map's value for the key, which is computed and stored if there is none. */
export function getOrCompute<Key, Value>(
  known: Pick<Map<Key, Value>, 'has' | 'get'> & { set(key: Key, value: Value): unknown },
  key: Key,
  compute: (key: Key) => Value,
): Value {
  if (!known.has(key)) known.set(key, compute(key));
  return known.get(key) as Value;
}

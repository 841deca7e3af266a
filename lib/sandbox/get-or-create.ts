/** The value under `key`, which `create` makes if there is none yet. Hot paths spell it out, to spare the closure. */
export function getOrCreate<Key, Value>(map: Map<Key, Value>, key: Key, create: () => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, value = create());
  return value;
}

/** A step on the way to a result: each key leads one step further. */
interface Trail<R> {
  result?: R;
  byValue?: Map<unknown, Trail<R>>;
  byObject?: WeakMap<object, Trail<R>>;
}

function follow<R>(trail: Trail<R>, key: unknown): Trail<R> {
  if (typeof key === 'object') trail.byObject ??= new WeakMap();
  else trail.byValue ??= new Map();
  const branches = (typeof key === 'object' ? trail.byObject : trail.byValue) as Map<unknown, Trail<R>>;
  let next = branches.get(key);
  if (next === undefined) {
    next = {};
    branches.set(key, next);
  }
  return next;
}

/**
 * A pure function that works out each of its results once. It is meant for tables on the reference cells, which depend
 * on no mesh, field or run. Calls are told apart by their arguments, or by the keys that `keysOf` makes of them. An
 * object counts by its identity, and its results are forgotten with it.
 */
export function remembered<A extends readonly unknown[], R>(
  make: (...args: A) => R,
  keysOf?: (...args: A) => readonly unknown[],
): (...args: A) => R {
  const start: Trail<R> = {};
  return (...args) => {
    let trail = start;
    for (const key of keysOf?.(...args) ?? args) trail = follow(trail, key);
    trail.result ??= make(...args);
    return trail.result;
  };
}

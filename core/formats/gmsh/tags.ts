/** The position of each tag in a list, or -1; of a tag that is repeated, the last. Tags may be sparse. */
export function indexTags(tags: ArrayLike<number>): (tag: number) => number {
  let largest = 0;
  for (let i = 0; i < tags.length; i++) largest = Math.max(largest, tags[i]);
  if (largest < 8 * tags.length + 1000) {
    const table = new Int32Array(largest + 1).fill(-1);
    for (let i = 0; i < tags.length; i++) table[tags[i]] = i;
    return (tag) => table[tag] ?? -1;
  }
  const order = Int32Array.from(tags, (_, i) => i).sort((a, b) => tags[a] - tags[b] || b - a);
  return (tag) => {
    let low = 0;
    for (let high = order.length - 1; low < high; ) {
      const middle = (low + high) >> 1;
      if (tags[order[middle]] < tag) low = middle + 1;
      else high = middle;
    }
    return tags[order[low]] === tag ? order[low] : -1;
  };
}

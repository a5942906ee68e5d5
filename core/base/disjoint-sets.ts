/** Union-find over the numbers below a count. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(count: number) {
    this.parents = new Int32Array(count);
    for (let i = 0; i < count; i++) this.parents[i] = i;
  }

  /** The member that stands for a number's set. */
  root(member: number): number {
    const { parents } = this;
    let at = member;
    for (; parents[at] !== at; at = parents[at]) parents[at] = parents[parents[at]];
    return at;
  }

  /** Joins the sets of two numbers, under the root of the first. */
  join(first: number, second: number): void {
    this.parents[this.root(second)] = this.root(first);
  }

  /** Numbers the sets from 0, in the order of their least members. */
  label(): { labels: Int32Array; count: number } {
    const labels = new Int32Array(this.parents.length).fill(-1);
    let count = 0;
    for (let i = 0; i < labels.length; i++) {
      const root = this.root(i);
      if (labels[root] < 0) labels[root] = count++;
      labels[i] = labels[root];
    }
    return { labels, count };
  }
}

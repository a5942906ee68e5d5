import type { Mesh, Part } from './mesh.js';
import { BOUNDARY } from './neighbours.js';

function outerSides(neighbours: Int32Array): Int32Array {
  const sides: number[] = [];
  for (let side = neighbours.indexOf(BOUNDARY); side >= 0; side = neighbours.indexOf(BOUNDARY, side + 1))
    sides.push(side);
  return new Int32Array(sides);
}

/** Each inner facet once, and if asked the outer ones too. */
function innerSides(neighbours: Int32Array, withOuter: boolean): Int32Array {
  const wanted = (side: number): boolean => neighbours[side] > side || (withOuter && neighbours[side] === BOUNDARY);
  let count = 0;
  for (let side = 0; side < neighbours.length; side++) if (wanted(side)) count++;
  const sides = new Int32Array(count);
  for (let side = 0, at = 0; at < count; side++) if (wanted(side)) sides[at++] = side;
  return sides;
}

/** A part of a mesh, together with that mesh: something to integrate over or to put a condition on. */
export class Domain implements Part {
  readonly name: string;
  readonly tag: number | undefined;
  readonly dimension: number;

  constructor(
    readonly mesh: Mesh,
    private readonly part: Part,
  ) {
    this.name = part.name;
    this.tag = part.tag;
    this.dimension = part.dimension;
  }

  get members(): Int32Array {
    return this.part.members;
  }

  /** What `Mesh.domain` finds, or undefined. */
  static named(mesh: Mesh, name: string): Domain | undefined {
    const dimension = mesh.dimension - 1;
    const matches = mesh.parts.filter((part) => part.name === name || part.tag?.toString() === name);
    const part = matches.find((match) => match.dimension === dimension) ?? matches[0];
    if (part !== undefined) return new Domain(mesh, part);
    const outer = name === 'boundary' || name === 'outer_sides';
    if (!outer && name !== 'internal_sides' && name !== 'sides') return undefined;
    let found: Int32Array | undefined;
    return new Domain(mesh, {
      name,
      dimension,
      // Integration over the interior sides of simplices never asks for their long list.
      get members() {
        found ??= outer ? outerSides(mesh.neighbours) : innerSides(mesh.neighbours, name === 'sides');
        return found;
      },
    });
  }
}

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

/**
 * Lists its sides on demand, since integration over the interior sides of simplices never asks for them. It is a class
 * because V8 keeps the getter of an object literal in its old generation, and with it the mesh, until a full collection.
 */
class SidesOfMesh implements Part {
  private found: Int32Array | undefined;

  constructor(
    private readonly mesh: Mesh,
    readonly name: string,
    readonly dimension: number,
  ) {}

  get members(): Int32Array {
    const { mesh, name } = this;
    const outer = name === 'boundary' || name === 'outer_sides';
    this.found ??= outer ? outerSides(mesh.neighbours) : innerSides(mesh.neighbours, name === 'sides');
    return this.found;
  }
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
    if (!['boundary', 'outer_sides', 'internal_sides', 'sides'].includes(name)) return undefined;
    return new Domain(mesh, new SidesOfMesh(mesh, name, dimension));
  }
}

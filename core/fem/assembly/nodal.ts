/**
 * All that a job reads from a mesh or a field is a finite element function: the sum over the nodes of a value times a
 * basis function. That holds for the coordinates and for the indicator of a region as it does for a field.
 */

import { lagrangeFamily } from '../../element/lagrange.js';
import { TEST, TRIAL } from '../../formula/graph.js';
import { allocate } from '../../kernels/memory.js';
import type { Mesh } from '../../mesh/mesh.js';
import { DofMap } from '../dof-map.js';
import { Argument } from '../expression.js';
import type { Field } from '../field.js';

export interface Nodal {
  readonly dofMap: DofMap;
  readonly components: number;
  /** Absent for a test or trial function. */
  readonly values?: Float64Array;
  /** `TEST`, `TRIAL`, or 0 for a known function. */
  readonly role: number;
  /** The operand that it stands for, or else the function that makes it of any mesh. */
  readonly origin: Field | Argument | ((mesh: Mesh) => Nodal);
}

export function nodalOf(origin: Field | Argument): Nodal {
  const { dofMap, components } = origin.space;
  return origin instanceof Argument
    ? { dofMap, components, values: undefined, role: origin.role === 'test' ? TEST : TRIAL, origin }
    : { dofMap, components, values: origin.values, role: 0, origin };
}

export function geometryOf(mesh: Mesh): Nodal {
  const { worldDimension: components, geometry } = mesh;
  return { dofMap: DofMap.ofGeometry(mesh), components, values: geometry.coordinates, role: 0, origin: geometryOf };
}

/** A test or trial function of degree 1 in the place of another, on whichever mesh. */
export const hatsFor = (components: number, role: number) =>
  function origin(mesh: Mesh): Nodal {
    return { dofMap: DofMap.ofVertices(mesh), components, values: undefined, role, origin };
  };

/**
 * Regions may overlap, so the cells are sorted into zones, each of which lies wholly inside or outside every region.
 * With the zone as a cell's one node, all regions share one array over the cells, and an indicator is a short table.
 */
function zonesOf(mesh: Mesh): { dofMap: DofMap; indicators: Float64Array[] } {
  const zones = allocate(Int32Array, mesh.cellCount);
  const regionsOf: number[][] = [[]];
  for (const [index, { dimension, members }] of mesh.parts.entries()) {
    if (dimension !== mesh.dimension) continue;
    // The cells that a region takes from a zone become a new one.
    const splits = new Int32Array(regionsOf.length);
    for (let i = 0; i < members.length; i++) {
      const zone = zones[members[i]];
      if (zone >= splits.length) continue;
      splits[zone] ||= regionsOf.push([...regionsOf[zone], index]) - 1;
      zones[members[i]] = splits[zone];
    }
  }
  const indicators = mesh.parts.map(
    ({ dimension }) => new Float64Array(dimension === mesh.dimension ? regionsOf.length : 0),
  );
  for (const [zone, regions] of regionsOf.entries()) for (const index of regions) indicators[index][zone] = 1;
  const cellNodes = mesh.blocks.map((_, block) => zones.subarray(mesh.blockStarts[block], mesh.blockStarts[block + 1]));
  return { dofMap: new DofMap(mesh, lagrangeFamily(0), { nodeCount: regionsOf.length, cellNodes }), indicators };
}

/** 1 in the region that is part number `index`, and 0 elsewhere, on whichever mesh. */
export const indicatorOf = (index: number) =>
  function origin(mesh: Mesh): Nodal {
    if (mesh.parts[index]?.dimension !== mesh.dimension) throw new Error(`part ${index} of ${mesh.name} is no region`);
    const { dofMap, indicators } = mesh.derived(zonesOf);
    return { dofMap, components: 1, values: indicators[index], role: 0, origin };
  };

// Draws the cells and sides of 1D and 2D meshes, with a fast way for plain triangles.
import { CELLS } from '../../element/cells.js';
import { BOUNDARY } from '../../mesh/neighbours.js';
import { CORNERS } from '../geometry/simplices.js';
import { minus, plus } from '../geometry/vectors.js';
import type { CellDrawer } from './cell-drawer.js';
import type { Surface } from './layer.js';
import { LayerBuilder } from './layer-builder.js';
import type { Sampler } from './sampler.js';
import { SHORTEST, TOLERANCE } from './tessellate.js';

/** With more cells than this, those smaller than a pixel are drawn as one square per pixel. */
const CROWDED = 3_000_000;

/** The layer that a cell is drawn in, or undefined to leave it out. */
export type LayerOf = (cell: number) => LayerBuilder | undefined;

/** Position and level of every vertex that a block of triangles uses, from the first cell that has it. */
function placeVertices(sampler: Sampler, block: number): Float64Array {
  const { mesh, quantity, out } = sampler;
  const { vertices } = mesh.blocks[block];
  const nodes = quantity?.field.space.cellNodes[block] ?? vertices;
  const size = quantity?.field.space.element(block).size ?? 3;
  const table = new Float64Array(4 * mesh.vertexCount);
  const done = new Uint8Array(mesh.vertexCount);
  for (let at = 0, first = 0; at < vertices.length; at += 3, first += size) {
    for (let i = 0; i < 3; i++) {
      const vertex = vertices[at + i];
      if (done[vertex]) continue;
      done[vertex] = 1;
      sampler.atVertex(vertex, nodes[first + Math.min(i, size - 1)]);
      for (let c = 0; c < 4; c++) table[4 * vertex + c] = out[c];
    }
  }
  return table;
}

function square(layer: LayerBuilder, cell: number, x: number, y: number, level: number): void {
  const first = layer.vertex(x - 0.25, y - 0.25, 0, level);
  layer.vertex(x + 1.25, y - 0.25, 0, level);
  layer.vertex(x + 1.25, y + 1.25, 0, level);
  layer.vertex(x - 0.25, y + 1.25, 0, level);
  layer.add(cell, first, first + 1, first + 2);
  layer.add(cell, first, first + 2, first + 3);
}

/** Triangles that need no subdivision share their vertices, if the field is continuous; the drawer draws the rest. */
function drawTriangles(drawer: CellDrawer, block: number, layer: LayerBuilder): void {
  const { sampler, pieces } = drawer.tessellator;
  const { mesh, window, quantity, placement } = sampler;
  const { vertices } = mesh.blocks[block];
  const count = vertices.length / 3;
  const table = placeVertices(sampler, block);
  const numbers = new Int32Array(mesh.vertexCount).fill(-1);
  const continuous = quantity?.field.space.continuous ?? true;
  const cellwise = quantity !== undefined && quantity.field.space.degree === 0;
  const exact = pieces === 1 || (sampler.straight && sampler.linear);
  const reach = window.reach(0);
  const side = 2 * Math.ceil(reach);
  const taken = placement.kind === 'plane' && count > CROWDED ? new Uint8Array(side * side) : undefined;
  const measured = !exact || window.culls || taken !== undefined;
  if (!measured) layer.reserve(continuous ? mesh.vertexCount : 3 * count, count);
  if (taken !== undefined) drawer.tessellator.approximate = true;
  const number = (vertex: number): number => {
    if (numbers[vertex] < 0) {
      numbers[vertex] = layer.vertex(
        table[4 * vertex],
        table[4 * vertex + 1],
        table[4 * vertex + 2],
        table[4 * vertex + 3],
      );
    }
    return numbers[vertex];
  };
  const unshared = (at: number, level: number): number => layer.vertex(table[at], table[at + 1], table[at + 2], level);
  const whole = [0, 1, 2];
  for (let at = 0, cell = mesh.blockStarts[block]; at < vertices.length; at += 3, cell++) {
    const a = 4 * vertices[at];
    const b = 4 * vertices[at + 1];
    const c = 4 * vertices[at + 2];
    const own = cellwise
      ? (sampler.scale?.level(quantity.atNode(cell)) ?? 0)
      : table[a + 3] + table[b + 3] + table[c + 3];
    let direct = (continuous || cellwise) && !Number.isNaN(own);
    if (measured) {
      let size = 0;
      for (let i = 0; i < 3; i++) {
        size = Math.max(size, Math.abs(table[a + i] - table[b + i]), Math.abs(table[a + i] - table[c + i]));
      }
      const distance = Math.max(Math.abs(table[a]), Math.abs(table[a + 1]));
      if (window.culls && placement.kind === 'plane' && distance > reach + 2 * size) continue;
      if (taken !== undefined && size < 1 && distance < reach && !Number.isNaN(own)) {
        const [x, y] = [Math.floor(table[a]), Math.floor(table[a + 1])];
        const pixel = (y + side / 2) * side + x + side / 2;
        if (taken[pixel] === 0) square(layer, cell, x, y, cellwise ? own : own / 3);
        taken[pixel] = 1;
        continue;
      }
      const near = !window.culls || Math.max(distance, Math.abs(table[a + 2])) + size < 2 * reach;
      direct &&= near && (exact || (size < SHORTEST && pieces === null));
    }
    if (!direct) drawer.draw(layer, cell, whole);
    else if (cellwise) layer.add(cell, unshared(a, own), unshared(b, own), unshared(c, own));
    else layer.add(cell, number(a / 4), number(b / 4), number(c / 4));
  }
}

/** The cells of a 1D or 2D mesh: all in one layer, or each in its own. */
export function drawCells(drawer: CellDrawer, layers: LayerBuilder | LayerOf): void {
  const { sampler } = drawer.tessellator;
  const { mesh } = drawer;
  const { kind, height } = sampler.placement;
  const unshaded = kind === 'plane' || (sampler.straight && height?.ground === undefined);
  const byVertex =
    unshaded && drawer.clip === undefined && (kind === 'plane' || sampler.quantity?.field.space.continuous !== false);
  const moved = sampler.placement.displacement !== 0 && sampler.quantity?.field.space.continuous === false;
  for (const [b, block] of mesh.blocks.entries()) {
    if (block.kind === 'triangle' && typeof layers !== 'function' && byVertex && !moved) {
      drawTriangles(drawer, b, layers);
      continue;
    }
    const whole = CELLS[block.kind].vertices.map((_, local) => local);
    for (let cell = mesh.blockStarts[b]; cell < mesh.blockStarts[b + 1]; cell++) {
      const layer = typeof layers === 'function' ? layers(cell) : layers;
      if (layer !== undefined) drawer.draw(layer, cell, whole);
    }
  }
}

/** The sides of a 2D mesh's kept cells: those on the rim in `outline`, the others, if wanted, in `inner`. */
export function drawSides(
  drawer: CellDrawer,
  kept: Uint8Array | undefined,
  outline: LayerBuilder,
  inner?: LayerBuilder,
): void {
  const { mesh } = drawer;
  const { sampler } = drawer.tessellator;
  const { placement, quantity } = sampler;
  const { neighbours } = sampler.geometry;
  const stride = mesh.sideStride;
  // Where a jump lifts or moves the cells apart, each has edges of its own.
  const torn =
    quantity?.field.space.continuous === false && (placement.height !== undefined || placement.displacement !== 0);
  const plain =
    sampler.straight &&
    !torn &&
    !sampler.window.culls &&
    drawer.clip === undefined &&
    placement.height?.ground === undefined;
  const table = plain && inner !== undefined ? placeVertices(sampler, 0) : undefined;
  for (let at = 0; table !== undefined && at < table.length; at += 4)
    inner?.vertex(table[at], table[at + 1], table[at + 2], 0);
  for (const [b, { kind, vertices }] of mesh.blocks.entries()) {
    const { facets } = CELLS[kind];
    for (let cell = mesh.blockStarts[b]; cell < mesh.blockStarts[b + 1]; cell++) {
      if (kept?.[cell] === 0) continue;
      for (let f = 0, side = cell * stride; f < facets.length; f++, side++) {
        const other = neighbours[side];
        if (other === BOUNDARY || kept?.[Math.floor(other / stride)] === 0) drawer.draw(outline, cell, facets[f]);
        else if (inner === undefined || (other < side && !torn)) continue;
        else if (table === undefined) drawer.draw(inner, cell, facets[f]);
        else inner.add(cell, vertices[3 * cell + facets[f][0]], vertices[3 * cell + facets[f][1]]);
      }
    }
  }
}

/** The risers between the steps of an elevated piecewise constant, each in the colour of the step above it. */
export function stepWalls(sampler: Sampler): Surface {
  const { mesh, quantity, out, window } = sampler;
  const layer = new LayerBuilder(3);
  const { neighbours } = sampler.geometry;
  const pieces = mesh.geometry.order > 1 ? 16 : 1;
  const { perLevel = 0, perValue = 0 } = sampler.placement.height ?? {};
  const rise = (value: number): number => perLevel * (sampler.scale?.level(value) ?? 0) + perValue * value;
  for (let side = 0; side < neighbours.length && quantity !== undefined; side++) {
    if (neighbours[side] < 0) continue;
    const cell = Math.floor(side / mesh.sideStride);
    const drop =
      (rise(quantity.atNode(cell)) - rise(quantity.atNode(Math.floor(neighbours[side] / mesh.sideStride)))) /
      window.unit;
    if (!(drop > TOLERANCE)) continue;
    const { kind, facets } = mesh.referenceCell(cell);
    const [a, b] = facets[side % mesh.sideStride].map((local) => CORNERS[kind][local]);
    sampler.load(cell);
    for (let i = 0; i <= pieces; i++) {
      sampler.at(...plus(a, minus(b, a), i / pieces));
      const top = layer.vertex(out[0], out[1], out[2], out[3]);
      layer.vertex(out[0], out[1], out[2] - drop, out[3]);
      for (const first of i > 0 ? [top - 2, top - 1] : []) layer.add(cell, first, first + 1, first + 2);
    }
  }
  return layer.surface();
}

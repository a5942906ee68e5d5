// Draws the faces and edges of a solid's skin.
import type { Skin } from '../geometry/skin.js';
import type { CellDrawer } from './cell-drawer.js';
import type { LayerBuilder } from './layer-builder.js';

export function drawSide(drawer: CellDrawer, layer: LayerBuilder, side: number): void {
  const cell = Math.floor(side / drawer.mesh.sideStride);
  drawer.draw(layer, cell, drawer.mesh.referenceCell(cell).facets[side % drawer.mesh.sideStride]);
}

export function drawSkinEdges(
  drawer: CellDrawer,
  { edges }: Skin,
  creases: LayerBuilder | undefined,
  others?: LayerBuilder,
): void {
  for (const { cell, locals, crease } of edges) {
    const layer = crease ? creases : others;
    if (layer !== undefined) drawer.draw(layer, cell, locals);
  }
}

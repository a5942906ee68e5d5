// The arrays of triangles and segments that a Scene is made of, and the colour bands that their levels fall in.

/** Red, green and blue from 0 to 255. */
export type Rgb = readonly [number, number, number];

/** A colour of its own, or a role that the theme gives a colour. Paper is never shaded. */
export type Paint = Rgb | 'ink' | 'paper' | 'faint' | 'neutral' | 'missing' | 'accent' | 'graph';

/** What surfaces and lines have in common. */
export interface Layer {
  /** Three numbers per vertex, relative to `Scene.origin` and in units of `Scene.unit`. */
  readonly positions: Float32Array;
  /** Per vertex, the place of its value on the colour scale: 0 and 1 are the ends. */
  readonly levels?: Float32Array;
  /** Where it is absent, `levels` give the colour. */
  readonly paint?: Paint;
  /** The element that each triangle or segment lies in. Layers without it cannot be picked. */
  readonly cells?: Int32Array;
  /** The index in `Scene.parts` of the boundary or region that this layer shows. */
  readonly part?: number;
}

export interface Surface extends Layer {
  readonly triangles: Uint32Array;
  /**
   * Triangles without area, where a vertex lies on another triangle's edge. A graphics card rounds vertices to a
   * grid and would leave pinholes there; other back ends ignore them.
   */
  readonly seams: Uint32Array;
  /** Per vertex, on the side from which triangles run anticlockwise. Without them each triangle is lit as a plane. */
  readonly normals?: Float32Array;
}

export interface Lines extends Layer {
  readonly segments: Uint32Array;
  /** In pixels of a picture of ordinary size. */
  readonly width: number;
  readonly opacity: number;
}

/** A level this far below a stop counts as on it, so that rounding does not speckle a plateau. */
export const LEVEL_SLACK = 2e-6;

/** The band of a level; levels beyond the scale get the band at that end. */
export function bandOf({ stops }: { readonly stops: readonly number[] }, level: number): number {
  let low = 0;
  let high = stops.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (level + LEVEL_SLACK >= stops[middle]) low = middle;
    else high = middle;
  }
  return low;
}

// Everything that a user can choose about a picture, with its defaults.

export type Vec3 = readonly [number, number, number];

/** In CSS pixels in a window, in pixels in a bitmap. */
export interface Size {
  readonly width: number;
  readonly height: number;
}

export const COLOUR_MAPS = ['viridis', 'inferno', 'plasma', 'cividis', 'coolwarm', 'turbo', 'gray'] as const;
export type ColourMap = (typeof COLOUR_MAPS)[number];

export const BITMAP_FORMATS = ['png', 'jpg', 'gif', 'tif', 'ppm', 'bmp'] as const;
export const VECTOR_FORMATS = ['pdf', 'eps', 'ps', 'svg'] as const;
export const IMAGE_FORMATS = [...BITMAP_FORMATS, ...VECTOR_FORMATS] as const;
export type ImageFormat = (typeof IMAGE_FORMATS)[number];

export type Theme = 'light' | 'dark';

/** A parallel projection. It does not depend on the size of the picture, so views of one mesh can share it. */
export interface Camera {
  /** The point in the middle of the picture; null for the middle of the subject. */
  readonly centre: Vec3 | null;
  /** 1 fits the whole subject. */
  readonly zoom: number;
  /** Degrees round the z axis, from looking along +y. Flat pictures ignore both angles. */
  readonly azimuth: number;
  /** Degrees above the xy plane. */
  readonly tilt: number;
}

/** Everything that decides a picture. Plain data that survives JSON; null means "choose for me". */
export interface ViewOptions {
  readonly colourMap: ColourMap;
  /** Black lines on white paper, whatever the colour map. */
  readonly blackAndWhite: boolean;
  /** The ends of the colour scale, and of the value axis of a curve or an elevation. */
  readonly min: number | null;
  readonly max: number | null;
  /** Take the ends that are null from the visible window instead of the whole field. */
  readonly visibleRange: boolean;
  readonly logScale: boolean;
  /** Colour the surface; otherwise only isolines are drawn. */
  readonly fill: boolean;
  /** Continuous colours instead of one per interval. */
  readonly smooth: boolean;
  /** Draw isolines over the filled surface. */
  readonly isolines: boolean;
  /** The number of intervals between isolines. */
  readonly intervals: number;
  /** How many of them lie below zero; 0 spaces all evenly. */
  readonly negativeIntervals: number;
  /** Multiplies the drawn values, and with them heights, displacements and arrows. */
  readonly scale: number;
  /** Multiplies heights, displacements and arrows in place of `scale`, and leaves the values alone. */
  readonly stretch: number | null;
  /** A displacement is drawn exactly so many times its size, whatever the other options say. */
  readonly exaggeration: number | null;
  /** The longest vector of a series, before `scale`. Deformations that are sized for it share a factor and a frame. */
  readonly longest: number | null;
  /** Heights and displacements in the mesh's units. Otherwise they are sized to suit the picture, then scaled. */
  readonly trueScale: boolean;
  /** Show the values on a 2D mesh as heights. */
  readonly elevation: boolean;
  /** The file of a field that is added to the heights of an elevation. `buildScene` is given the field itself. */
  readonly topography: string | null;
  /** `0`, `1`, ... of a vector or `00`, `01`, ... of a tensor; null for the norm. */
  readonly component: string | null;
  /** Draw only this part of the mesh. */
  readonly domain: string | null;
  /** How a vector field is shown while no component is chosen. Colour is always its norm. */
  readonly vectors: 'deformation' | 'arrows' | 'norm';
  /**
   * `slice` shows the plane alone (a curve, on a 2D mesh), `clip` also what lies behind it (against the normal), and
   * `cells` the whole cells behind it.
   */
  readonly cut: 'none' | 'slice' | 'clip' | 'cells';
  /** Null is (0.5, 0.5, 0.5) if that plane meets the mesh, else the mesh's middle. */
  readonly origin: Vec3 | null;
  readonly normal: Vec3;
  /** An isosurface, or on a 2D mesh one stressed isoline. */
  readonly iso: boolean;
  /** Null is the middle of the range. */
  readonly isoValue: number | null;
  readonly volume: boolean;
  /** A red-blue anaglyph. */
  readonly stereo: boolean;
  /** Draw the edges of the cells. Null: on a bare mesh, a deformation and with `cut: 'cells'`. */
  readonly edges: boolean | null;
  /** Pieces per cell edge; null subdivides until the error is below a pixel. */
  readonly subdivide: number | null;
  /** Title, legend and axes. */
  readonly labels: boolean;
  /** Stands above the picture. */
  readonly title: string | null;
  /** Names the values, above the legend or beside a curve's axis. */
  readonly label: string | null;
  readonly theme: Theme;
  readonly camera: Camera;
}

export const DEFAULT_CAMERA: Camera = { centre: null, zoom: 1, azimuth: 35, tilt: 25 };

export const DEFAULT_VIEW: ViewOptions = {
  colourMap: 'viridis',
  blackAndWhite: false,
  min: null,
  max: null,
  visibleRange: false,
  logScale: false,
  fill: true,
  smooth: false,
  isolines: false,
  intervals: 15,
  negativeIntervals: 0,
  scale: 1,
  stretch: null,
  exaggeration: null,
  longest: null,
  trueScale: false,
  elevation: false,
  topography: null,
  component: null,
  domain: null,
  vectors: 'deformation',
  cut: 'none',
  origin: null,
  normal: [1, 0, 0],
  iso: false,
  isoValue: null,
  volume: false,
  stereo: false,
  edges: null,
  subdivide: null,
  labels: true,
  title: null,
  label: null,
  theme: 'light',
  camera: DEFAULT_CAMERA,
};

export const DEFAULT_SIZE: Size = { width: 1024, height: 768 };

/** Whether the colours follow the part in view. */
export const fitsZoom = ({ visibleRange, camera }: ViewOptions): boolean => visibleRange && camera.zoom > 1;

import type { Field } from '../core/fem/field.js';
import type { Mesh } from '../core/mesh/mesh.js';
import {
  coarseDisc,
  cornerFunction,
  fieldOf,
  gradedCorner,
  gridMesh,
  warped,
  withBoundaries,
} from '../tests/support/shapes.js';

const { sin, cos, exp, hypot, PI } = Math;

export interface GalleryView {
  readonly name: string;
  readonly caption: string;
  readonly subject: () => Field | Mesh;
  /** As typed after `residua field FILE`. */
  readonly flags: string;
}

function hills(x: number, y: number): number {
  return (
    exp(-28 * ((x - 0.33) ** 2 + (y - 0.62) ** 2)) - 0.7 * exp(-35 * ((x - 0.68) ** 2 + (y - 0.35) ** 2)) + 0.25 * x * y
  );
}

function blobs(x: number, y: number, z: number): number {
  const blob = (a: number, b: number, c: number): number => exp(-22 * ((x - a) ** 2 + (y - b) ** 2 + (z - c) ** 2));
  return blob(0.32, 0.4, 0.35) + 0.85 * blob(0.68, 0.55, 0.66) + 0.6 * blob(0.72, 0.3, 0.28);
}

const waves = (x: number, y: number, z: number): number => sin(4 * x + 1) * cos(3 * y) + z * z;
const landscape = (): Field => fieldOf(gridMesh('triangle', 10), 'P3', hills);
const cloud = (): Field => fieldOf(gridMesh('tetrahedron', 8), 'P3', blobs);
const notched = (): Mesh => gridMesh('tetrahedron', 6, (x, y, z) => x < 0.5 || y > 0.5 || z < 0.5);
const ring = (x: number, y: number): number[] => [(1 + y) * cos(1.5 * PI * (1 - x)), (1 + y) * sin(1.5 * PI * (1 - x))];
const ends = (x: number): string => (x < 1e-9 ? 'inlet' : x > 1 - 1e-9 ? 'outlet' : '');

function torus(): Mesh {
  const tube = (u: number, v: number): number[] => [
    (2 + 0.8 * cos(v)) * cos(u),
    (2 + 0.8 * cos(v)) * sin(u),
    0.8 * sin(v),
  ];
  return warped(gridMesh('quadrangle', 8), 3, (x, y) => tube(1.6 * PI * x - 0.1, 2 * PI * y));
}

function beam(): Field {
  const mesh = warped(
    gridMesh('hexahedron', 10, (_, y, z) => y < 0.2 && z < 0.2),
    1,
    (x, y, z) => [10 * x, 8 * y, 6 * z],
  );
  return fieldOf(
    mesh,
    'P2',
    (x, _, z) => [1e-6 * (z - 0.6) * x * (20 - x), 0, (-1e-6 * x * x * (30 - x)) / 3],
    'vector',
  );
}

function eddies(x: number, y: number): number[] {
  return [sin(PI * x) * cos(PI * y) * (1 + x), -cos(PI * x) * sin(PI * y) * (1 + x)];
}

export const GALLERY: readonly GalleryView[] = [
  { name: 'bands', caption: 'Filled isolines of a P3 field', subject: landscape, flags: '' },
  { name: 'isolines', caption: 'Isolines alone', subject: landscape, flags: '-nofill -n-iso 20' },
  { name: 'black-and-white', caption: 'For print without colour', subject: landscape, flags: '-bw' },
  {
    name: 'diverging',
    caption: 'Bands that meet at zero',
    subject: landscape,
    flags: '-colormap coolwarm -isolines -n-iso 16 -n-iso-negative 8',
  },
  { name: 'elevation', caption: 'Values as heights', subject: landscape, flags: '-elevation' },
  { name: 'anaglyph', caption: 'For red-blue glasses', subject: landscape, flags: '-elevation -stereo -gray -edges' },
  {
    name: 'circle',
    caption: 'x² + y² on two P2 triangles: its levels are circles',
    subject: () => fieldOf(gridMesh('triangle', 1), 'P2', (x, y) => x * x + y * y),
    flags: '-iso 0.09 -edges',
  },
  {
    name: 'disc',
    caption: 'Four curved cells',
    subject: () => fieldOf(coarseDisc(3), 'P2', (x, y) => x * y + x / 2),
    flags: '-edges',
  },
  {
    name: 'cellwise',
    caption: 'A P0 field on a logarithmic scale',
    subject: () =>
      fieldOf(gradedCorner(7), 'P0', (x, y) => 1e-2 * hypot(x, y) ** 2 * (1.3 + sin(9 * Math.atan2(y, x)))),
    flags: '-log -edges -colormap inferno',
  },
  {
    name: 'corner',
    caption: 'A corner 40 halvings deep',
    subject: () => fieldOf(gradedCorner(46), 'P2', cornerFunction),
    flags: '-zoom 1e12 -visible-range -edges',
  },
  {
    name: 'curve',
    caption: 'A 1D field',
    subject: () => fieldOf(gridMesh('edge', 12), 'P4', (x) => exp(-3 * x) * sin(22 * x)),
    flags: '',
  },
  { name: 'profile', caption: 'A cut through a 2D field', subject: landscape, flags: '-cut -normal 1 1' },
  {
    name: 'arrows',
    caption: 'A vector field as arrows',
    subject: () =>
      fieldOf(
        warped(gridMesh('quadrangle', 8), 1, (x, y) => [2 * x, 1.3 * y]),
        'P2',
        (x, y) => eddies(x, y / 1.3),
        'vector',
      ),
    flags: '-velocity',
  },
  { name: 'deformation', caption: 'A vector field as a deformation', subject: beam, flags: '' },
  { name: 'skin', caption: 'The surface of a 3D field', subject: () => fieldOf(notched(), 'P2', waves), flags: '' },
  { name: 'cut', caption: 'A plane through it', subject: cloud, flags: '-cut -normal 0.3 -1 0.3 -origin 0.5 0.45 0.5' },
  {
    name: 'clip',
    caption: 'What lies behind the plane',
    subject: cloud,
    flags: '-clip -normal 0.3 -1 0.3 -origin 0.5 0.45 0.5',
  },
  { name: 'cells', caption: 'The whole cells behind it', subject: cloud, flags: '-clip-cells -normal 0.3 -1 0.3' },
  {
    name: 'isosurface',
    caption: 'An isosurface, with a cut',
    subject: cloud,
    flags: '-iso 0.35 -cut -normal 0 0 1 -origin 0.5 0.5 0.3',
  },
  { name: 'volume', caption: 'A translucent volume', subject: cloud, flags: '-volume -colormap inferno -theme dark' },
  {
    name: 'arrows-3d',
    caption: 'Arrows in space',
    subject: () =>
      fieldOf(gridMesh('prism', 3), 'P2', (x, y, z) => [(0.5 - y) * (0.5 + z), (x - 0.5) * (0.5 + z), 0.15], 'vector'),
    flags: '-velocity',
  },
  {
    name: 'surface',
    caption: 'A curved surface',
    subject: () => fieldOf(torus(), 'P3', (x, y, z) => sin(x) * y + 2 * z),
    flags: '-edges',
  },
  {
    name: 'mesh',
    caption: 'A mesh with named boundaries',
    subject: () =>
      warped(
        withBoundaries(
          gridMesh('triangle', 12, (_, y) => y < 0.25),
          (x, y) => ends(x) || (y < 0.1 ? 'inner wall' : 'outer wall'),
        ),
        2,
        (x, y) => ring(x, 4 * y),
      ),
    flags: '',
  },
  {
    name: 'mesh-3d',
    caption: 'The same in 3D',
    subject: () => withBoundaries(notched(), (x, _, z) => ends(x) || (z > 1 - 1e-9 ? 'lid' : 'wall')),
    flags: '',
  },
];

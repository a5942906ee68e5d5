// Whether a vector field can be shown as arrows or as a deformation.
import type { Valued } from '../../fem/space.js';
import type { ViewOptions } from '../options.js';

/** As much of a field as decides how it is shown, which a window knows without the values. */
export interface FieldShape {
  readonly valued: Valued;
  readonly components: number;
  readonly dimension: number;
  readonly worldDimension: number;
}

/** How a field is shown as a vector, where that can be done. */
export function styleOf(shape: FieldShape, options: ViewOptions): ViewOptions['vectors'] {
  const { valued, components, dimension, worldDimension } = shape;
  const spatial = valued === 'vector' && components === worldDimension && components > 1;
  const otherwise =
    worldDimension === 2
      ? options.elevation || (options.cut === 'slice' && dimension === 2)
      : options.volume && dimension === 3;
  return spatial && options.component === null && !otherwise ? options.vectors : 'norm';
}

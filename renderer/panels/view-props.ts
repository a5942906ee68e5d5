// What the sections of the View panel are given.
import type { Contents, FieldInfo } from '../../core/protocol/subject.js';
import type { ViewOptions } from '../../core/view/options.js';
import type { ColourScale } from '../../core/view/scene/scene.js';
import { brief, within } from '../format.js';
import type { Tab } from '../state/store.js';
import type { Drawn } from '../state/view.js';

/** What each section of the View panel is given. */
export interface Props {
  readonly tab: Tab;
  readonly quantity: string;
  readonly view: ViewOptions;
  readonly contents: Contents;
  readonly field?: FieldInfo;
  readonly drawn?: Drawn;
  change(changes: Partial<ViewOptions>): void;
}

/** The `value` and `onChange` of a control for one option. */
export function bind<K extends keyof ViewOptions>({ view, change }: Props, key: K) {
  return { value: view[key], onChange: (value: ViewOptions[K] | null) => change({ [key]: value }) };
}

/** A value with the digits that the legend gives it. */
export function onScale({ min, max, log }: ColourScale, value: number): string {
  if (min === max) return brief(value, 8);
  const span = log ? Math.min(value, max - min) : max - min;
  return Math.abs(value) < 1e-9 * span ? '0' : within(value, span);
}

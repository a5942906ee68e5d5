// What the panel's sections share.
import { createContext, useContext } from 'react';
import type { ProblemKind } from '../../core/physics/classes.js';
import type { Physics } from '../../core/physics/physics.js';
import type { Edits, Values } from '../../core/problem/values.js';
import type { Fault } from '../../core/protocol/problem-check.js';
import type { Contents } from '../../core/protocol/subject.js';
import type { Typing } from '../state/editing.js';

/** What every field of the problem panel works on. */
export interface PanelForm {
  readonly values: Values;
  readonly physics: Physics<ProblemKind>;
  readonly mesh?: Contents;
  /** The latest fault, if it lies in the text as it is now. */
  readonly fault?: Fault;
  /** The key whose value is being typed, and so may be only half there. */
  readonly typingIn?: string;
  set(edits: Edits, typing?: Typing): void;
  endTyping(key: string): void;
  changeClass(kind: ProblemKind): void;
  /** Counts the fields that show a fault, so that the panel repeats none and misses none. */
  countMarked(change: (count: number) => number): void;
}

export const FormContext = createContext<PanelForm>(undefined as never);
export const useForm = (): PanelForm => useContext(FormContext);

/** Checks of the meshes, marks and options that a program passes in. */
import {
  type ArgumentCheck,
  aFunction,
  isArrayLike,
  listOf,
  misuse,
  must,
  objectWith,
  optional,
  optionsWith,
} from '../base/arguments.js';
import { Mesh } from './mesh.js';

export const aMesh = must('a Mesh', (value) => value instanceof Mesh, 'take it from readMesh or forest.mesh');

export const aDomainName = must('the name or number of a domain', (value) => /string|number/.test(typeof value));

export const forestOptions = optionsWith({
  warn: aFunction,
  project: listOf(objectWith({ onto: aFunction, parts: optional(listOf(aDomainName)) }, 'a projection')),
});

export const cellMarks: ArgumentCheck = (marks, what) => {
  if (marks instanceof Int8Array) return;
  if (!isArrayLike(marks)) throw misuse(what, 'an Int8Array', marks, 'give one for each cell');
  const wrong = Array.prototype.findIndex.call(marks, (mark) => Number.isNaN(mark) || typeof mark === 'object');
  if (wrong >= 0 && marks[wrong] !== null) throw misuse(`item ${wrong} of ${what}`, 'a whole number', marks[wrong]);
};

import { distance } from 'fastest-levenshtein';

const MOST_EDITS = 3;

const wordsOf = (name: string): string[] => name.toLowerCase().split(/[\s_]+|->/);
const sorted = (text: string): string => [...text].sort().join('');

/** Two letters in each other's place are one slip. */
function edits(a: string, b: string): number {
  const count = distance(a, b);
  return count === 2 && sorted(a) === sorted(b) ? 1 : count;
}

/** The slips that turn a candidate into the word, or Infinity if they are too many to be slips. */
function remoteness(word: string, candidate: string): number {
  const [given, known] = [wordsOf(word), wordsOf(candidate)];
  // A long prefix in common, such as adapt->, makes the rest no more alike.
  while (given.length > 1 && known.length > 1 && given[0] === known[0]) {
    given.shift();
    known.shift();
  }
  const [a, b] = [given.join(''), known.join('')];
  const count = edits(a, b);
  if (count < word.length && count <= Math.min(MOST_EDITS, Math.max(1, Math.round(a.length / 3.5)))) return count;
  const lacksSection = candidate.includes('->') && wordsOf(candidate.replace(/^.*?->/, '')).join('') === a;
  return lacksSection ? MOST_EDITS : Number.POSITIVE_INFINITY;
}

/** `; did you mean "..."?` for the candidate that a misspelt word most resembles, or nothing when none is close. */
export function didYouMean(word: string, candidates: readonly string[]): string {
  let best = '';
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const slips = remoteness(word.slice(0, 200).trim(), candidate);
    if (slips < least) [best, least] = [candidate, slips];
  }
  return best === '' ? '' : `; did you mean "${best}"?`;
}

import { distance } from 'fastest-levenshtein';

/** `; did you mean "..."?` for the candidate that a misspelt word most resembles, or nothing when none is close. */
export function didYouMean(word: string, candidates: readonly string[], farthest = Math.ceil(word.length / 3)): string {
  let best = '';
  let least = farthest + 1;
  for (const candidate of candidates) {
    const edits = distance(word.slice(0, 200).toLowerCase(), candidate.toLowerCase());
    if (edits < least) [best, least] = [candidate, edits];
  }
  return best === '' ? '' : `; did you mean "${best}"?`;
}

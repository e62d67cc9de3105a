import { distance } from 'fastest-levenshtein';

const SHOWN = 3;
const LONGEST_COMPARED = 100;

/** `; did you mean "a" or "b"?`, to end a message about an unknown name. Empty if nothing is close. */
export function didYouMean(text: string, candidates: Iterable<string>): string {
  const wanted = text.slice(0, LONGEST_COMPARED).toLowerCase();
  const ranked = [...new Set(candidates)]
    .map((candidate) => {
      const known = candidate.slice(0, LONGEST_COMPARED).toLowerCase();
      const share = distance(wanted, known) / Math.max(wanted.length, known.length, 1);
      // Swapped letters are the likeliest slip, though each swap counts as two edits.
      if (lettersOf(wanted) === lettersOf(known)) return { candidate, share: share / 4 };
      return { candidate, share: known.includes(wanted) ? share / 2 : share };
    })
    .filter(({ share }) => share <= 0.5)
    .sort((a, b) => a.share - b.share);
  const close = ranked.filter(({ share }) => share <= ranked[0]!.share + 0.15);
  const names = close.slice(0, SHOWN).map(({ candidate }) => `"${candidate}"`);
  return names.length > 0 ? `; did you mean ${names.join(' or ')}?` : '';
}

function lettersOf(text: string): string {
  return [...text].sort().join('');
}

export const LIST = new Intl.ListFormat('en-GB');

/** Cuts a list wherever the key changes. Items whose key is null are left out. */
export function spellsOf<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const spells: Item[][] = [];
  let last: unknown = null;
  for (const item of items) {
    const key = keyOf(item);
    if (key !== null && key === last) spells.at(-1)!.push(item);
    else if (key !== null) spells.push([item]);
    last = key;
  }
  return spells;
}

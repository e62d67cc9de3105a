/** Enough that two events never share one by chance. */
export const FINGERPRINT_BYTES = 12;
const WORDS = FINGERPRINT_BYTES / 4;
const FIRST_SLOTS = 1024;
const FULLEST = 0.75;

/**
 * A set of fingerprints, each given as Latin-1 text. A day has millions, so they are kept in one array with linear probing:
 * a `Set` takes three times the memory, and the garbage collector must walk it.
 */
export class Fingerprints {
  size = 0;
  /** A slot is empty if its last word is 0, which no fingerprint's is let be. */
  private words = new Int32Array(WORDS * FIRST_SLOTS);
  private readonly sought = new Int32Array(WORDS);

  has(fingerprint: string): boolean {
    return this.isTaken(this.find(fingerprint));
  }

  add(fingerprint: string): void {
    if (this.size >= FULLEST * this.slots) this.grow();
    const slot = this.find(fingerprint);
    if (this.isTaken(slot)) return;
    this.words.set(this.sought, WORDS * slot);
    this.size++;
  }

  /** Those that were pushed past its slot move back, so that no search stops short of them. */
  delete(fingerprint: string): void {
    const { words } = this;
    let gap = this.find(fingerprint);
    if (!this.isTaken(gap)) return;
    for (let slot = this.wrapped(gap + 1); this.isTaken(slot); slot = this.wrapped(slot + 1)) {
      if (this.wrapped(slot - words[WORDS * slot]!) < this.wrapped(slot - gap)) continue;
      words.copyWithin(WORDS * gap, WORDS * slot, WORDS * (slot + 1));
      gap = slot;
    }
    words.fill(0, WORDS * gap, WORDS * (gap + 1));
    this.size--;
  }

  private get slots(): number {
    return this.words.length / WORDS;
  }

  private wrapped(slot: number): number {
    return slot & (this.slots - 1);
  }

  private isTaken(slot: number): boolean {
    return this.words[WORDS * slot + WORDS - 1] !== 0;
  }

  /** Its slot, or the empty one that it would take. */
  private find(fingerprint: string): number {
    const { sought } = this;
    for (let at = 0; at < FINGERPRINT_BYTES; at++)
      sought[at >> 2] = (sought[at >> 2]! << 8) | fingerprint.charCodeAt(at);
    sought[WORDS - 1] ||= 1;
    return this.slotOf(sought[0]!, sought[1]!, sought[2]!);
  }

  private slotOf(first: number, second: number, third: number): number {
    const { words } = this;
    for (let slot = this.wrapped(first); ; slot = this.wrapped(slot + 1)) {
      const at = WORDS * slot;
      if (!this.isTaken(slot) || (words[at] === first && words[at + 1] === second && words[at + 2] === third))
        return slot;
    }
  }

  private grow(): void {
    const old = this.words;
    const words = (this.words = new Int32Array(2 * old.length));
    for (let at = 0; at < old.length; at += WORDS) {
      if (old[at + WORDS - 1] === 0) continue;
      const to = WORDS * this.slotOf(old[at]!, old[at + 1]!, old[at + 2]!);
      for (let word = 0; word < WORDS; word++) words[to + word] = old[at + word]!;
    }
  }
}

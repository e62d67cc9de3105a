/** After the solution has changed, a move is still not tried again within this many. */
const MOVES = 150;

/** The moves that have been tried. None is tried twice on the same solution. */
export class Tabu {
  private readonly tried = new Map<string, number>();
  private moves = 0;
  private changedAt = 0;

  has(key: string): boolean {
    const tried = this.tried.get(key) ?? -Infinity;
    return tried > this.changedAt || this.moves - tried < MOVES;
  }

  /** False if it may not be tried now. */
  take(key: string): boolean {
    if (this.has(key)) return false;
    this.tried.set(key, ++this.moves);
    return true;
  }

  noteChange(): void {
    this.changedAt = this.moves;
  }

  clear(): void {
    this.tried.clear();
  }
}

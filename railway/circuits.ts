/** Where a track circuit or a berth lies. Places and the track are given by id. */
export interface CircuitSite {
  /** In the direction in which trains normally cross it. They need not be neighbours. */
  readonly from: string;
  readonly to: string;
  /** Of the way from one to the other; 1 on a platform of `to`. */
  readonly fraction: number;
  readonly track?: string;
}

/** By id. One where lines part has a site for each way. */
export type Circuits = Readonly<Record<string, readonly CircuitSite[]>>;

export function sitesOf(circuits: Circuits | undefined, id: string): readonly CircuitSite[] {
  return circuits && Object.hasOwn(circuits, id) ? circuits[id]! : [];
}

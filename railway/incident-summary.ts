import type { Incident } from './incident.ts';

/** Where an incident is. Places, tracks and lines are given by id, and trains as the feed names them. */
export interface Site {
  readonly stations: readonly string[];
  /** In words. For a failed train, it is the section or station at which that was last seen. */
  readonly place: string;
  readonly tracks: readonly string[];
  /** The routes that run there. */
  readonly lines: readonly string[];
  readonly trains: readonly string[];
}

export interface Amendment {
  readonly time: string;
  readonly author: string;
  readonly field: 'cause' | 'excluded' | 'mergedInto';
  readonly from: string;
  readonly to: string;
}

/** One thing that a train or a station showed. Events of older versions have only the text, in its place. */
export interface EvidenceItem {
  readonly train: string | null;
  readonly station: string | null;
  readonly time: string;
  readonly text: string;
}

/** The data of every `incident.*` output. An id may be used again, so it takes `confirmedAt` too to name one. */
export interface IncidentSummary extends Pick<Incident, 'id' | 'kind' | 'cause' | 'note' | 'reference'>, Site {
  readonly state: 'suspected' | 'confirmed' | 'clearing' | 'closed' | 'dismissed';
  readonly declared: boolean;
  readonly start: string;
  readonly expectedEnd: string;
  readonly detectedAt: string;
  readonly confirmedAt: string | null;
  readonly clearedAt: string | null;
  readonly closedAt: string | null;
  readonly regained: boolean | null;
  readonly evidence: readonly EvidenceItem[];
  readonly excluded: boolean;
  readonly mergedInto: { readonly id: string; readonly confirmedAt: string } | null;
  readonly amendments: readonly Amendment[];
}

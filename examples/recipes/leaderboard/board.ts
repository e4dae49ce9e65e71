import { ConcurrentHashMap, ConcurrentSortedSet, codecs } from 'latchless';

/** Each player's score, and the same pairs in order. Scores only rise. */
export interface Board {
  scores: ConcurrentHashMap<string, number>;
  /** Scores are negated, so that the best comes first and ties go by name. */
  ranking: ConcurrentSortedSet<[negatedScore: number, player: string]>;
}

export function createBoard(): Board {
  return {
    scores: new ConcurrentHashMap({ key: codecs.string, value: codecs.int32 }),
    ranking: new ConcurrentSortedSet({ key: codecs.tuple(codecs.int32, codecs.string) }),
  };
}

/** Any thread may award any player a positive number of points. */
export function award({ scores, ranking }: Board, player: string, points: number): void {
  const score = scores.increment(player, points);
  ranking.add([-score, player]);
  ranking.delete([points - score, player]);
  // Another thread may have raised the score again, and looked for this entry before it was there.
  if (scores.get(player) !== score) ranking.delete([-score, player]);
}

/** A player who is being moved has two entries for a moment, and the first is the newer. */
export function top({ ranking }: Board, count: number): Map<string, number> {
  const best = new Map<string, number>();
  for (const [negatedScore, player] of ranking) {
    if (best.size === count) break;
    if (!best.has(player)) best.set(player, -negatedScore);
  }
  return best;
}

import { ConcurrentSortedMap, codecs } from 'latchless';

/**
 * A transaction covers one map, so this one holds each player's score twice: under [SCORES, 0, player] to look it up,
 * and under [RANKING, -score, player], so that the best comes first and ties go by name.
 */
export type Board = ConcurrentSortedMap<[part: number, negatedScore: number, player: string], number>;

export const RANKING = 0;
export const SCORES = 1;

export function createBoard(): Board {
  return new ConcurrentSortedMap({ key: codecs.tuple(codecs.int32, codecs.int32, codecs.string), value: codecs.int32 });
}

/** Any thread may award any player points, or take some away. Nobody sees the player twice, or not at all. */
export function award(board: Board, player: string, points: number): void {
  board.transaction((tx) => {
    const old = tx.get([SCORES, 0, player]) ?? 0;
    const score = old + points;
    tx.delete([RANKING, -old, player]);
    tx.set([RANKING, -score, player], score);
    tx.set([SCORES, 0, player], score);
  });
}

/** The best players at one instant. A range outside a transaction could meet a player before and after a move. */
export function top(board: Board, limit: number): [player: string, score: number][] {
  return board.transaction((tx) =>
    Array.from(tx.range({ prefix: [RANKING], limit }), ([[, , player], score]) => [player, score]),
  );
}

/** One more than the number of players with a higher score. It may be a little out while others move. */
export function rank(board: Board, player: string): number | undefined {
  const score = board.get([SCORES, 0, player]);
  return score === undefined ? undefined : 1 + board.count({ lt: [RANKING, -score] });
}

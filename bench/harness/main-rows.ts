/** One of the few comparisons that are published for every runtime: a rate of ours over a peer's, in one case. */
export interface MainRow {
  work: string;
  name: string;
  threads: number;
  ours: string;
  peer: string;
  /** The peer as a reader knows it. */
  beside: string;
}

export function isMainRow(rows: MainRow[], caseName: string, contender: string, threads: number): boolean {
  return rows.some(
    (row) => row.name === caseName && row.threads === threads && [row.ours, row.peer].includes(contender),
  );
}

/** The links that a member of a `CallList` carries. */
export interface Listed<T> {
  older: T | undefined;
  newer: T | undefined;
}

/** The calls that have not ended. A `Set` of such short-lived members takes a fifth of a tiny task's time. */
export class CallList<T extends Listed<T>> {
  private newest: T | undefined = undefined;

  add(call: T): void {
    call.older = this.newest;
    if (this.newest !== undefined) this.newest.newer = call;
    this.newest = call;
  }

  /** It does nothing for a call that is not in the list. */
  delete(call: T): void {
    const { older, newer } = call;
    if (older !== undefined) older.newer = newer;
    if (newer !== undefined) newer.older = older;
    if (this.newest === call) this.newest = older;
    call.older = call.newer = undefined;
  }

  newestFirst(): T[] {
    const calls: T[] = [];
    for (let call = this.newest; call !== undefined; call = call.older) calls.push(call);
    return calls;
  }
}

/** An item of a {@link FirstFit}. */
export interface FirstFitItem {
  readonly need: number;
  /** Set by the queue, and -1 while it is in none. */
  place: number;
}

/** A queue that finds the earliest item whose need can be met, in logarithmic time (a tournament tree). */
export class FirstFit<T extends FirstFitItem> {
  size = 0;
  #items: (T | undefined)[] = [];
  /** Row 0 has the need at each place, and each further row the lesser of every two below. */
  #rows: number[][] = [[]];

  /** Earliest first. */
  all(): T[] {
    return this.#items.filter(Boolean) as T[];
  }

  add(item: T): void {
    if (this.#items.length > 2 * this.size + 8) {
      const items = this.all();
      [this.size, this.#items, this.#rows] = [0, [], [[]]];
      for (const earlier of items) this.add(earlier);
    }
    item.place = this.#items.length;
    this.size++;
    this.#set(item.place, item);
  }

  delete(item: T): void {
    this.#set(item.place, undefined);
    this.size--;
    item.place = -1;
  }

  /** The earliest item that needs no more than `supply`. */
  first(supply: number): T | undefined {
    let place = 0;
    for (let row = this.#rows.length; row-- > 0; ) {
      place *= 2;
      if (!((this.#rows[row]?.[place] as number) <= supply)) place++;
    }
    // If even the least need is too much, the first step has led past the end.
    return this.#items[place];
  }

  #set(place: number, item: T | undefined): void {
    this.#items[place] = item;
    for (let row = 0, at = place, least = item?.need ?? Infinity; ; row++, at >>= 1) {
      const needs = this.#rows[row] ?? [];
      this.#rows[row] = needs;
      needs[at] = least;
      if (needs.length < 2) return;
      least = Math.min(least, needs[at ^ 1] ?? Infinity);
    }
  }
}

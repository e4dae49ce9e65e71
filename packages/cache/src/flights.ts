/*
 * The async loads of this thread, through any instance. Its own waiters get their outcome from here, which takes no
 * shared memory, and so works for a value of any size.
 */
import type { Encoded } from '@latchless/core';

/** How a load has ended: with a value, or with an error that `errorTtl` shares. */
export interface Outcome {
  readonly kind: 'value' | 'failure';
  readonly encoded: Encoded;
}

/** This thread's part in one chain of loads (claims.ts). */
export interface Flight {
  running: number;
  isAwaited: boolean;
  outcome: Outcome | undefined;
}

const flights: Map<string, Flight> = /* @__PURE__ */ new Map();

export function flightOf(cache: number, chain: number): Flight | undefined {
  return flights.get(nameOf(cache, chain));
}

/** Call when a load of `chain` begins, and the function that it gives when the load is over. */
export function beginFlight(cache: number, chain: number): () => void {
  const name = nameOf(cache, chain);
  const flight = flights.get(name) ?? { running: 0, isAwaited: false, outcome: undefined };
  flights.set(name, flight);
  flight.running++;
  return () => {
    if (--flight.running === 0) flights.delete(name);
  };
}

function nameOf(cache: number, chain: number): string {
  return `${cache} ${chain}`;
}

/*
 * How much to reserve when the user has not said. Under a limit on addresses, taking all that the system grants would
 * leave none for the next structure, nor for the engine, which then aborts the process.
 */
import { addressesLeft } from './kernel.ts';

const MIB = 0x100000;
/** A reservation that leaves this much is made in full. */
const AMPLE = 0x20000000;
/** Left to the engine, whatever is asked. */
const ENGINE = 0x8000000;
/** Otherwise a structure gets at most one part in this many of the rest. */
const PARTS = 8;

let lastShare = Infinity;

/** `wanted`, or a smaller power of two, or 0 if there is nothing to spare. */
export function affordable(wanted: number): number {
  if (addressesLeft() - wanted >= AMPLE) return wanted;
  // Dropped structures may hold the addresses. Collecting is slow, so it is done only when the share would fall.
  if (share() < lastShare) collect();
  lastShare = share();
  return addressesLeft() - wanted >= AMPLE ? wanted : Math.min(wanted, lastShare);
}

function share(): number {
  const spare = addressesLeft() - ENGINE;
  return spare < MIB ? 0 : Math.max(MIB, 2 ** Math.floor(Math.log2(spare / PARTS)));
}

/** The engine collects its garbage before it gives up on a reservation. */
function collect(): void {
  try {
    new SharedArrayBuffer(0, { maxByteLength: addressesLeft() + AMPLE });
  } catch {
    // As intended.
  }
}

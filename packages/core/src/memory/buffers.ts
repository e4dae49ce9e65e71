import { OutOfMemoryError, UnsupportedError } from '../base/errors.ts';
import { admitGrowable, trackGrowable } from './mappings.ts';
import { affordable } from './reservation.ts';

/** Throws the error that explains a missing `SharedArrayBuffer`. */
export function requireSharedMemory(): void {
  if (typeof SharedArrayBuffer === 'function') return;
  throw new UnsupportedError(
    'SharedArrayBuffer is not available. In a browser, serve the page over HTTPS or from localhost with the headers ' +
      '"Cross-Origin-Opener-Policy: same-origin" and "Cross-Origin-Embedder-Policy: require-corp"',
  );
}

export function fixedBuffer(bytes: number): SharedArrayBuffer {
  requireSharedMemory();
  try {
    return new SharedArrayBuffer(bytes);
  } catch (cause) {
    throw refused(bytes, '', cause);
  }
}

/** A large step, so that a smaller reservation leaves addresses for the engine and for later structures. */
const STEP_DOWN = 16;
const LEAST_RESERVATION = 0x10000;

/** Reserves `maxBytes`. Unless the user has `chosen` that, less will do. */
export function growableBuffer(bytes: number, maxBytes: number, chosen: boolean): SharedArrayBuffer {
  requireSharedMemory();
  if (!('grow' in SharedArrayBuffer.prototype)) {
    throw new UnsupportedError('This runtime has no growable SharedArrayBuffer');
  }
  admitGrowable();
  let cause: unknown;
  let maxByteLength = chosen ? maxBytes : affordable(maxBytes);
  for (; maxByteLength >= (chosen ? maxBytes : LEAST_RESERVATION); maxByteLength /= STEP_DOWN) {
    try {
      const buffer = new SharedArrayBuffer(bytes, { maxByteLength });
      trackGrowable(buffer);
      return buffer;
    } catch (error) {
      cause = error;
    }
  }
  const advice = chosen ? ': lower maxBytes' : ', or less: keep fewer structures, or give the others a lower maxBytes';
  throw refused(maxBytes, advice, cause);
}

function refused(bytes: number, advice: string, cause: unknown): OutOfMemoryError {
  return new OutOfMemoryError(`The system refused to reserve ${bytes} bytes of shared memory${advice}`, { cause });
}

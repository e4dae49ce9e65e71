import { OutOfMemoryError, UnsupportedError } from '../base/errors.ts';
import { admitGrowable, trackGrowable } from './mappings.ts';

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
  return reserve(bytes, undefined);
}

export function growableBuffer(bytes: number, maxBytes: number): SharedArrayBuffer {
  requireSharedMemory();
  if (!('grow' in SharedArrayBuffer.prototype)) {
    throw new UnsupportedError('This runtime has no growable SharedArrayBuffer');
  }
  admitGrowable();
  const buffer = reserve(bytes, { maxByteLength: maxBytes });
  trackGrowable(buffer);
  return buffer;
}

function reserve(bytes: number, options: { maxByteLength: number } | undefined): SharedArrayBuffer {
  try {
    return new SharedArrayBuffer(bytes, options);
  } catch (cause) {
    const wanted = options?.maxByteLength ?? bytes;
    throw new OutOfMemoryError(`The system refused to reserve ${wanted} bytes of shared memory`, { cause });
  }
}

/* Gives an array back through piscina's transfer list. */
import { move } from 'piscina';

export const bytes = (array: Uint8Array<ArrayBuffer>): unknown => move(array as never);

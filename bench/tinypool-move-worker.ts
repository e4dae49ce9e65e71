/* Gives an array back through tinypool's transfer list. */
import { Tinypool } from 'tinypool';

export const bytes = (array: Uint8Array<ArrayBuffer>): unknown => Tinypool.move(array as never);

/* The words of the root that follow the table's own. */
import { LINE, ROOT } from '@latchless/core';

export const KIND = 'KeyedMutex';

/** Immutable: the block of the stripes (stripes.ts). */
export const STRIPES = ROOT + LINE;
/** Numbers the threads that have no id of their own. */
export const TICKETS = STRIPES + 1;
/** Not 0 if a call that ran out of stack or memory may have left the entry of a free key behind. */
export const UNTIDY = STRIPES + 2;

/*
 * The nodes of all three lists.
 *
 *   HEAD ──▶ node ──▶ node ──▶ NIL           in ascending order
 *
 *   node   | NEXT | LOCK | KEY … |           NEXT and LOCK are atomic; the key is immutable
 *   NEXT   00aaaaaa aaaaaaaa aaaaaaaa aaaaaa0m   the address of the next node, and m, this node's own MARK
 *
 * The head is a node without a key in the region's root, and NIL ends the list. Neither is ever compared with, so no
 * value is given up to serve as a sentinel. `LockFreeList` leaves LOCK unused.
 */
import { type Address, BODY, ROOT } from '@latchless/core';

export const NEXT = BODY;
export const LOCK = BODY + 1;
export const KEY = BODY + 2;

export const HEAD = ROOT as Address;

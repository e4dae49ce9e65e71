/* The shared words of a work queue, and which hazard holds what. queue.ts explains them. */
import { BODY, LINE, ROOT } from '@latchless/core';

export const CURSOR = ROOT;
export const TAIL = ROOT + LINE;
export const HEAD = ROOT + 2 * LINE;
export const FAILED_HEAD = HEAD + 1;
export const FAILED_TAIL = HEAD + 2;
/** The rank of the last failure that was drained. */
export const DRAINED_RANK = HEAD + 3;

/** These are read by every call and seldom written. `CLOCK` has 64 bits. */
export const CLOCK = ROOT + 3 * LINE;
export const RETURNS = CLOCK + 2;
export const SWEEP_AT = CLOCK + 3;
/** Set before the queue is closed. */
export const CLOSING = CLOCK + 4;

export const TAKERS = ROOT + 4 * LINE;
export const JOINERS = TAKERS + 1;
/** The highest `atMost` among the joiners. */
export const JOIN_LEVEL = TAKERS + 2;

/** A node. The first two fields have 64 bits. */
export const LATER_HOLDER = BODY;
export const DEADLINE = BODY + 2;
export const STATE = BODY + 4;
export const FIRST_HOLDER = BODY + 5;
export const NEXT = BODY + 6;
export const POSITION_LOW = BODY + 7;
export const POSITION_HIGH = BODY + 8;
export const ITEM = BODY + 9;
/** In the first and last nodes of a batch: the last. A single item is a batch of one. */
export const BATCH_END = BODY + 10;
export const NEXT_FAILED = BODY + 11;
export const RANK = BODY + 12;
export const FATE = BODY + 13;
export const ATTEMPT = BODY + 14;
export const REASON = BODY + 15;
export const REASON_WORDS = 7;
export const NODE_WORDS = REASON + REASON_WORDS - BODY;

/** In `NEXT`, where no node will follow. */
export const CLOSED = 4;
/** In `POSITION_LOW`, until the cursor comes to the node. */
export const UNNUMBERED = -1;

/** In `RETURNS`: an item behind the cursor may be waiting. The other bits count. */
export const ANY_RETURNED = 1;

/** For an end of either list, and the node after it. */
export const END_HAZARD = 1;
export const NEXT_HAZARD = 2;
/** A walk keeps its last two nodes in this hazard and in `WALK_HAZARD ^ OTHER_WALK_HAZARD`. */
export const WALK_HAZARD = 3;
export const OTHER_WALK_HAZARD = 7;
/** For a node that must outlast a walk. */
export const OUTER_HAZARD = 0;

/** A shorter pause than this round's is over before the thread that won has made another call. */
export const FIRST_BACK_OFF = 4;

/* The shared words of a work queue, and what each hazard protects. The overview is in queue.ts. */
import { BODY, LINE, MARK, ROOT } from '@latchless/core';

/** Takers write CURSOR and adders write TAIL, so each has a cache line of its own. */
export const CURSOR = ROOT;
export const TAIL = ROOT + LINE;
/** The operation on the schedule that is in progress, or else its version (operation-word.ts). Every add reads it. */
export const OPERATION = TAIL + 1;
/** 64 bits: the number of items that have entered the tree of delays, and its root. */
export const TREE = TAIL + 2;
/** The number of items that have left that tree. */
export const GONE = TAIL + 4;
/** The last version that was given out. */
export const VERSIONS = TAIL + 5;
/** The BATCH_ID of the last batch that joined the list from the schedule. */
export const JOINED = TAIL + 6;

export const HEAD = ROOT + 2 * LINE;
export const FAILED_HEAD = HEAD + 1;
export const FAILED_TAIL = HEAD + 2;
/** The FAILURE_NUMBER of the last failure that was drained. */
export const LAST_DRAINED = HEAD + 3;
/** The last holder that died with more than one lease. */
export const DIED_WITH_SEVERAL = HEAD + 4;

/** These are read by every call and seldom written. `CLOCK` has 64 bits. */
export const CLOCK = ROOT + 3 * LINE;
/** Counts the items that have been returned to wait again, above the flag ANY_RETURNED. */
export const RETURNS = CLOCK + 2;
/** The position from which a taker next unlinks the finished nodes. */
export const SWEEP_AT = CLOCK + 3;
/** Set before the queue is closed, so that one load shows most queues to be open. */
export const CLOSING = CLOCK + 4;
/** Set before ALARM, which has 64 bits, is first used (alarm.ts). */
export const HAS_ALARM = CLOCK + 5;
export const ALARM = CLOCK + 6;
/** Immutable: the two words that seed the hashes of keys. */
export const SEED = CLOCK + 8;
/** The first slot of the trie of keys. */
export const KEYS = CLOCK + 10;

/** The event counts that takers and joiners sleep on. */
export const TAKERS = ROOT + 4 * LINE;
export const JOINERS = TAKERS + 1;
/** The highest `atMost` among the joiners. */
export const JOIN_LEVEL = TAKERS + 2;
/** The low bits of the due time for which a sleeping taker has set its timer. */
export const WATCHED = TAKERS + 3;
/** The event count of the `workAsync` loops that wait for another loop of their thread. */
export const HELD_BACK_LOOPS = TAKERS + 4;

/** A node. The first two fields have 64 bits. LATER_HOLDER is a turn after the first, and the thread that has it. */
export const LATER_HOLDER = BODY;
export const DEADLINE = BODY + 2;
export const STATE = BODY + 4;
/** The thread that took the item first. */
export const FIRST_HOLDER = BODY + 5;
export const NEXT = BODY + 6;
export const POSITION_LOW = BODY + 7;
export const POSITION_HIGH = BODY + 8;
export const ITEM = BODY + 9;
/** In the first and last nodes of a batch: the last. A single item is a batch of one. */
export const BATCH_END = BODY + 10;
export const NEXT_FAILED = BODY + 11;
/** The node's place in the failure list. It wraps. */
export const FAILURE_NUMBER = BODY + 12;
/** Which list a failed node leaves first (F3 in failures.ts). */
export const DEPARTURE = BODY + 13;
export const ATTEMPT = BODY + 14;
export const REASON = BODY + 15;
export const REASON_WORDS = 7;
export const NODE_WORDS = REASON + REASON_WORDS - BODY;
/** The first node of a batch that joins from the schedule has these two, in fields that it needs only once taken. */
export const BATCH_LENGTH = LATER_HOLDER;
export const BATCH_ID = FAILURE_NUMBER;

/** On `BATCH_END` of a first node: the batch joins from the schedule. */
export const SCHEDULED = MARK;

/** On `NEXT`: the node is being unlinked, so this link never changes again (Harris's mark). */
export const REMOVED = MARK;
/** In `NEXT` of the last node: the queue is closed. */
export const CLOSED = 4;
/** In `POSITION_LOW`, until a taker comes to the node. */
export const UNNUMBERED = -1;

/** In `RETURNS`: an item in the taken part may be waiting again. */
export const ANY_RETURNED = 1;

/** The hazards for CURSOR, TAIL or FAILED_TAIL, and for the node after it. */
export const END_HAZARD = 1;
export const NEXT_HAZARD = 2;
/** A walk alternates between this hazard and `WALK_HAZARD ^ WALK_HAZARD_TOGGLE`, to protect its last two nodes. */
export const WALK_HAZARD = 3;
export const WALK_HAZARD_TOGGLE = 7;
/** The hazard for a failed node that must stay protected during a walk, or for the block of an operation. */
export const OUTER_HAZARD = 0;

/** The round at which back-off starts. A shorter pause would end before the winner had made its next call. */
export const FIRST_BACK_OFF = 4;

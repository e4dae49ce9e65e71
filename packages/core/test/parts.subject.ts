import { deepEqual, ok } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { BODY, blockOf, createGrowable, loadWord, NIL, openHandle, Region, ROOT, storeWord } from '../src/index.ts';

const RECORD_WORDS = 48;
/** Blocks of this length, which are never freed, lie so close together that no gap has more than `gap` words. */
const OBSTACLE_WORDS = 4;

const regionOf = (handle) => new Region(openHandle('Parts', handle).memory);
const textOf = (words) => `${words},`.padEnd(4 * words, 'abcdefg');

function shielded(region: Region, work) {
  for (let tries = 0; ; tries++) {
    try {
      const shield = region.enter();
      try {
        return work(shield);
      } finally {
        shield.inUse = false;
        shield.exit();
      }
    } catch (error) {
      if (!region.awaitRoom(error, tries)) throw error;
    }
  }
}

/** Stores a text of `words` in the register; 0 empties it. */
const put = (region: Region, words: number) =>
  shielded(region, (shield) => {
    const word = words === 0 ? NIL : storeWord(shield, textOf(words));
    for (let old = region.memory.load(ROOT); !shield.publish(ROOT, old, word, old); ) old = region.memory.load(ROOT);
  });

const get = (region: Region) =>
  shielded(region, (shield) => {
    const word = shield.protect(0, ROOT);
    const text = blockOf(word) === NIL ? '' : (loadWord(region.memory, word) as string);
    ok(text === '' || text === textOf(text.length / 4), 'the text is damaged');
    return text.length / 4;
  });

/** Takes the room for a text, and gives it back. */
const borrow = (region: Region, words: number) => shielded(region, (shield) => void storeWord(shield, textOf(words)));

/** As `borrow`, in the way of a region that is kept nearly full. */
const borrowNearby = (region: Region, words: number) =>
  shielded(region, (shield) => ok(shield.tryAllocateNearby(0, words, 1) !== NIL, 'there was room'));

/** A register of text, in a region of 4 KiB whose free room is scattered. */
const parts: Subject<unknown, Region, number, number> = {
  create(gap) {
    const { handle } = createGrowable('Parts', 4096, undefined);
    const region = regionOf(handle);
    shielded(region, (shield) => {
      shield.allocate(OBSTACLE_WORDS - BODY);
      shield.discard();
      for (let at = 240 + gap; at < region.heap.reserveEnd; at += gap + OBSTACLE_WORDS)
        shield.tryAllocateBetween(at, at + OBSTACLE_WORDS, OBSTACLE_WORDS);
      shield.disown();
    });
    return handle;
  },
  attach: regionOf,
  operations: { put, get, borrow, borrowNearby },
  model: {
    initial: () => 0,
    step: (state, { op, args: [words] }) =>
      op === 'get' ? { state, result: state } : { state: op === 'put' ? words : state },
  },
  invariant(region, { dead, recovered, liveBlocks }) {
    if (dead.length > 0 && !recovered) return;
    put(region, 0);
    region.stats();
    const leaked = liveBlocks().filter(({ words }) => words !== RECORD_WORDS && words !== OBSTACLE_WORDS);
    deepEqual(leaked, [], 'a block has leaked');
  },
  recover: (region, owner) => region.recover(owner),
};

export default parts;

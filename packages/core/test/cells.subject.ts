import { equal } from 'node:assert/strict';
import type { Subject } from '@latchless/checker';
import { BODY, blockOf, createGrowable, NIL, openHandle, Region, ROOT, Shield, WITH_PARTS } from '../src/index.ts';

const RECORD_WORDS = 48;

/** Puts a block of `words` in a cell, with its length at both ends; 0 empties the cell. */
function put(region: Region, cell: number, words: number, shield = region.enter()) {
  const { memory } = region;
  try {
    const block = words === 0 ? NIL : shield.allocate(words);
    if (block !== NIL) for (const at of [0, words - 1]) memory.write(block + BODY + at, words);
    for (let old = memory.load(ROOT + cell); !shield.publish(ROOT + cell, old, block, old); )
      old = memory.load(ROOT + cell);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

const handingShields = new WeakMap<Region, Shield>();

/** As `put`, with a free list that is handed over between threads. */
function trade(region: Region, cell: number, words: number) {
  const shield = handingShields.get(region) ?? new Shield(region.memory, region.heap, true);
  handingShields.set(region, shield);
  shield.enter(NIL);
  put(region, cell, words, shield);
}

/** As `put`, but the block in cell 2 keeps the length in the second of two parts. */
function putParts(region: Region, cell: number, words: number) {
  const { memory } = region;
  const shield = region.enter();
  try {
    let block = NIL;
    if (words !== 0) {
      const [, part] = [shield.allocate(1), shield.allocate(words)];
      memory.write(part + BODY, words);
      block = shield.allocate(1);
      shield.gatherParts(block);
    }
    let old = NIL;
    do old = memory.load(ROOT + cell);
    while (!shield.publish(ROOT + cell, old, block, old && old | WITH_PARTS));
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** As `put`, after so many small unpublished blocks that a large region claims an allocation buffer. Each must keep what it was given. */
function putMany(region: Region, cell: number, words: number, count = 19) {
  const shield = region.enter();
  try {
    const blocks = Array.from({ length: count }, (_, i) => shield.allocate(words + (i % 3) * 4));
    for (const block of blocks) region.memory.write(block + BODY, block);
    for (const block of blocks) equal(region.memory.read(block + BODY), block);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
  put(region, cell, words);
}

function get(region: Region, cell: number) {
  const { memory } = region;
  const shield = region.enter();
  try {
    const block = blockOf(shield.protect(1, ROOT + cell));
    if (block !== NIL && cell === 2) return memory.read(memory.read(block + BODY) + BODY);
    return block === NIL ? 0 : memory.read(block + BODY + memory.read(block + BODY) - 1);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** The allocator and reclamation alone: two registers that hold blocks of any length. */
const cells: Subject<unknown, Region, number[], number> = {
  // The first tier ends at word 1,024.
  create: (maxBytes = 66_048) => createGrowable('Cells', maxBytes, undefined).handle,
  attach: (handle) => new Region(openHandle('Cells', handle).memory),
  operations: { put, putMany, trade, get, putParts, stats: (region) => void region.stats() },
  model: {
    initial: () => [0, 0, 0],
    step: (state, { op, args: [cell, words] }) =>
      op === 'get' ? { state, result: state[cell] } : { state: op === 'stats' ? state : state.with(cell, words) },
  },
  invariant(region, { dead, history, options, recovered, liveBlocks }) {
    for (const cell of [0, 1]) put(region, cell, 0);
    putParts(region, 2, 0);
    const { usedBytes } = region.stats();
    const stranded = liveBlocks().filter(({ words }) => words !== RECORD_WORDS).length;
    // A dead thread keeps the block that it was making, what it had retired, and what it protects. A scan leaves
    // it each block that a `get` protects too: still retired, or by the next scan on its free list.
    const gets = history.filter(({ op }) => op === 'get').length;
    const most = (history.some(({ op }) => op === 'putParts') ? 9 : 3 + gets) * dead.length;
    if (dead.length > 0 && !recovered) return equal(stranded <= most, true, `${stranded} blocks are stranded`);
    equal(stranded, 0, 'a block has leaked');
    const lost = usedBytes / 4 - 224 - RECORD_WORDS * liveBlocks().length;
    // Bits go unnoted only while a claim that has met another is taken back, and in the claim of a new record.
    // The large region's stops and overflows come with no preemption, and so with neither.
    equal(
      lost <= (recovered && options === undefined ? 128 * Math.max(1, dead.length) : 0),
      true,
      `${lost} words have leaked`,
    );
  },
  recover: (region, owner) => region.recover(owner),
  churn: (region) => put(region, 0, 5),
};

export default cells;

import { equal, ok, throws } from 'node:assert/strict';
import { foreignShield } from '../../../../test/support/shields.ts';
import { BODY, blockOf, createGrowable, Memory, NIL, openHandle, Region, ROOT, Shield } from '../../src/index.ts';
import { CLAIM, CLAIM_TAG, freedBy } from '../../src/reclamation/records.ts';

const DEAD = 99;
const CELLS = 3;
/** The cell whose block leads to a second one, which holds the value. */
const PAIR = ROOT + CELLS;
const RECORD_WORDS = 48;

/** A block's value is its length, kept at both ends. */
function fill(shield, words) {
  if (words === 0) return NIL;
  const block = shield.allocate(words);
  shield.memory.clear(block + BODY, words);
  for (const at of [0, words - 1]) shield.memory.write(block + BODY + at, words);
  return block;
}

const valueIn = (memory, block) => (block === NIL ? 0 : memory.read(block + BODY + memory.read(block + BODY) - 1));

function under(shield, work) {
  try {
    return work(shield, shield.memory);
  } finally {
    shield.inUse = false;
    shield.exit();
  }
}

/** Replaces a cell's block, and counts the cells that have one. */
function replace(shield, cell, block) {
  for (;;) {
    const old = shield.memory.load(ROOT + cell);
    if (shield.publish(ROOT + cell, old, block, old, Math.sign(block) - Math.sign(old))) return old;
  }
}

const put = ({ region }, cell, words) =>
  under(region.enter(), (shield) => {
    replace(shield, cell, fill(shield, words));
    region.pinIfSmall(NIL);
  });

function get({ region }, cell) {
  const seen = region.memory.load(ROOT + cell);
  return under(region.enter(seen), (shield, memory) => {
    const block = memory.load(ROOT + cell) === seen ? seen : blockOf(shield.protect(0, ROOT + cell));
    region.pinIfSmall(block);
    return valueIn(memory, block);
  });
}

/** Runs `work` on the block of cell 0, which one of the thread's own shields keeps pinned from call to call. */
function pinned(target, index, work) {
  const { memory, heap } = target.region;
  target.pins[index] ??= { shield: new Shield(memory, heap), block: NIL };
  const pin = target.pins[index];
  const kept = pin.shield.enter(NIL);
  return under(pin.shield, (shield) => {
    // As a map looks at its pinned table before it knows whether that is still the current one.
    if (kept) valueIn(memory, pin.block);
    if (!kept || memory.load(ROOT) !== pin.block) pin.block = blockOf(shield.protect(0, ROOT));
    shield.pin();
    return work(shield, pin.block);
  });
}

const putPair = ({ region }, value) =>
  under(region.enter(), (shield, memory) => {
    const second = fill(shield, value);
    const unwanted = shield.allocate(1);
    const first = value === 0 ? NIL : shield.allocate(1);
    shield.free(unwanted);
    if (first !== NIL) memory.write(first + BODY, second);
    for (;;) {
      const old = shield.protect(0, PAIR);
      if (old !== NIL) shield.alsoReplace(memory.read(old + BODY));
      if (shield.publish(PAIR, old, first, old)) return;
    }
  });

const getPair = ({ region }) =>
  under(region.enter(), (shield, memory) => {
    for (;;) {
      const first = shield.protect(0, PAIR);
      if (first === NIL) return 0;
      const second = memory.read(first + BODY);
      shield.hold(4, second);
      if (memory.load(PAIR) === first) return valueIn(memory, second);
    }
  });

/** A second instance on the same buffer. */
function innerOf(target) {
  target.inner ??= { region: new Region(target.region.memory) };
  return target.inner;
}

const operations = {
  put,
  get,
  putPair,
  getPair,
  size: ({ region }) => region.size(),
  stats: ({ region }) => void region.stats(),
  getPinned: (target, index = 0) => pinned(target, index, (shield, block) => valueIn(shield.memory, block)),
  /** Allocates under the pin, and reads the pinned block only afterwards. */
  putPinned: (target, cell, words) =>
    pinned(target, 0, (shield, block) => {
      replace(shield, cell, fill(shield, words));
      valueIn(shield.memory, block);
    }),
  /** Two writes in one operation, the second while the first one's scan is due, and a block held throughout. */
  putTwice: ({ region }, cell, words) =>
    under(region.enter(), (shield) => {
      const held = shield.protect(1, ROOT + cell);
      for (let write = 0; write < 2; write++) replace(shield, cell, fill(shield, words));
      valueIn(shield.memory, held);
    }),

  /** Gives the value that it replaces. With no block to publish, it unlinks. */
  swap: ({ region }, cell, words) =>
    under(region.enter(), (shield, memory) => {
      const block = fill(shield, words);
      for (;;) {
        const old = shield.protect(0, ROOT + cell);
        const delta = Math.sign(block) - Math.sign(old);
        if (shield[block === NIL ? 'unlink' : 'publish'](ROOT + cell, old, block, old, delta))
          return valueIn(memory, old);
      }
    }),
  reserve: ({ region }, words) => region.heap.setReserve(words),
  /** Leaves a record as the thread `DEAD` would, had it died while tidying it. */
  dieTidying({ region }) {
    const shield = foreignShield(region);
    shield.allocate(2);
    region.memory.store(shield.record + CLAIM, freedBy(DEAD) | CLAIM_TAG);
  },
  recoverDead: ({ region }) => region.recover(DEAD),

  /** Takes `count` records for threads that never come back, and frees those in `except`. */
  occupy({ region }, count, except = []) {
    const shields = Array.from({ length: count }, () => foreignShield(region));
    for (const index of except) shields[index].exit();
  },
  /** A block for good, of which the checker watches only the start. */
  takeForGood({ region }, words) {
    const memory = Object.assign(openHandle('Shields', region.handle).memory, {
      allocated(at) {
        Memory.prototype.allocated.call(this, at, 4);
      },
    });
    under(new Region(memory).enter(), (shield) => {
      shield.allocate(words);
      shield.disown();
    });
  },
  beAnonymous(target) {
    const { memory, heap } = target.region;
    target.pins[0] = { shield: Object.assign(new Shield(memory, heap), { owner: 0 }), block: NIL };
  },
  recoverAnonymous: ({ region }) => region.recover(0),
  freeStranger: ({ region }) => under(region.enter(), (shield) => shield.free(shield.protect(0, ROOT))),
  /** Reads cell 0 around a write to it under a second shield, which would free the block if the first had let go. */
  putNested: (target, cell, words) =>
    under(target.region.enter(), (outer, memory) => {
      const held = outer.protect(1, ROOT + cell);
      const unpublished = fill(outer, 2);
      const before = valueIn(memory, held);
      put(innerOf(target), cell, words);
      innerOf(target).region.stats();
      target.region.size();
      equal(valueIn(memory, held), before);
      equal(valueIn(memory, unpublished), 2);
    }),
  /** As `get`, with a second entry of the same shield, which is refused and changes nothing. */
  getReentering: ({ region }, cell) =>
    under(region.enter(), (shield, memory) => {
      const held = shield.protect(1, ROOT + cell);
      throws(() => region.enter(), /This shield is in use/);
      shield.collect();
      return valueIn(memory, held);
    }),
  exitTwice: ({ region }) => under(region.enter(), (shield) => shield.exit()),

  /** `['sees', fact, expected]`. */
  sees: (target, fact) => FACTS[fact](target),
  /** `['fails', code, ...call]` must throw and have no effect; `['mayFail', code, ...call]` may. */
  fails: (target, _code, op, ...args) => operations[op](target, ...args),
  mayFail: (target, _code, op, ...args) => operations[op](target, ...args),
};

const FACTS = {
  records: ({ region }) => region.hazardRecordCount(),
  pins: ({ pins }) => pins.filter(({ shield }) => shield.pinned).length,
  words: ({ region }) => region.memory.size(),
  'cell 1 is highest': ({ region: { memory } }) => memory.load(ROOT + 1) > memory.size() - 1024,
};

function step(state, { op, args }, overlapping) {
  const [a, b, ...rest] = args;
  if (op === 'fails') return { state, throws: a };
  if (op === 'mayFail') return [{ state, throws: a }, step(state, { op: b, args: rest }, overlapping)];
  if (op === 'sees') return { state, result: b };
  if (op === 'swap') return { state: state.with(a, b), result: state[a] };
  if (op === 'putPair') return { state: state.with(CELLS, a) };
  if (op.startsWith('put')) return { state: state.with(a, b) };
  if (op.startsWith('get'))
    return { state, result: state[{ get: a, getReentering: a, getPinned: 0, getPair: CELLS }[op]] };
  if (op !== 'size') return { state };
  const filled = state.slice(0, CELLS).filter(Boolean).length;
  return { state, accepts: (size) => Math.abs(size - filled) <= overlapping().length };
}

/** All that a shield offers, on three counted registers and a pair of blocks. */
export default {
  create: (options) => createGrowable('Shields', options?.maxBytes ?? 65_536, undefined).handle,
  attach: (handle) => ({
    region: Object.assign(new Region(openHandle('Shields', handle).memory), { handle }),
    pins: [],
  }),
  operations,
  model: { initial: () => [0, 0, 0, 0], step },
  invariant(target, { recovered, liveBlocks }) {
    // An interrupted thread may lose the record that it was adding.
    const added = liveBlocks().filter(({ words }) => words === RECORD_WORDS).length;
    if (!recovered) return ok(target.region.hazardRecordCount() >= 2 + added, 'a record is on no list');
    const filled = [0, 1, 2].filter((cell) => get(target, cell) !== 0).length;
    equal(target.region.size(), filled, 'the count is wrong');
    const blocks = filled + (getPair(target) === 0 ? 0 : 2);
    target.region.stats();
    equal(liveBlocks().filter(({ words }) => words !== RECORD_WORDS).length, blocks, 'a block has leaked');
  },
  recover: ({ region }, owner) => region.recover(owner),
};

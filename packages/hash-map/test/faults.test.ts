import { checkSchedules, checkStops, expectCaught, subjectAt } from '@latchless/checker';
import { test } from 'vitest';
import { on, scenarios } from './scenarios.ts';

const map = subjectAt(new URL('./map.subject.ts', import.meta.url));

test.for([
  {
    fault: 'a store for the CAS on a cell',
    edit: ['store', 'swapped = this.memory.cas(cell, old, word)', 'swapped = (this.memory.store(cell, word), true)'],
    run: ['entries', 'two increments'],
  },
  {
    fault: 'a store for the CAS on an inline value',
    edit: ['store', '&& this.memory.cas(cell, old, word)', '&& (this.memory.store(cell, word), true)'],
    run: ['pinned int32 keys', 'increments that stay inline'],
  },
  {
    fault: 'a store for the CAS that replaces a pair',
    edit: [
      'store',
      'this.memory.cas(this.slot + STATE, state, bucket)',
      '(this.memory.store(this.slot + STATE, bucket), true)',
    ],
    run: ['entries', 'writes to a pair'],
  },
  {
    fault: 'a pinned read that does not validate its pair',
    edit: ['lookup', 'memory.load(slot + STATE) !== state', 'false'],
    run: ['pinned entries', 'a read of a value being replaced'],
  },
  {
    fault: 'a pinned read that trusts a frozen state',
    edit: ['lookup', 'state & (FROZEN | GROUP)', 'state & GROUP'],
    run: ['pinned entries', 'reads during growth'],
  },
  {
    fault: 'a store for the CAS that claims a slot',
    edit: ['store', 'this.memory.compareExchange(slot, 0, hash)', '(this.memory.store(slot, hash), 0)'],
    run: ['int32 keys', 'inserts of two keys'],
  },
  {
    fault: 'an entry not validated after it is held',
    edit: ['lookup', 'return this.table.confirms(slot, state);', 'return true;'],
    run: ['entries', 'deletes of neighbours'],
  },
  {
    fault: 'a member of a group not validated',
    edit: ['bucket', 'table.confirms(slot, state) ? entry : STALE', 'entry'],
    run: ['equal hashes', 'deletes of neighbours'],
  },
  {
    fault: 'a frozen state trusted after its table has moved',
    edit: ['lookup', '(word & FROZEN) === 0 || table.isCurrent()', 'true'],
    run: ['int32 keys', 'reads during growth'],
  },
  {
    fault: 'a write into a table that has moved',
    edit: ['migration', 'memory.or(slot + STATE, FROZEN)', 'memory.load(slot + STATE)'],
    run: ['int32 keys', 'a write during growth'],
  },
  {
    fault: 'a late copy that overwrites',
    edit: ['migration', 'memory.cas(target + STATE, UNUSED, state)', 'memory.store(target + STATE, state)'],
    run: ['int32 keys', 'a write during growth'],
  },
  {
    fault: 'a table freed early',
    edit: ['migration', 'shield.retire(table.address)', 'shield.free(table.address)'],
    run: ['entries', 'reads during growth'],
  },
  {
    fault: 'a pinned table trusted after it has moved',
    edit: ['table', 'while (!this.isCurrent()) {', 'while (false) {'],
    run: ['pinned int32 keys', 'reads of a table whose room is reused'],
  },
  {
    fault: 'a pinned read of an inline value that trusts a frozen state',
    edit: ['lookup', '(state & (INLINE | FROZEN)) === INLINE', 'state & INLINE'],
    run: ['pinned int32 keys', 'reads during growth'],
  },
  {
    fault: 'a plain read of a hash that is being claimed',
    edit: ['table', '? memory.load(slot) : memory.read(slot)', '? memory.read(slot) : memory.read(slot)'],
    run: ['int32 keys', 'inserts of two keys'],
  },
  {
    fault: 'a table not validated after it is held',
    edit: ['table', 'memory.load(TABLE) !== address ||', 'address === NIL ||'],
    run: ['int32 keys', 'reads of a table whose room is reused'],
  },
  {
    fault: 'a shrink that inserts cannot cancel',
    edit: [
      'sizing',
      'if (next & TICKET) memory.cas(table.address + NEXT, next, NIL);',
      'if (next & TICKET) return true;',
    ],
    run: ['int32 keys', 'inserts during shrinking'],
  },
  {
    fault: 'a replaced value never retired',
    edit: ['store', 'if (swapped) retireWord(shield, old);', 'if (swapped);'],
    run: ['int32 keys', 'a read of a value being replaced'],
  },
  {
    fault: "waiting for another thread's chunk",
    edit: [
      'migration',
      'if (memory.load(flags + chunk) !== 0) continue;',
      'while (memory.load(flags + chunk) === 0); continue;',
    ],
    run: ['int32 keys', 'a write during growth', checkStops],
  },
])('$fault is caught', ({ edit: [file, find, replace], run: [table, name, check = checkSchedules] }) =>
  expectCaught(map, { file: `packages/hash-map/src/${file}.ts`, find, replace }, (faulty) =>
    check(faulty, on(table, scenarios[name])),
  ),
);

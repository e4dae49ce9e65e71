export { type Address, BLOCK_LINK, BLOCK_WORDS, BODY, FIXED_START, HEAP_START, LINE, NIL, ROOT } from './layout.ts';
export { Memory } from './memory.ts';
export { overlay } from './overlay.ts';
export { pause } from './patience.ts';
export { blockOf, INLINE, MARK, type Word } from './tags.ts';

export { blockWords } from './heap.ts';

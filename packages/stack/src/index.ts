export { TreiberStack, type TreiberStackHandle, type TreiberStackOptions } from './treiber-stack.ts';

export { CyclicBarrier, type CyclicBarrierHandle } from './cyclic-barrier.ts';

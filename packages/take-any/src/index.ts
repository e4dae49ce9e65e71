export { type Taken, type TakeSource, takeAnyAsync } from './take-any.ts';

import { serve } from '../harness/serve.ts';
import { trial } from './cases.ts';

export default serve([trial]);

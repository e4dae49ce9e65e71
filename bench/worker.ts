import { cases } from './cases/index.ts';
import { serve } from './harness/serve.ts';

export default serve(cases);

/* Generated code that writes the fields of a common shape: `o.name` is several times faster than `o[key]`. */
import { compile } from './compile.ts';
import type { Writer } from './writer.ts';

/** What writes a value that is neither a string nor a number, and gives its height. */
export interface Visitor {
  readonly out: Writer;
  value(value: unknown, depth: number): number;
}

/** Writes the record's values in order, and gives their greatest height. */
export type FieldWriter = (record: object, visitor: Visitor, depth: number) => number;

/** `blame` gives what to throw for an error in the field at an index. `undefined` if code may not be generated. */
export function compileFields(
  keys: readonly string[],
  blame: (error: unknown, index: number) => unknown,
): FieldWriter | undefined {
  const steps = keys.map((key, index) => {
    const name = JSON.stringify(key);
    return `index=${index};
      if(out.borrowed!==0)out.beforeReading(record,${name});
      value=record[${name}];
      if(typeof value==='string')out.string(value);
      else if(typeof value==='number')out.number(value);
      else if((below=visitor.value(value,depth))>height)height=below;`;
  });
  return compile(
    `(record,visitor,depth)=>{const{out}=visitor;let index,value,below,height=0;
      try{${steps.join('')}}catch(error){throw blame(error,index)}
      return height}`,
    { blame },
  );
}

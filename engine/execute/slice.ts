import type { Slice } from '../plan/nodes.js';
import { slice } from '../runtime/task.js';
import { compilePage } from './counts.js';
import { oneByOne, type Pipe } from './rows.js';

export function compileSlice(operator: Slice): Pipe {
  const pageOf = compilePage(operator);
  return (input, environment) => {
    const { offset, limit } = pageOf(environment);
    return slice(oneByOne(input), offset, limit);
  };
}

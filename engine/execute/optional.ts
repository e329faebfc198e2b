import { forEachRow, type Pipe, streamOf } from './rows.js';

/** A row without a match goes on as it is, in which the match's variables read as null. */
export function compileOptional(match: Pipe): Pipe {
  return forEachRow(function* (row, environment) {
    let hasMatch = false;
    for (const found of match(streamOf([row]), environment)) {
      hasMatch ||= found !== undefined;
      yield found;
    }
    if (!hasMatch) yield row;
  });
}

import { WaylineError } from '../engine/model.js';

/** A fault in a whole file, which --skip-invalid cannot pass over. */
export function fileError(file: string, problem: string, line?: number): WaylineError {
  return new WaylineError('BAD_USER_INPUT', `${file}${line === undefined ? '' : `, line ${line}`}: ${problem}`);
}

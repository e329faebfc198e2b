import { parentPort } from 'node:worker_threads';
import { type BuildRequest, buildHierarchy } from './build.js';
import { blankCustomization, type Customization } from './customize.js';

let blank: Customization | undefined;

// A number announces a build, for a topology with that many links.
parentPort?.on('message', (request: BuildRequest | number) => {
  if (typeof request === 'number') {
    if (blank?.costs.length !== 2 * request) blank = blankCustomization(request);
    return;
  }
  const result = buildHierarchy(request, blank);
  blank = undefined;
  const { costs, halves, pruned } = result?.customization ?? {};
  const arrays = [costs, halves, pruned?.pieces].filter((array) => array !== undefined);
  parentPort?.postMessage(
    result,
    arrays.map((array) => array.buffer as ArrayBuffer),
  );
});

import { parentPort } from 'node:worker_threads';
import { type BuildRequest, buildHierarchy } from './build.js';

parentPort?.on('message', (request: BuildRequest) => {
  const result = buildHierarchy(request);
  const arrays = result === null ? [] : [result.customization.costs, result.customization.halves];
  parentPort?.postMessage(
    result,
    arrays.map((array) => array.buffer as ArrayBuffer),
  );
});

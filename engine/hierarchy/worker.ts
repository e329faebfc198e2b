import { parentPort } from 'node:worker_threads';
import { type BuildRequest, buildHierarchy } from './build.js';

parentPort?.on('message', (request: BuildRequest) => {
  const result = buildHierarchy(request);
  const { costs, halves, pruned } = result?.customization ?? {};
  const arrays = [costs, halves, pruned?.pieces].filter((array) => array !== undefined);
  parentPort?.postMessage(
    result,
    arrays.map((array) => array.buffer as ArrayBuffer),
  );
});

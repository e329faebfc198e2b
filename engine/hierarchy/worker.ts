import { getPriority, setPriority } from 'node:os';
import { parentPort } from 'node:worker_threads';
import { type BuildRequest, type BuildResult, buildHierarchy } from './build.js';
import { type Blank, type BlankSize, blankCustomization, blankSize } from './customize.js';

/** A size announces a build on a topology of that size. */
export type WorkerRequest = BuildRequest | BlankSize | 'GIVE_WAY';

export interface WorkerReply {
  readonly result: BuildResult | null;
  /** The memory of the request's weights, handed back for the next one. */
  readonly staging: ArrayBuffer;
}

/** The asker's first routes go before the work for the next build. */
const SPARE_DELAY_MS = 10;
const LOW_PRIORITY = 10;

let spare: Blank | undefined;
let spareTimer: NodeJS.Timeout | undefined;

function takeBlank(size: BlankSize): Blank {
  const ready = spare;
  spare = undefined;
  const fits = ready?.costs.length === 2 * size.linkCount && ready.topTable.length === 2 * size.topCells;
  return fits ? ready : blankCustomization(size);
}

/** Only Linux has a priority for each thread. It cannot be raised again, so it stays until the worker ends. */
function giveWay(): void {
  try {
    if (process.platform === 'linux' && getPriority() < LOW_PRIORITY) setPriority(LOW_PRIORITY);
  } catch {
    // A sandbox may forbid it, and the build is right at any priority.
  }
}

parentPort?.on('message', (request: WorkerRequest) => {
  if (request === 'GIVE_WAY') return giveWay();
  clearTimeout(spareTimer);
  if ('linkCount' in request) {
    spare = takeBlank(request);
    return;
  }
  const result = buildHierarchy(request, takeBlank);
  const { costs, via, topTable } = result?.customization ?? {};
  const reply: WorkerReply = { result, staging: request.weights.buffer as ArrayBuffer };
  const moved = [costs, via, topTable, request.weights].flatMap((array) =>
    array ? [array.buffer as ArrayBuffer] : [],
  );
  parentPort?.postMessage(reply, moved);
  // New costs tend to come in runs, as from a slider. The memory goes back to the system when the worker ends.
  if (result?.redone !== 'CUSTOMIZATION') return;
  const size = blankSize(result.topology);
  spareTimer = setTimeout(() => {
    spare = takeBlank(size);
  }, SPARE_DELAY_MS);
});

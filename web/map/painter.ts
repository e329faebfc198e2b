export interface Job {
  readonly size: number;
  readonly strokes: readonly { path: string; colour: string; width: number; dashes: number[] }[];
}

let worker: Worker | undefined;
/** The worker answers in the order in which it was asked. */
const waiting: { resolve(picture: ImageBitmap): void; reject(error: Error): void }[] = [];

function startWorker(): Worker {
  const started = new Worker(new URL('./painter-worker.ts', import.meta.url), { type: 'module' });
  started.addEventListener('message', ({ data }) => waiting.shift()?.resolve(data));
  started.addEventListener('error', () => {
    started.terminate();
    worker = undefined;
    for (const { reject } of waiting.splice(0)) reject(new Error('The roads could not be painted. Reload the page.'));
  });
  return started;
}

/** Paints on another thread, since a tile of a large city would hold the page for many frames. */
export function paint(job: Job): Promise<ImageBitmap> {
  worker ??= startWorker();
  worker.postMessage(job);
  return new Promise((resolve, reject) => waiting.push({ resolve, reject }));
}

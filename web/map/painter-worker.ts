import type { Job } from './painter.js';

addEventListener('message', ({ data: { size, strokes } }: MessageEvent<Job>) => {
  const canvas = new OffscreenCanvas(size, size);
  // This keeps the work off the graphics card, which the page needs for panning.
  const context = canvas.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
  context.lineCap = context.lineJoin = 'round';
  for (const { path, colour, width, dashes } of strokes) {
    context.strokeStyle = colour;
    context.lineWidth = width;
    context.setLineDash(dashes);
    context.stroke(new Path2D(path));
  }
  const picture = canvas.transferToImageBitmap();
  postMessage(picture, { transfer: [picture] });
});

import type { Position } from '../graph/spatial-index.js';

// A segment is straight in longitude and latitude, as in GeoJSON, and goes the short way round the globe.
// Distances are along great circles. They are compared as haversines, which rise with them and are cheaper.

const EARTH_RADIUS = 6_371_008.8;
export const RADIANS = Math.PI / 180;
/** Along a segment of up to this many degrees, the distance from a point is taken to have one minimum. */
const SHORT_SEGMENT = 1;
const MAX_REFINEMENTS = 40;

const haversine = (degrees: number): number => (degrees === 0 ? 0 : Math.sin((degrees * RADIANS) / 2) ** 2);

export const toMetres = (gap: number): number => 2 * EARTH_RADIUS * Math.asin(Math.sqrt(Math.min(1, gap)));

export const toGap = (metres: number): number =>
  metres >= Math.PI * EARTH_RADIUS ? Infinity : Math.sin(metres / (2 * EARTH_RADIUS)) ** 2;

/** Into -180..180, from at most one turn outside. */
export const wrapped = (degrees: number): number =>
  degrees > 180 ? degrees - 360 : degrees < -180 ? degrees + 360 : degrees;

export function metresBetween(a: Position, b: Position): number {
  const across = Math.cos(a[1] * RADIANS) * Math.cos(b[1] * RADIANS) * haversine(wrapped(b[0] - a[0]));
  return toMetres(haversine(b[1] - a[1]) + across);
}

export function between(a: Position, b: Position, share: number): Position {
  if (share <= 0) return a;
  if (share >= 1) return b;
  return [wrapped(a[0] + share * wrapped(b[0] - a[0])), a[1] + share * (b[1] - a[1])];
}

/** The metres from the start of a line to each of its positions. */
export function milestonesOf(line: readonly Position[]): number[] {
  const milestones = [0];
  for (let i = 1; i < line.length; i++) milestones.push(milestones[i - 1] + metresBetween(line[i - 1], line[i]));
  return milestones;
}

/** The place `share` of the way from position `segment` of a line to the next, and the haversine of its distance. */
export interface Foot {
  gap: number;
  segment: number;
  share: number;
}

/** Measures from one point. */
export class Viewpoint {
  private readonly longitude: number;
  private readonly latitude: number;
  private readonly cosine: number;

  constructor(point: Position) {
    [this.longitude, this.latitude] = point;
    this.cosine = Math.cos(this.latitude * RADIANS);
  }

  /** No place in the box has a smaller gap. It may reach beyond the 180th meridian. */
  gapToBox(west: number, south: number, east: number, north: number): number {
    const along = haversine(Math.max(0, south - this.latitude, this.latitude - north));
    const aside = Math.abs(wrapped((west + east) / 2 - this.longitude)) - (east - west) / 2;
    if (aside <= 0) return along;
    return along + this.cosine * Math.cos(Math.min(90, Math.max(-south, north)) * RADIANS) * haversine(aside);
  }

  /** The nearest place on a line; null unless its gap is at most `limit`. */
  footOn(line: readonly Position[], limit: number): Foot | null {
    const foot = { gap: limit, segment: -1, share: 0 };
    for (let segment = 0; segment + 1 < line.length; segment++) this.approach(line, segment, 0, 1, foot);
    return foot.segment < 0 ? null : foot;
  }

  /** Moves `foot` to the part `from..to` of a segment, if that comes nearer. */
  private approach(line: readonly Position[], segment: number, from: number, to: number, foot: Foot): void {
    const [x, y] = line[segment];
    const dx = wrapped(line[segment + 1][0] - x);
    const dy = line[segment + 1][1] - y;
    const [halfWidth, halfHeight] = [(Math.abs(dx) * (to - from)) / 2, (Math.abs(dy) * (to - from)) / 2];
    const middle = (from + to) / 2;
    const [midX, midY] = [x + middle * dx, y + middle * dy];
    if (this.gapToBox(midX - halfWidth, midY - halfHeight, midX + halfWidth, midY + halfHeight) > foot.gap) return;
    if (2 * Math.max(halfWidth, halfHeight) > SHORT_SEGMENT) {
      this.approach(line, segment, from, middle, foot);
      this.approach(line, segment, middle, to, foot);
      return;
    }
    const share = this.lowestShare(x, y, dx, dy, from, to);
    const gap = this.gapTo(x + share * dx, y + share * dy);
    if (gap < foot.gap || (gap === foot.gap && foot.segment < 0)) Object.assign(foot, { gap, segment, share });
  }

  /** By false position on the gap's slope, which is almost straight. */
  private lowestShare(x: number, y: number, dx: number, dy: number, from: number, to: number): number {
    let [low, high] = [from, to];
    let falling = this.slope(x + low * dx, y + low * dy, dx, dy);
    let rising = this.slope(x + high * dx, y + high * dy, dx, dy);
    if (falling >= 0 || rising <= 0)
      return this.gapTo(x + low * dx, y + low * dy) <= this.gapTo(x + high * dx, y + high * dy) ? low : high;
    let share = low;
    for (let round = 0; round < MAX_REFINEMENTS; round++) {
      const previous = share;
      share = low + ((high - low) * falling) / (falling - rising);
      if (Math.abs(share - previous) * (Math.abs(dx) + Math.abs(dy)) < 1e-13) break;
      const slope = this.slope(x + share * dx, y + share * dy, dx, dy);
      if (slope < 0) [low, falling] = [share, slope];
      else [high, rising] = [share, slope];
    }
    return share;
  }

  private gapTo(x: number, y: number): number {
    return haversine(y - this.latitude) + this.cosine * Math.cos(y * RADIANS) * haversine(wrapped(x - this.longitude));
  }

  /** In proportion to the change of the gap at (x, y) in the direction (dx, dy). */
  private slope(x: number, y: number, dx: number, dy: number): number {
    const aside = wrapped(x - this.longitude);
    const northward =
      Math.sin((y - this.latitude) * RADIANS) - 2 * this.cosine * Math.sin(y * RADIANS) * haversine(aside);
    return northward * dy + this.cosine * Math.cos(y * RADIANS) * Math.sin(aside * RADIANS) * dx;
  }
}

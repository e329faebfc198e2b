import { geoDistance, geoInterpolate } from 'd3-geo';

export type Position = readonly [longitude: number, latitude: number];

/** One degree of arc, about 111 km. A shorter link is drawn straight. */
const STEP = Math.PI / 180;

/** The longitude, give or take whole turns, that is closest to `near`. */
export const unwrapped = (longitude: number, near: number): number =>
  longitude + 360 * Math.round((near - longitude) / 360);

/** The line with its long links along great circles. Longitudes run on past ±180, so that it has no break. */
export function alongGreatCircles(line: readonly Position[]): Position[] {
  const course = line.slice(0, 1);
  const add = ([longitude, latitude]: Position): void =>
    void course.push([unwrapped(longitude, course[course.length - 1][0]), latitude]);
  for (let i = 1; i < line.length; i++) {
    const [from, to] = [line[i - 1], line[i]];
    if (Math.abs(to[0] - from[0]) + Math.abs(to[1] - from[1]) > 1) {
      const arc = geoDistance([...from], [...to]);
      // Between opposite points every way is as short, and the formula divides by zero.
      const steps = arc > Math.PI - 1e-6 ? 1 : Math.ceil(arc / STEP);
      const between = geoInterpolate([...from], [...to]);
      for (let step = 1; step < steps; step++) add(between(step / steps));
    }
    add(to);
  }
  return course;
}

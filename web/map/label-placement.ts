export interface Rectangle {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export interface Wish {
  /** Where the city is. */
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
  /** How far the label keeps from that point. */
  readonly gap: number;
}

/** The least space between two labels. */
const AIR = 3;

const collide = (a: Rectangle, b: Rectangle): boolean =>
  a.left < b.right + AIR && b.left < a.right + AIR && a.top < b.bottom + AIR && b.top < a.bottom + AIR;

const holds = (outer: Rectangle, inner: Rectangle): boolean =>
  inner.left >= outer.left && inner.right <= outer.right && inner.top >= outer.top && inner.bottom <= outer.bottom;

/** To the right, to the left, above and below. */
function spotsFor({ x, y, width, height, gap }: Wish): Rectangle[] {
  return [
    [x + gap, y - height / 2],
    [x - gap - width, y - height / 2],
    [x - width / 2, y - gap - height],
    [x - width / 2, y + gap],
  ].map(([left, top]) => ({ left, top, right: left + width, bottom: top + height }));
}

/**
 * Earlier wishes choose first. A label lies within the view, and covers no obstacle, other label or labelled city.
 * Where it has the choice, it covers no city at all.
 */
export function placeLabels(
  wishes: readonly Wish[],
  view: Rectangle,
  obstacles: readonly Rectangle[],
  limit: number,
): (Rectangle | undefined)[] {
  const taken = [...obstacles];
  const labels: Rectangle[] = [];
  const cities = wishes.map(({ x, y }) => ({ left: x, right: x, top: y, bottom: y }));
  return wishes.map((wish, index) => {
    const city = cities[index];
    if (labels.length >= limit || labels.some((label) => collide(label, city))) return undefined;
    const free = spotsFor(wish).filter((each) => holds(view, each) && !taken.some((other) => collide(each, other)));
    const spot = free.find((each) => !cities.some((other) => collide(each, other))) ?? free[0];
    if (spot === undefined) return undefined;
    labels.push(spot);
    taken.push(spot, city);
    return spot;
  });
}

import type { Elements, Task } from '../engine/graphs.js';
import { quote } from '../engine/model.js';

/** `2` for `2.0`, `02` and `2e0`: what a program that took the id for a number would have made of it. */
export function plainNumber(id: string): string | undefined {
  if (id.length > 30 || !/^[+-]?(?:0\d+|\d+\.0*|\d(?:\.\d+)?e\+?\d+)$/i.test(id)) return undefined;
  return Number.isSafeInteger(Number(id)) ? String(Number(id)) : undefined;
}

/** Warns of cities that are probably one, spelled in two ways. */
export function* twinWarnings(cities: Elements): Task<string[]> {
  let [count, first] = [0, ''];
  for (let city = 0; city < cities.slotCount; city++) {
    if (city % 2048 === 0) yield;
    const plain = cities.has(city) ? plainNumber(cities.id(city)) : undefined;
    if (plain === undefined || cities.find(plain) < 0) continue;
    if (count++ === 0) first = `${quote(plain)} and ${quote(cities.id(city))}`;
  }
  const others = count > 1 ? `, and so are ${count - 1} more such pair(s)` : '';
  const advice = 'Ids are text. If they are meant as one, write them alike and import again with --replace.';
  return count === 0 ? [] : [`${first} are two cities${others}. ${advice}`];
}

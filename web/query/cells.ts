import { nameOf } from '../api.js';
import { counted, element } from '../dom.js';
import { cityOf, isCity, isDocument, isLine, isPath, isRoad } from './values.js';
import { action } from './widgets.js';

/** What a click in a result may open. */
export interface Opener {
  city(id: string): void;
  road(id: string): void;
  value(value: unknown): void;
}

type Part = Node | string;

const MAX_CHARACTERS = 100;
const MAX_ITEMS = 8;

/** One line for any value. Where that leaves something out, it ends with a way to see all. */
export function cellOf(whole: unknown, open: Opener): HTMLElement {
  let itemsLeft = MAX_ITEMS;
  let isCut = false;

  function shortened(text: string): string {
    isCut ||= text.length > MAX_CHARACTERS;
    return text.length > MAX_CHARACTERS ? `${text.slice(0, MAX_CHARACTERS)}…` : text;
  }

  function joined<Item>(items: readonly Item[], between: string, show: (item: Item) => Part[]): Part[] {
    const parts: Part[] = [];
    for (const [index, item] of items.entries()) {
      if (index > 0) parts.push(between);
      if (itemsLeft-- <= 0) {
        isCut = true;
        return [...parts, `… ${(items.length - index).toLocaleString('en')} more`];
      }
      parts.push(...show(item));
    }
    return parts;
  }

  function partsOf(value: unknown): Part[] {
    if (isRoad(value)) {
      const name = typeof value.name === 'string' ? ` (${value.name})` : '';
      return [action(shortened(`${value._from} → ${value._to}${name}`), () => open.road(value._id))];
    }
    if (isCity(value)) return [action(shortened(nameOf(cityOf(value)) || '""'), () => open.city(value._id))];
    if (isPath(value)) {
      const weight = typeof value.weight === 'number' ? `, cost ${value.weight}` : '';
      return [...joined(value.vertices, ' → ', partsOf), ` (${counted(value.edges.length, 'road')}${weight})`];
    }
    if (isLine(value))
      return [action(`A line of ${counted(value.coordinates.length, 'point')}`, () => open.value(value))];
    if (Array.isArray(value)) return ['[', ...joined(value, ', ', partsOf), ']'];
    if (isDocument(value))
      return [
        '{',
        ...joined(Object.entries(value), ', ', ([key, item]) => [`${shortened(key)}: `, ...partsOf(item)]),
        '}',
      ];
    return [shortened(typeof value === 'string' && value === whole ? value : JSON.stringify(value))];
  }

  const className = typeof whole === 'number' ? 'query-figure' : whole === null ? 'query-null' : '';
  const cell = element('span', { className }, ...partsOf(whole));
  if (isCut)
    cell.append(
      ' ',
      action('Show all', () => open.value(whole)),
    );
  return cell;
}

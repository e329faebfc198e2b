import type L from 'leaflet';
import { type City, nameOf } from '../api.js';
import { element } from '../dom.js';

/** How far an arrow key moves the map. */
export const KEY_STEP_PIXELS = 32;
/** The radius of the ring, within which the arrow keys can bring any point. */
export const RING_PIXELS = 24;

const HELP = 'Arrow keys move the map, plus and minus zoom, and Enter picks what is in the ring.';

/** Shows a ring in the middle while the map has the keyboard's focus. Returns a way to say which city is in it. */
export function addKeyboardPicking(map: L.Map, onEnter: () => void): (city: City | undefined) => void {
  const container = map.getContainer();
  const caption = element('span', { role: 'status' });
  const ring = element('div', { className: 'map-ring' }, caption);
  ring.style.setProperty('--radius', `${RING_PIXELS}px`);
  container.append(ring, element('div', { className: 'map-keys', ariaHidden: 'true' }, HELP));
  container.role = 'application';
  container.ariaLabel = `Map. ${HELP}`;
  // Leaflet gives the map the focus on a click, which a browser may take for the keyboard's.
  document.addEventListener('pointerdown', () => container.classList.add('is-pointed'), true);
  document.addEventListener('keydown', () => container.classList.remove('is-pointed'), true);
  container.addEventListener('keydown', (event) => {
    if (event.target !== container || event.key !== 'Enter' || event.repeat) return;
    event.stopPropagation();
    onEnter();
  });
  return (city) => {
    const name = city ? nameOf(city) : '';
    if (caption.textContent !== name) caption.textContent = name;
  };
}

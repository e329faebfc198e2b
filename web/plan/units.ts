import type { GraphFacts } from './graph-facts.js';

export interface Unit {
  /** What people type amounts in, and how many of the property's own units that is. */
  readonly name: string;
  readonly size: number;
  format(amount: number): string;
}

function plain(amount: number): string {
  const size = Math.abs(amount);
  const digits = size < 1 ? { maximumSignificantDigits: 3 } : { maximumFractionDigits: size < 10_000 ? 2 : 0 };
  return amount.toLocaleString('en', digits);
}

function duration(seconds: number): string {
  if (seconds < 0) return `−${duration(-seconds)}`;
  // Short trips differ by seconds.
  const whole = seconds < 3600 ? Math.round(seconds) : 60 * Math.round(seconds / 60);
  const parts = { h: Math.floor(whole / 3600), min: Math.floor(whole / 60) % 60, s: whole % 60 };
  const named = Object.entries(parts).flatMap(([name, count]) => (count > 0 ? `${count} ${name}` : []));
  return named.join(' ') || '0 min';
}

function length(metres: number): string {
  if (metres < 999.5) return `${Math.round(metres)} m`;
  return `${(metres / 1000).toLocaleString('en', { maximumFractionDigits: metres < 100_000 ? 2 : 0 })} km`;
}

const UNKNOWN: Unit = { name: '', size: 1, format: plain };
const MINUTES: Unit = { name: 'min', size: 1, format: (minutes) => duration(60 * minutes) };
const SECONDS: Unit = { name: 'min', size: 60, format: duration };
export const METRES: Unit = { name: 'km', size: 1000, format: length };

/** A unit is never guessed: it is the import's, or the property's own name. */
export function unitOf({ isStreetMap }: GraphFacts, expression: string): Unit {
  if (isStreetMap && expression === 'distance') return METRES;
  if (isStreetMap && expression === 'duration') return SECONDS;
  return expression === 'minutes' ? MINUTES : UNKNOWN;
}

/** `3.2 km` where the unit is known, and otherwise `toll 12`. */
export function describeAmount(facts: GraphFacts, expression: string, amount: number, name = expression): string {
  const unit = unitOf(facts, expression);
  return unit === UNKNOWN ? `${name} ${plain(amount)}` : unit.format(amount);
}

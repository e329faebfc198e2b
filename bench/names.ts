// Measures `suggestCities` in the engine, on generated names.
import assert from 'node:assert/strict';
import { availableParallelism, cpus } from 'node:os';
import { monitorEventLoopDelay } from 'node:perf_hooks';
import { Command } from 'commander';
import { type CityData, insertCities, nameOf, suggestCities, updateCities } from '../engine/graphs.js';
import { median, quantile, Report, seededRandom, timed } from './measure.js';
import { Subject } from './subject.js';

const SYLLABLES =
  'ber lin ham burg ro ma pa ris lon don mün chen łó dź trom sø gie ßen é ti enne ka to wi ce vil le'.split(' ');
const FIRST_WORDS = ['San', 'Saint-', 'New', 'Bad', 'La', "L'", 'Port', 'Upper'];
const [CITIES_PER_WRITE, QUESTIONS] = [50_000, 1000];

const { cities: count } = new Command('node dist/bench/names.js')
  .option('--cities <number>', 'how many names', Number, 1_000_000)
  .parse()
  .opts<{ cities: number }>();

const random = seededRandom(1);
const pick = (words: readonly string[]): string => words[random(words.length)];

function madeUpName(): string {
  const word = Array.from({ length: 2 + random(3) }, () => pick(SYLLABLES)).join('');
  const name = word[0].toUpperCase() + word.slice(1);
  return random(3) === 0 ? `${pick(FIRST_WORDS)} ${name}` : name;
}

const subject = await Subject.open(':memory:');
for (let first = 0; first < count; first += CITIES_PER_WRITE) {
  const cities = Array.from(
    { length: Math.min(CITIES_PER_WRITE, count - first) },
    (_, index): CityData => ({ id: `c${first + index}`, name: madeUpName() }),
  );
  await subject.change((draft) => insertCities(draft, cities, 'ERROR'));
}

async function timeToSuggest(text: string, check?: (found: number[]) => void): Promise<number> {
  const [run, { graph }] = [subject.startRun(), subject];
  const [milliseconds, found] = await timed(() =>
    subject.engine.answer(run, () => suggestCities(graph, text, 10, run)),
  );
  assert.notEqual(found.length, 0, text);
  check?.(found);
  return milliseconds;
}

const report = new Report();
async function measure(name: string, ask: (round: number) => Promise<number>): Promise<void> {
  const times: number[] = [];
  for (let round = 0; round < QUESTIONS; round++) times.push(await ask(round));
  report.add(`${name}, median`, median(times), 'ms');
  report.add(`${name}, 99th percentile`, quantile(times, 0.99), 'ms');
}

const someName = (): string => nameOf(subject.graph.cities, random(count)) as string;
report.section(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, ${count} names`);
const delay = monitorEventLoopDelay({ resolution: 1 });
delay.enable();
report.add('First call, which builds the index', (await timeToSuggest('ber')) / 1000, 's');
delay.disable();
report.add('Longest wait of other requests meanwhile', delay.max / 1e6, 'ms');
await measure('One letter', () => timeToSuggest(someName().slice(0, 1)));
await measure('Three letters', () => timeToSuggest(someName().slice(0, 3)));
await measure('A whole name', () => timeToSuggest(someName()));
await measure('The first call after a rename', async (round) => {
  const [city, name] = [random(count), `Renamed ${round}`];
  await subject.change((draft) => updateCities(draft, [{ id: `c${city}`, properties: { name } }]));
  return timeToSuggest(name, ([best]) => assert.equal(best, city));
});
await subject.close();

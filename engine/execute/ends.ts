import { resolveHandle } from '../expression/aql-operators.js';
import { compileConditions, compileExpression } from '../expression/compile.js';
import { ROW_FUEL } from '../expression/fuel.js';
import { type Expression, isOperation, isVariable, type LabelExpression, matchesLabels } from '../expression/nodes.js';
import type { Scope } from '../expression/scope.js';
import { type Binder, compileSlotTest } from '../expression/slot-test.js';
import { CityValue, isElement, isList, RoadValue, type Row, readProperty, type Value } from '../expression/values.js';
import { Batch, VECTOR_SIZE, Vector } from '../expression/vector.js';
import type { Graph } from '../graph/graph.js';
import { doubtId } from '../graph/id-advice.js';
import { citiesWithValues } from '../graph/property-index.js';
import type { End, LookUp } from '../plan/nodes.js';
import { countSteps, isPauseDue } from '../runtime/stretch.js';
import { STEPS_PER_PAUSE, type Stream, type Task } from '../runtime/task.js';
import type { Targets } from '../search/rules.js';
import { compileWarning } from './borrowed.js';
import type { Environment } from './environment.js';

/** The cities at one end of a path: a list, or a test where they cannot be listed without a scan. */
export type Ends = Targets;
export type CityTest = (city: number) => boolean;

export const EVERY_CITY: CityTest = () => true;

/** Labels that every city has. */
const EVERY_LABELLED_CITY: CityTest = () => true;

export const admitsAll = (ends: Ends): boolean => ends === EVERY_CITY || ends === EVERY_LABELLED_CITY;

export function asTest(ends: Ends): CityTest {
  if (typeof ends === 'function') return ends;
  const members = new Set(ends);
  return (city) => members.has(city);
}

/**
 * Whether a search does better to start from the last end. The choice shows in the order of the matches, so it looks
 * at the graph's labels and at the lengths of two lists only if `inAnyOrder`.
 */
export function startsFromLast(first: Ends, last: Ends, inAnyOrder = false): boolean {
  if (typeof last === 'function')
    return inAnyOrder ? admitsAll(first) && !admitsAll(last) : first === EVERY_CITY && last !== EVERY_CITY;
  return typeof first === 'function' || (last.length < first.length && (inAnyOrder || last.length === 1));
}

/** The cities in runs that grow to VECTOR_SIZE, so that a caller who wants few tests few. */
export function* cityRuns(ends: Ends, { cities }: Graph): Stream<readonly number[]> {
  if (typeof ends !== 'function') {
    for (let start = 0; start < ends.length; start += VECTOR_SIZE) yield ends.slice(start, start + VECTOR_SIZE);
    return;
  }
  for (let city = 0, stride = 1; city < cities.slotCount; stride = Math.min(2 * stride, VECTOR_SIZE)) {
    const run: number[] = [];
    city = scan(ends, cities, city, Math.min(cities.slotCount, city + stride), run);
    yield run.length > 0 ? run : undefined;
  }
}

function scan(test: CityTest, cities: Graph['cities'], from: number, end: number, found: number[]): number {
  let city = from;
  do if (cities.has(city) && test(city)) found.push(city);
  while (++city < end && !isPauseDue());
  return city;
}

export function* citiesOf(ends: Ends, graph: Graph): Stream<number> {
  if (typeof ends !== 'function') return yield* ends;
  for (const run of cityRuns(ends, graph)) yield* run ?? [undefined];
}

const block = new Vector('city');

/** The conditions read the city as `name`, and otherwise only the row. */
export function compileCityTest(
  name: string,
  conditions: readonly Expression[],
  scope: Scope,
  fuel: number,
): (row: Row, environment: Environment) => CityTest {
  const { slot } = scope.require(name);
  const labelsOf = (condition: Expression): LabelExpression[] =>
    condition.kind === 'labelTest' && isVariable(condition.operands[0], name) ? [condition.labels] : [];
  const labels: LabelExpression = { kind: 'and', operands: conditions.flatMap(labelsOf) };
  const others = conditions.filter((condition) => labelsOf(condition).length === 0);
  const openTest = others.length === 0 ? null : compileSlotTest(others, scope, fuel);
  const collection = conditions.length === 1 ? collectionIn(conditions[0], name) : undefined;
  return (row, environment) => {
    const { graph } = environment;
    const { cityLabelSets } = graph.registry;
    const allCitiesHave = (wanted: LabelExpression): boolean =>
      cityLabelSets.length <= FEW_LABEL_SETS && cityLabelSets.every((set) => matchesLabels(wanted, set));
    if (collection !== undefined && allCitiesHave(collection)) return EVERY_LABELLED_CITY;
    const binder: Binder = {
      bind(target, city) {
        target[slot] = new CityValue(graph, city);
      },
      block(outer, first, most) {
        const count = Math.min(most, graph.cities.slotCount - first);
        return new Batch(graph, outer, new Map([[slot, block.countFrom(first, count)]]), count);
      },
    };
    const test = openTest?.(row, environment, binder) ?? EVERY_CITY;
    if (others.length === conditions.length) return test;
    const verdicts: boolean[] = [];
    const hasLabels: CityTest = (city) => {
      const labelSet = graph.labelSetOf(city);
      verdicts[labelSet] ??= matchesLabels(labels, graph.cityLabels(city));
      return verdicts[labelSet];
    };
    if (allCitiesHave(labels)) return test === EVERY_CITY ? EVERY_LABELLED_CITY : test;
    return test === EVERY_CITY ? hasLabels : (city) => hasLabels(city) && test(city);
  };
}

const FEW_LABEL_SETS = 8;

/** The label that is enough to put a city into the AQL collection which the condition asks for. */
function collectionIn(condition: Expression, city: string): LabelExpression | undefined {
  const [subject, name] = isOperation(condition, 'aql inCollection') ? condition.operands : [];
  const isNamed = name?.kind === 'literal' && typeof name.value === 'string' && isVariable(subject, city);
  return isNamed ? { kind: 'label', name: name.value as string } : undefined;
}

export function compileEnd(end: End, scope: Scope): (row: Row, environment: Environment) => Task<Ends> {
  const { name, seek, isBound } = end;
  const { slot } = scope.require(name);
  const finders = seek?.lookUps.map((lookUp) => compileLookUp(lookUp, scope)) ?? [];
  // A condition on the road beside the end is tested with the pattern.
  const sought = seek && !seek.lookUps.some(({ by }) => by === 'road' || by === 'roadId') ? [seek.condition] : [];
  const unmet = seek?.isExact ? end.conditions : [...sought, ...end.conditions];
  const holds = unmet.length === 0 ? null : compileConditions(unmet, scope);
  let openTest: ReturnType<typeof compileCityTest> | undefined;
  const warners = end.borrowed?.map((borrowed) => compileWarning(borrowed, scope)) ?? [];
  return function* (outer, environment) {
    for (const warn of warners) warn(outer, environment);
    let listed = isBound ? [(outer[slot] as CityValue).slot] : seek ? [] : null;
    for (const find of finders) {
      const outcome = find(outer, environment);
      const found = outcome === null || Array.isArray(outcome) ? outcome : yield* outcome;
      listed = found && listed && (listed.length === 0 ? found : listed.concat(found));
      if (isPauseDue()) yield;
    }
    if (listed === null) {
      openTest ??= compileCityTest(name, [...sought, ...end.conditions], scope, ROW_FUEL);
      return openTest(outer, environment);
    }
    if (listed.length > 1) listed = [...new Set(listed)];
    if (holds === null) return listed;
    const [row, kept]: [Row, number[]] = [outer.slice(), []];
    for (const [index, city] of listed.entries()) {
      row[slot] = new CityValue(environment.graph, city);
      if (holds(row, environment)) kept.push(city);
      if ((index + 1) % STEPS_PER_PAUSE === 0 || isPauseDue()) yield;
    }
    return kept;
  };
}

/** Null where the values allow no look-up. */
function compileLookUp(
  { by, property = '', value, isList: takesList, item: place, findsNull }: LookUp,
  scope: Scope,
): (row: Row, environment: Environment) => number[] | Task<number[]> | null {
  const evaluate = compileExpression(value, scope);
  return (row, environment) => {
    const { graph } = environment;
    const given = evaluate(row, environment);
    if (takesList && !isList(given)) return null;
    const values = takesList
      ? (given as readonly Value[])
      : [place !== undefined && isList(given) ? (given.at(place) ?? null) : given];
    if (by === 'property') {
      if (values.some((item) => typeof item === 'object' && (item !== null || findsNull))) return null;
      const [key] = values;
      if (property === '_key' && typeof key === 'string' && graph.cities.find(key) < 0)
        doubtId(environment.run, graph.cities, 'city', key);
      const read = (version: Graph, city: number): unknown => readProperty(new CityValue(version, city), property);
      return citiesWithValues(
        graph,
        property,
        read,
        [...new Set(values)].filter((item) => typeof item !== 'object'),
      );
    }
    countSteps(values.length);
    const slots = values.map((item) => slotFor(by, item, environment)).filter((found) => found >= 0);
    if (by !== 'road' && by !== 'roadId') return slots;
    return slots.flatMap((road) => [graph.roadFrom(road), graph.roadTo(road)]).sort((a, b) => a - b);
  };
}

function slotFor(by: Exclude<LookUp['by'], 'property'>, value: Value, { graph, run }: Environment): number {
  const elements = by === 'road' || by === 'roadId' ? graph.roads : graph.cities;
  if (by !== 'city' && by !== 'road') {
    if (typeof value !== 'string') return -1;
    const slot = by === 'handle' ? resolveHandle(graph, value) : elements.find(value);
    if (slot < 0) doubtId(run, elements, by === 'roadId' ? 'road' : 'city', value);
    return slot;
  }
  const isOfKind = isElement(value) && value instanceof (by === 'road' ? RoadValue : CityValue);
  return isOfKind && value.graph.uid === graph.uid && elements.has(value.slot) ? value.slot : -1;
}

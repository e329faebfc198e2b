import assert from 'node:assert/strict';
import { Engine } from '../engine/engine.js';
import type { Draft, Task } from '../engine/graphs.js';
import { inD, median, type Report, timed } from './measure.js';
import { COST, type Course } from './road-queries.js';
import type { Subject } from './subject.js';
import { hasFuel, tollOf, variedQuestions } from './varied-questions.js';

const SAMPLES = 15;

function* addTollsAndFuel(draft: Draft): Task<void> {
  const graph = draft.snapshot();
  const { cities, roads } = graph;
  for (let road = 0; road < roads.slotCount; road++, yield)
    draft.updateRoad(road, { ...roads.properties(road), toll: tollOf(graph.roadFrom(road), graph.roadTo(road)) });
  for (let city = 0; city < cities.slotCount; city++, yield)
    draft.updateCity(city, graph.cityLabels(city), { ...cities.properties(city), fuel: hasFuel(city) });
}

/** Each question through `table`, with the cost prepared and on an engine without any hierarchy. It changes the graph. */
export async function measureVariety(subject: Subject, { baseline, pairs, d }: Course, report: Report): Promise<void> {
  await subject.change(addTollsAndFuel);
  await subject.engine.prepare(subject.catalog, { cost: COST }, subject.startRun());
  const unprepared = new Engine({ limits: subject.engine.limits, autoPrepareCities: Infinity });
  for (const { name, query, pose } of variedQuestions(subject.graph, baseline)) {
    const posed = pairs.slice(0, SAMPLES).map((pair) => ({ pair, ...pose(pair) }));
    const medianOn = async (engine: Engine): Promise<number> => {
      const times: number[] = [];
      for (const { pair, parameters, rows } of posed) {
        const [a, b] = pair.map((city) => subject.graph.cities.id(city));
        const request = { query, parameters: { a, b, ...parameters } };
        const [milliseconds, table] = await timed(() => engine.table(subject.catalog, request, engine.startRun()));
        assert.deepEqual(table.rows, rows, name);
        times.push(milliseconds);
      }
      return median(times);
    };
    const [prepared, plain] = [await medianOn(subject.engine), await medianOn(unprepared)];
    report.add(name, prepared, 'ms', `${inD(prepared, d)}; without a hierarchy ${inD(plain, d)}`);
  }
  await unprepared.close();
}

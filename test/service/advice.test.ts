import { expect, test } from 'vitest';
import { serverOn } from '../support/databases.js';

const demo = () => serverOn(':memory:', { demo: true });
const route = (rest) => `{ paths(from: ["paris"], to: ["rome"], ${rest}) { cost } }`;
const table = (text) => `{ table(query: ${JSON.stringify(text)}) { rows } }`;
const execute = (text) => `mutation { execute(statement: ${JSON.stringify(text)}) { citiesUpdated } }`;
const CLOSED = 'No road has the property "closed"';

// biome-ignore format: a table
test.each([
  [route('roadFilter: "NOT closed"'), 'UNKNOWN_PROPERTY', CLOSED],
  ['{ paths(from: ["paris"], roadFilter: "NOT closed") { cost } }', 'UNKNOWN_PROPERTY', CLOSED],
  ['{ explain(from: ["paris"], to: ["rome"], roadFilter: "NOT closed") { note } }', 'UNKNOWN_PROPERTY', CLOSED],
  ['{ matrix(from: ["paris", "rome"], to: ["rome"], roadFilter: "NOT closed") }', 'UNKNOWN_PROPERTY', CLOSED],
  ['{ reachable(from: ["paris"], maxCost: 3, roadFilter: "NOT closed") { cost } }', 'UNKNOWN_PROPERTY', CLOSED],
  ['{ serviceAreas(from: ["paris"], maxCosts: [3], roadFilter: "NOT closed") { maxCost } }', 'UNKNOWN_PROPERTY', CLOSED],
  ['{ paths(fromPoint: {latitude: 48.85, longitude: 2.35}, to: ["rome"], roadFilter: "NOT closed") { cost } }', 'UNKNOWN_PROPERTY', CLOSED],
  [table('MATCH ()-[e WHERE NOT e.closed]->() RETURN count(*)'), 'UNKNOWN_PROPERTY', CLOSED],
  [table("FOR v, e IN 1 OUTBOUND 'paris' Road FILTER e.closed == false RETURN v"), 'UNKNOWN_PROPERTY', CLOSED],
  [table("FOR v, e, p IN 1..2 OUTBOUND 'paris' Road FILTER p.edges[*].closed ALL == false RETURN v"), 'UNKNOWN_PROPERTY', CLOSED],
  [table('MATCH p = ()-[*1..2]->() WHERE all(r IN relationships(p) WHERE NOT r.closed) RETURN p'), 'UNKNOWN_PROPERTY', CLOSED],
  [table('MATCH ()-[e*1..2]->() WHERE all(r IN e WHERE NOT r.closed) RETURN e'), 'UNKNOWN_PROPERTY', CLOSED],
  [table("MATCH ANY SHORTEST ({_id: 'paris'})-[e WHERE NOT e.closed]->+({_id: 'rome'}) RETURN e"), 'UNKNOWN_PROPERTY', CLOSED],
  [execute('MATCH ()-[e WHERE e.closed]->() DELETE e'), 'UNKNOWN_PROPERTY', CLOSED],
  [route('roadFilter: "label <> \'Ferry\'"'), 'UNKNOWN_PROPERTY', 'follow: [{label:'],
  [route('roadFilter: "NOT Ferry"'), 'UNKNOWN_PROPERTY', 'follow: [{label: "Ferry"}]'],
  [table("MATCH ()-[e]->() WHERE e.label = 'Ferry' RETURN e"), 'UNKNOWN_PROPERTY', 'A label is no property'],
  [route('cityFilter: "country <> CH"'), 'UNKNOWN_PROPERTY', "quotes: 'CH'"],
  ['{ paths(from: ["paris"], toFilter: "country IN [DE, IT]") { cost } }', 'UNKNOWN_PROPERTY', "quotes: 'DE'"],
  [route('roadFilter: "country = \'FR\'"'), 'UNKNOWN_PROPERTY', 'property of a city'],
  [route('roadFilter: "e.toll < 100"'), 'UNKNOWN_PROPERTY', 'drop `e.`'],
  [route('cityFilter: "c.country <> \'CH\'"'), 'UNKNOWN_PROPERTY', 'drop `c.`'],
  [route('budgets: [{sum: "e.toll", max: 1}]'), 'UNKNOWN_PROPERTY', 'drop `e.`'],
  [route('follow: [{label: "Rail"}]'), 'UNKNOWN_LABEL', 'The labels are'],
  ['{ cities(label: "city") { totalCount } }', 'UNKNOWN_LABEL', 'Did you mean "City"'],
  ['{ roads(label: "City") { totalCount } }', 'UNKNOWN_LABEL', 'label of a city'],
  ['{ paths(from: ["paris"], to: ["rome"]) { total(property: "e.toll") } }', 'UNKNOWN_PROPERTY', 'drop `e.`'],
  ['{ cities { nodes { text(property: "contry") } } }', 'UNKNOWN_PROPERTY', 'Did you mean "country"'],
  ['{ city(id: "Paris") { id } }', 'UNKNOWN_ID', 'Did you mean "paris"'],
  ['{ road(id: "LONDON-CALAIS") { id } b: road(id: "CALAIS-LONDON") { id } }', 'UNKNOWN_ID', 'calais'],
  [table("MATCH (c {_id: 'Paris'}) RETURN c"), 'UNKNOWN_ID', 'Did you mean "paris"'],
  [table("MATCH (c) WHERE c._id IN ['x', 'Zürich'] RETURN c"), 'UNKNOWN_ID', 'Did you mean "zurich"'],
  [table("FOR v IN 1 OUTBOUND 'City/Paris' Road RETURN v"), 'UNKNOWN_ID', 'Did you mean "paris"'],
  [table("FOR c IN City FILTER c._key == 'Paris' RETURN c"), 'UNKNOWN_ID', 'Did you mean "paris"'],
  [table("RETURN DOCUMENT('City/Paris')"), 'UNKNOWN_ID', 'Did you mean "paris"'],
  [execute("MATCH (c {_id: 'ROME'}) SET c.size = 1"), 'UNKNOWN_ID', 'Did you mean "rome"'],
  ['{ node(id: "paris") { globalId } }', 'UNKNOWN_ID', 'globalId'],
  ['mutation { updateCities(updates: [{id: "paris", properties: {latitude: 200}}]) { id } }', 'INVALID_COORDINATE', '"paris" with 200'],
  ['mutation { insertCities(cities: [{id: "x", properties: {longitude: "7"}}]) { id } }', 'INVALID_COORDINATE', '"x" with "7"'],
  [execute('MATCH (c) SET c.longitude = 181'), 'INVALID_COORDINATE', '-180 and 180'],
])('%s warns', async (query, code, advice) => {
  const { extensions } = await (await demo()).send(query);
  expect(extensions.warnings).toContainEqual({ code, message: expect.stringContaining(advice) });
});

test.each([
  route('roadFilter: "closed IS NULL"'),
  route('roadFilter: "toll < 0"'),
  route('roadFilter: "closed IS NULL", offset: 1'),
  table("MATCH (c {_id: 'atlantis'}) RETURN c"),
  table("MATCH (c) WHERE c._id IN ['Paris', 'rome'] RETURN c._id"),
  table('MATCH (c) WHERE any(c IN [{size: 1}] WHERE c.size = 2) RETURN c'),
  execute("MERGE (c:Port {_id: 'Paris'})"),
  '{ city(id: "atlantis") { id } }',
  '{ city(id: "paris") { number(property: "country") } }',
])('%s does not warn', async (query) => {
  const { errors, extensions } = await (await demo()).send(query);
  expect([errors, extensions.warnings]).toEqual([undefined, undefined]);
});

test('a property that the last road has lost is one that nothing has', async () => {
  const server = await demo();
  await server.data(execute('MATCH ()-[e]->() REMOVE e.toll'));
  expect((await server.send(route('roadFilter: "toll < 9"'))).extensions.warnings[0].message).toContain('"toll"');
});

// biome-ignore format: a table
test.each([
  ['{ paths(from: ["Paris"]) { cost } }', 'NOT_FOUND', 'Did you mean "paris"'],
  [route('via: ["Zürich"]'), 'NOT_FOUND', 'Did you mean "zurich"'],
  [route('avoid: ["lyonn"]'), 'NOT_FOUND', 'Did you mean "lyon"'],
  ['{ matrix(from: ["rome"], to: ["PARIS"]) }', 'NOT_FOUND', 'Did you mean "paris"'],
  ['mutation { deleteCities(ids: ["Paris "]) { citiesDeleted } }', 'NOT_FOUND', 'Did you mean "paris"'],
  [route('cost: "e.distance"'), 'INVALID_COST', 'drop `e.`'],
  [route('cost: "road.distance", selector: ALL, maxHops: 4'), 'INVALID_COST', 'drop `road.`'],
  ['mutation { prepare(cost: "toll + r.distance") { name } }', 'INVALID_COST', 'drop `r.`'],
  [table('MATCH (c WHERE c.country = CH) RETURN c'), 'INVALID_QUERY', 'quotes'],
])('%s fails with advice', async (query, code, advice) => {
  const { errors } = await (await demo()).send(query);
  expect(errors).toMatchObject([{ extensions: { code }, message: expect.stringContaining(advice) }]);
});

test("a city's name leads to its id", async () => {
  const server = await demo();
  await server.data('mutation { insertCities(cities: [{id: "LHR", name: "Heathrow"}]) { id } }');
  expect((await server.send('{ paths(from: ["heathrow"]) { cost } }')).errors[0].message).toContain('"LHR"');
});

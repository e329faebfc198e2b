import { createClient } from 'graphql-ws';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';

export function clientOf(url, defaultHeaders = {}) {
  const send = async (query, variables?, { headers = {}, extensions = undefined, signal = undefined } = {}) => {
    const request = {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...defaultHeaders, ...headers },
      signal,
    };
    const response = await fetch(url, { ...request, body: JSON.stringify({ query, variables, extensions }) });
    return { status: response.status, headers: response.headers, ...(await response.json()) };
  };
  return {
    url,
    origin: new URL(url).origin,
    send,
    async data(query, variables?, options?) {
      const { data, errors } = await send(query, variables, options);
      if (errors) throw new Error(errors[0].message);
      return data;
    },
    async code(query, variables?, options?) {
      return (await send(query, variables, options)).errors?.[0].extensions.code;
    },
    async rows(query, options?) {
      return (await this.data('query ($query: String!) { table(query: $query) { rows } }', { query }, options)).table
        .rows;
    },
    execute(statement) {
      return send('mutation ($statement: String!) { execute(statement: $statement) { citiesInserted } }', {
        statement,
      });
    },
    /** `graph` is { roads: [from, to, properties][] }. */
    load({ roads }) {
      const cities = [...new Set(roads.flatMap((road) => road.slice(0, 2)))].map((id) => ({ id }));
      const query =
        'mutation ($cities: [CityInput!]!, $roads: [RoadInput!]!) { insertCities(cities: $cities) { id } insertRoads(roads: $roads) { id } }';
      return this.data(query, {
        cities,
        roads: roads.map(([from, to, properties], i) => ({ id: `r${i}`, from, to, properties })),
      });
    },
    /** Collects what a subscription sends, or the error that ends it. */
    subscribe(query, { connectionParams = undefined, origin = undefined } = {}) {
      const webSocketImpl = class extends WebSocket {
        constructor(address, protocols) {
          super(address, protocols, { origin });
        }
      };
      const socket = createClient({
        url: url.replace('http', 'ws'),
        webSocketImpl,
        connectionParams,
        retryAttempts: 0,
      });
      const received = { answers: [], failure: undefined, end: undefined };
      received.end = socket.subscribe(
        { query },
        {
          next: (answer) => received.answers.push(answer),
          error: (failure) => Object.assign(received, { failure }),
          complete: () => undefined,
        },
      );
      onTestFinished(() => socket.terminate());
      return received;
    },
  };
}

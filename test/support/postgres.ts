import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import pg from 'pg';
import { onTestFinished } from 'vitest';
import { insertCities } from '../../engine/graphs.js';
import { Database } from '../../store/database.js';
import { postgresUrl } from './environment.js';

/** A plain connection, until the end of the test. */
export async function clientTo(url) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

/** The URL of an empty database. */
export async function postgresIn(encoding = 'UTF8') {
  const [name, admin] = [`wayline_test_${randomUUID().replaceAll('-', '')}`, await clientTo(postgresUrl)];
  await admin.query(`create database ${name} encoding '${encoding}' locale 'C' template template0`);
  onTestFinished(() => admin.query(`drop database ${name} with (force)`));
  return Object.assign(new URL(postgresUrl), { pathname: name }).href;
}

export async function opened(location) {
  const database = await Database.open(location);
  onTestFinished(() => database.close());
  return database;
}

/** `meanwhile` is awaited on each run of the work. */
export const addCity = (database, id, meanwhile = () => undefined) =>
  database.write('default', async (transaction) => {
    Array.from(insertCities(transaction.draft('default'), [{ id }], 'ERROR'));
    await meanwhile();
  });

export function cityIds(database) {
  const { cities } = database.catalog.require('default');
  return Array.from({ length: cities.slotCount }, (_, slot) => slot)
    .filter((slot) => cities.has(slot))
    .map((slot) => cities.id(slot));
}

/** A way to the database on which connections can go silent, while both their ends stay open. */
export async function relayTo(url) {
  const { hostname, port } = new URL(url);
  const links = [];
  const relay = {
    url,
    /** How often a client has spoken after the server. */
    roundTrips: 0,
    swallowsNew: false,
    /** The next connection to send this text goes silent in its place. */
    cutAt: null,
    silence(isChosen = (_sent) => true) {
      for (const link of links) link.isSilent ||= isChosen(link.sent);
    },
  };
  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    const far = connect({ host: hostname, port: Number(port || 5432), noDelay: true });
    const link = { near, far, isSilent: relay.swallowsNew, sent: '', wasAnswered: true };
    links.push(link);
    near.on('data', (data) => {
      link.sent += data.toString('latin1', 0, 200);
      relay.roundTrips += Number(link.wasAnswered);
      link.wasAnswered = false;
      if (relay.cutAt !== null && data.includes(relay.cutAt)) [link.isSilent, relay.cutAt] = [true, null];
      if (!link.isSilent) far.write(data);
    });
    far.on('data', (data) => {
      link.wasAnswered = true;
      if (!link.isSilent) near.write(data);
    });
    near.on('end', () => link.isSilent || far.end()).on('error', () => undefined);
    far.on('close', () => link.isSilent || near.end()).on('error', () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const { near, far } of links) for (const socket of [near, far]) socket.destroy();
    server.close();
  });
  relay.url = Object.assign(new URL(url), { host: `127.0.0.1:${server.address().port}` }).href;
  return relay;
}

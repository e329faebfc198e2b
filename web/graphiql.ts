import 'graphiql/style.css';
import { createGraphiQLFetcher } from '@graphiql/toolkit';
import { GraphiQL } from 'graphiql';
import { createClient } from 'graphql-ws';
import { createElement } from 'react';
import { createRoot } from 'react-dom/client';
import { authorization, socketUrl } from './api.js';
import { byId } from './dom.js';
import { EXAMPLE_TABS } from './example-tabs.js';

/** A token comes from the Headers pane, or else from the explorer in the same tab. */
const fetcher: ReturnType<typeof createGraphiQLFetcher> = (parameters, options) => {
  const headers = { ...authorization(), ...options?.headers };
  const wsClient = createClient({ url: socketUrl(), connectionParams: headers });
  return createGraphiQLFetcher({ url: 'graphql', headers, wsClient, enableIncrementalDelivery: false })(
    parameters,
    options,
  );
};

createRoot(byId('graphiql')).render(
  createElement(GraphiQL, { fetcher, defaultTabs: EXAMPLE_TABS.map((query) => ({ query })) }),
);

// Prints the three cheapest routes across the demo graph. See examples/README.md.
import { ApolloClient, HttpLink, InMemoryCache } from '@apollo/client';
import { RoutesDocument } from './generated.js';

const { WAYLINE_URL = 'http://127.0.0.1:4000/graphql', WAYLINE_TOKEN } = process.env;
const [from = 'lisbon', to = 'warsaw', ...graphs] = process.argv.slice(2);

const client = new ApolloClient({
  link: new HttpLink({ uri: WAYLINE_URL, headers: WAYLINE_TOKEN ? { authorization: `Bearer ${WAYLINE_TOKEN}` } : {} }),
  cache: new InMemoryCache({
    // `id` is unique only within a graph. By default, cities of two graphs with the same id would merge.
    typePolicies: {
      City: { keyFields: ['globalId'] },
      Road: { keyFields: ['globalId'] },
      Graph: { keyFields: ['name'] },
    },
  }),
});

const questions = (graphs.length > 0 ? graphs : ['default']).map((graph) => ({
  query: RoutesDocument,
  variables: { graph, from, to },
}));
await Promise.all(questions.map((question) => client.query(question)));

// These answers come from the cache.
for (const question of questions) {
  for (const { cost, cities } of client.readQuery(question)?.paths ?? []) {
    console.log(`${question.variables.graph}: ${cost} by ${cities.map((city) => city.name ?? city.id).join(', ')}`);
  }
}

import type { ApolloServerPlugin, GraphQLServerListener, LandingPage } from '@apollo/server';
import { ApolloServerPluginLandingPageLocalDefault } from '@apollo/server/plugin/landingPage/default';
import { FIRST_QUERY } from './demo.js';

const OFFLINE_TEXT = `<div class="offline">
  <h1>Wayline's GraphQL endpoint</h1>
  <p>Apollo Sandbox loads here from the internet. These work without it:</p>
  <ul><li><a href="graphiql">GraphiQL</a></li><li><a href="./">The explorer</a></li></ul>
</div>`;
/** Until Sandbox has filled its box, that must not cover the links. */
const OFFLINE_STYLE =
  '.offline { padding: 1em; font-family: system-ui, sans-serif; } #embeddableSandbox:empty { display: none; }';

/** Apollo's page shows nothing until its fonts have arrived or failed, and then only a dead end. */
function usableOffline(html: string): string {
  return html
    .replace(/<link\s[^>]*fonts\.g[^>]*>/g, '')
    .replace('</style>', `${OFFLINE_STYLE}</style>`)
    .replace(/<div class="fallback">.*?<\/div>/s, OFFLINE_TEXT);
}

/** Apollo Sandbox, for a browser that opens /graphql. */
export function landingPage(): ApolloServerPlugin {
  const sandbox = ApolloServerPluginLandingPageLocalDefault({
    embed: { runTelemetry: false },
    document: FIRST_QUERY,
    footer: false,
  });
  return {
    async serverWillStart(context) {
      const listener = (await sandbox.serverWillStart?.(context)) as Required<GraphQLServerListener>;
      const renderLandingPage = async (): Promise<LandingPage> => {
        const { html } = await listener.renderLandingPage();
        return { html: async () => usableOffline(typeof html === 'string' ? html : await html()) };
      };
      return { renderLandingPage };
    },
  };
}

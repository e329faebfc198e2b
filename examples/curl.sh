#!/usr/bin/env bash
# Inserts two cities and a road, asks for routes, and uploads a file. See examples/README.md.
set -euo pipefail
url=${WAYLINE_URL:-http://127.0.0.1:4000/graphql}

post() { curl --silent --show-error --fail-with-body ${WAYLINE_TOKEN:+--oauth2-bearer "$WAYLINE_TOKEN"} --data-binary @- "$@"; }
graphql() { post --header 'content-type: application/json' "$url"; }

graphql <<'JSON'
{"query": "mutation { dropGraph(name: \"example\") createGraph(name: \"example\") { name } }"}
JSON

graphql <<'JSON'
{
  "query": "mutation ($cities: [CityInput!]!, $roads: [RoadInput!]!) { insertCities(graph: \"example\", cities: $cities) { id } insertRoads(graph: \"example\", roads: $roads) { id } }",
  "variables": {
    "cities": [{"id": "oslo", "name": "Oslo"}, {"id": "bergen", "name": "Bergen"}],
    "roads": [{"id": "rv7", "from": "oslo", "to": "bergen", "distance": 463, "twoWay": true}]
  }
}
JSON

post "${url%/graphql}/import?graph=example" <<'CSV' >/dev/null
from,to,distance
bergen,stavanger,209
CSV

# The same question by arguments and in GQL.
graphql <<'JSON'
{"query": "{ paths(graph: \"example\", from: [\"oslo\"], to: [\"stavanger\"], cost: \"distance\") { cost cityIds } }"}
JSON

graphql <<'JSON'
{
  "query": "query ($text: String!, $values: JSONObject) { paths(graph: \"example\", query: $text, parameters: $values) { cost cityIds } }",
  "variables": {
    "text": "MATCH p = ANY CHEAPEST ({_id: $from})-[e COST e.distance]->+({_id: $to}) RETURN p",
    "values": {"from": "oslo", "to": "stavanger"}
  }
}
JSON

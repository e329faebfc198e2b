/** GraphiQL's first tabs. They run on the demo graph. */
export const EXAMPLE_TABS: readonly string[] = [
  `query Route {
  paths(from: ["lisbon"], to: ["warsaw"], cost: "distance") {
    cost
    toll: total(property: "toll")
    cities { name }
  }
}`,
  `query Alternatives {
  paths(
    from: ["paris"], to: ["rome"], avoid: ["zurich"]
    selector: CHEAPEST_K, k: 3, cost: "distance + 2 * toll"
  ) {
    cost
    cityIds
  }
}`,
  `query Gql {
  paths(query: """
    MATCH p = ALL SHORTEST (a {_id: 'madrid'})-[:Road]->{1,10}(b {_id: 'berlin'})
    RETURN p
  """) {
    length
    cityIds
  }
}`,
  `query Cypher {
  table(query: """
    MATCH p = (a {name: 'London'})-[*wShortest (e, n | e.minutes) total]->(b {name: 'Vienna'})
    RETURN [city IN nodes(p) | city.name] AS stops, total
  """) {
    columns
    rows
  }
}`,
  `query Aql {
  paths(query: """
    FOR p IN OUTBOUND K_SHORTEST_PATHS "City/porto" TO "City/prague" GRAPH "default"
      OPTIONS {weightAttribute: "distance"}
      LIMIT 2
      RETURN p
  """) {
    cost
    cityIds
  }
}`,
  `mutation Insert {
  insertCities(cities: [{id: "bern", name: "Bern", latitude: 46.95, longitude: 7.45}], onConflict: SKIP) { id }
  insertRoads(
    roads: [{id: "zurich-bern", from: "zurich", to: "bern", distance: 125, toll: 0, properties: {minutes: 85}, twoWay: true}]
    onConflict: SKIP
  ) { id }
}`,
  `subscription LiveRoute {
  paths(from: ["paris"], to: ["milan"], cost: "distance + 2 * toll") {
    cost
    cityIds
  }
}`,
];

// Real map servers, read through the program: Esri's Koop for ArcGIS, and MapServer for OGC API Features.
const assert = require("node:assert/strict");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { scratch } = require("./support/files");
const { pcf, pcfJson, tryPcf } = require("./support/program");
const { startMapServers } = require("./support/web");

const fields = { id: "Integer", tag: "String", mass: "Double", since: "Date" };
const layers = { pumps: { id: 0, fields } };
let servers;

before(async () => {
  process.env.no_proxy = "*";
  servers = await startMapServers(path.dirname(scratch("layers")), layers);
});
after(() => servers.stop());

const DAY = 86400000;

/** Dates near 1970 could as well be seconds, so only the type of an ArcGIS field tells what they are. */
function pumps(first, last, year = 1970) {
  const since = (id) => new Date(Date.UTC(year) + id * DAY).toISOString();
  const ids = Array.from({ length: last - first + 1 }, (_, i) => first + i);
  return ids.map((id) => ({ id, tag: `Süd "${id}"`, mass: id + 0.5, since: since(id) }));
}

function connector(url, more = "") {
  return scratch(
    "pumps.yaml",
    `connector: {name: pumps}
dynamicSchema: {name: Pumps, alias: p}
nodes:
  Plant: {kind: model, modelClass: BisCore:PhysicalModel}
  map: {kind: loader, url: "${url}", entities: {pump: {primaryKey: id}}, ${more}}
  pump:
    kind: element
    model: Plant
    dmo:
      irEntity: pump
      ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: {Tag: string, Mass: double, Since: dateTime}}
      props: {Tag: tag, Mass: mass, Since: since}
`,
  );
}

function assertHolds(file, rows, ecClass = "p.Pump") {
  const csv = pcf("query", file, `SELECT Tag, Mass, Since FROM ${ecClass} ORDER BY Mass`, "--format", "csv");
  const line = (row) => `"${row.tag.replaceAll('"', '""')}",${row.mass},${row.since.replace("Z", "")}`;
  assert.deepEqual(csv.trimEnd().split("\n").slice(1), rows.map(line));
}

function sync(yaml, file, ...options) {
  const { inserted, updated, unchanged, deleted } = pcfJson("sync", yaml, file, "--enable-delete", ...options).total;
  return { inserted, updated, unchanged, deleted };
}

const rowsOf = { arcgis: "/query?where=1%3D1&outFields=*&f=json", ogc: "/items" };

for (const dialect of ["arcgis", "ogc"]) {
  const ways = {
    "a layer's own URL": ["", `paging: ${dialect}`],
    "the URL of its rows": [rowsOf[dialect], `paging: ${dialect}`],
    "the URL of its rows, with no paging": [rowsOf[dialect], "", 2020],
  };
  for (const [way, [suffix, settings, year]] of Object.entries(ways)) {
    test(`${dialect}: ${way} gives every page, and a row that has gone is deleted`, () => {
      const yaml = connector(servers.url[dialect]("pumps") + suffix, settings);
      const file = scratch("pumps.bim");
      servers.publish("pumps", pumps(1, 20, year));
      assert.deepEqual(sync(yaml, file), { inserted: 20, updated: 0, unchanged: 0, deleted: 0 });
      servers.publish("pumps", pumps(2, 22, year).reverse());
      assert.deepEqual(sync(yaml, file), { inserted: 2, updated: 0, unchanged: 19, deleted: 1 });
      assertHolds(file, pumps(2, 22, year));
    });
  }

  test(`${dialect}: a layer's own URL asks for paging`, () => {
    servers.publish("pumps", pumps(1, 3));
    const { status, stderr } = tryPcf(["sync", connector(servers.url[dialect]("pumps")), scratch("pumps.bim")]);
    assert.equal(status, 4);
    assert.match(stderr, new RegExp(`returns the description of a layer.*\\n.*set 'paging: ${dialect}'`));
  });

  test(`${dialect}: the same table from a file changes no element`, () => {
    const yaml = connector(servers.url[dialect]("pumps"), `paging: ${dialect}`);
    const file = scratch("pumps.bim");
    servers.publish("pumps", pumps(1, 11));
    sync(yaml, file, "--source", scratch("pumps.json", JSON.stringify(pumps(1, 11))));
    assert.deepEqual(sync(yaml, file), { inserted: 0, updated: 0, unchanged: 11, deleted: 0 });
  });

  for (const suffix of ["", rowsOf[dialect]]) {
    test(`${dialect}: init writes a connector for ${suffix ? "the URL of the rows" : "a layer"}`, () => {
      servers.publish("pumps", pumps(1, 23));
      const text = pcf("init", servers.url[dialect]("pumps") + suffix);
      assert.match(text, new RegExp(`^ +paging: ${dialect}\\b`, "m"));
      const file = scratch("pumps.bim");
      assert.equal(sync(scratch("init.yaml", text), file).inserted, 23);
      const [, alias] = text.match(/alias: (\w+)/);
      assertHolds(file, pumps(1, 23), `${alias}.${text.match(/ecElement:\s+name: (\w+)/)[1]}`);
    });
  }
}

const refusals = {
  arcgis: ["/query?where=tag%20%3D%3D%20(", /Invalid "where"/],
  ogc: ["/items?bbox=1", /Bad value for bbox/],
};

for (const [dialect, [suffix, quote]] of Object.entries(refusals)) {
  test(`${dialect}: the server's error is quoted, and nothing is deleted`, () => {
    const url = servers.url[dialect]("pumps");
    const file = scratch("pumps.bim");
    servers.publish("pumps", pumps(1, 3));
    sync(connector(url, `paging: ${dialect}`), file);
    const { status, stderr } = tryPcf(["sync", connector(url + suffix, `paging: ${dialect}`), file, "--enable-delete"]);
    assert.equal(status, 4);
    assert.match(stderr, quote);
    assertHolds(file, pumps(1, 3));
  });
}

// The engine reads back what a sync writes: every type of property, and a real source in a published domain schema.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { job, nonzero, schema } = require("./jobs");
const { create, edit, pcf, query, read, realData, rows, scratch } = require("./support");

const dated = (name, component) => `
    <ECProperty propertyName="${name}" typeName="dateTime"><ECCustomAttributes>
      <DateTimeInfo xmlns="CoreCustomAttributes.01.00.00"><DateTimeComponent>${component}</DateTimeComponent></DateTimeInfo>
    </ECCustomAttributes></ECProperty>`;
const single = (name, type, more = "") => `<ECProperty propertyName="${name}" typeName="${type}" ${more}/>`;
const many = (name, type) => `<ECArrayProperty propertyName="${name}" typeName="${type}"/>`;

const guid = "00112233-4455-6677-8899-aabbccddeeff";
const size = { width: 1.5, corner: [4, 5], marks: ["a", "b"] };
const sizeRead = { ...size, corner: { x: 4, y: 5 } };

/** A declaration, the source's value, and what the engine reads if that is not the same. */
const properties = {
  whole: [single("Whole", "int"), "-12", -12],
  big: [single("Big", "long"), 2 ** 53 - 1],
  ratio: [single("Ratio", "double"), 0.1],
  flag: [single("Flag", "boolean"), "yes", true],
  words: [single("Words", "string"), 'Ærø "水" 🚰\n007'],
  moment: [single("Moment", "dateTime"), "2020-02-29T13:14:15.678+01:00", "2020-02-29T12:14:15.678"],
  day: [dated("Day", "Date"), "1969-12-31"],
  clock: [dated("Clock", "TimeOfDay"), "18:30", "18:30:00.000"],
  bytes: [single("Bytes", "binary"), "AAH/", new Uint8Array([0, 1, 255])],
  token: [single("Token", "binary", 'extendedTypeName="BeGuid"'), guid.toUpperCase(), guid],
  flat: [single("Flat", "point2d"), [1, 2], { x: 1, y: 2 }],
  spot: [single("Spot", "point3d"), { x: 1, y: 2, z: -3.5 }],
  grade: [single("Grade", "Grade"), "very high", 2],
  wholes: [many("Wholes", "int"), [1, -2]],
  bigs: [many("Bigs", "long"), [2 ** 40, "2"], [2 ** 40, 2]],
  ratios: [many("Ratios", "double"), [1, 1e-9]],
  flags: [many("Flags", "boolean"), [true, "no"], [true, false]],
  texts: [many("Texts", "string"), ["a\\b", '"']],
  moments: [many("Moments", "dateTime"), ["2001-02-03T04:05:06"], ["2001-02-03T04:05:06.000"]],
  blobs: [many("Blobs", "binary"), ["AA==", "AAE="], [new Uint8Array([0]), new Uint8Array([0, 1])]],
  spots: [many("Spots", "point3d"), [[1, 2, 3]], [{ x: 1, y: 2, z: 3 }]],
  size: ['<ECStructProperty propertyName="Size" typeName="Size"/>', size, sizeRead],
  sizes: ['<ECStructArrayProperty propertyName="Sizes" typeName="Size"/>', [size, { width: 2 }], [sizeRead, { width: 2 }]],
};
const names = Object.keys(properties);
const declarations = names.map((name) => properties[name][0]).join("\n");

const kinds = schema("Kinds", `
  <ECEnumeration typeName="Grade" backingTypeName="int" isStrict="true">
    <ECEnumerator name="Low" value="1"/><ECEnumerator name="High" value="2" displayLabel="Very high"/>
  </ECEnumeration>
  <ECStructClass typeName="Size">${single("Width", "double")}${single("Corner", "point2d")}${many("Marks", "string")}</ECStructClass>
  <ECEntityClass typeName="Thing"><BaseClass>bis:PhysicalElement</BaseClass>${declarations}</ECEntityClass>
  <ECEntityClass typeName="Facet"><BaseClass>bis:ElementMultiAspect</BaseClass>${declarations}</ECEntityClass>`);

const props = `props: {${names.map((name) => `${name}: ${name}`).join(", ")}}`;
const syncKinds = job(`
connector: {name: kinds, version: 1.0.0}
schemas: [Kinds.ecschema.xml]
nodes:
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  data: {kind: loader, path: source.json, defaultPrimaryKey: id}
  thing: {kind: element, model: Site, dmo: {irEntity: thing, ecElement: Kinds:Thing, ${props}}}
  facet: {kind: aspect, element: thing, dmo: {irEntity: thing, elementAttr: id, ecElementAspect: Kinds:Facet, ${props}}}
`, { "Kinds.ecschema.xml": kinds });

const each = (value) => Object.fromEntries(names.map((name) => [name, value(properties[name], name)]));
const stored = (file) =>
  read(file, (db) =>
    ["Thing", "Facet"].map((cls) => {
      const [row] = db.withStatement(`SELECT ${names.map((name) => `[${name}]`)} FROM kinds.${cls}`, (found) => [...found]);
      return row;
    }),
  );

const makers = {
  pcf: () => {},
  "the engine": (file) => create(file, [scratch("Kinds.ecschema.xml", kinds)]),
};

for (const [maker, make] of Object.entries(makers)) {
  test(`every type of property is read back from an iModel that ${maker} made`, async () => {
    const file = scratch("kinds.bim");
    await make(file);
    await syncKinds(file, { thing: [{ id: 1, ...each(() => null) }] });
    const report = await syncKinds(file, { thing: [{ id: 1, ...each(([, given]) => given) }] });
    assert.deepEqual(nonzero(report.total), { updated: 2 });
    const expected = each(([, given, readAs]) => readAs ?? given);
    assert.deepEqual(await stored(file), [expected, expected]);
  });
}

test("the plant tags of Bentley's PCF sample become ProcessFunctional elements", async (t) => {
  const sample = realData(t, "tags/tag-sample.json");
  const schemas = sample && realData(t, "schemas");
  if (!schemas) return;
  const source = JSON.parse(fs.readFileSync(sample, "utf8"));
  const node = (entity) => `
  ${entity}:
    kind: element
    model: Process
    dmo: {irEntity: ${entity}, ecElement: ProcessFunctional:${entity},
          props: {Description: Description, Manufacturer: Manufacturer}}`;
  const sync = job(`
connector: {name: tags, version: 1.0.0}
schemas: [${JSON.stringify(schemas)}]
nodes:
  Process: {kind: model, modelClass: Functional:FunctionalModel}
  tags: {kind: loader, path: source.json, defaultPrimaryKey: TAG_NO}${Object.keys(source).map(node).join("")}
`);
  const file = scratch("tags.bim");
  assert.deepEqual(nonzero((await sync(file, source)).total), { inserted: 24 });
  const found = await query(file, `
    SELECT ec_classname(e.ECClassId), e.UserLabel, e.Description, e.Manufacturer FROM ProcessFunctional.EQUIPMENT e
    JOIN Functional.FunctionalModel m ON m.ECInstanceId = e.Model.Id`);
  const expected = Object.entries(source).flatMap(([entity, tags]) =>
    tags.map((tag) => [`ProcessFunctional:${entity.toUpperCase()}`, tag.TAG_NO, tag.Description, tag.Manufacturer]),
  );
  assert.deepEqual(found.sort(), expected.sort());
});

/** The iModel's units as iTwin.js has them, and its conversion between them. */
function unitsOf(db) {
  const { SchemaUnitProvider } = require("@itwin/ecschema-metadata");
  const provider = new SchemaUnitProvider(db.schemaContext);
  const unit = (name) => provider.findUnitByName(`Units.${name}`);
  const convert = async (value, from, to) => {
    const conversion = await provider.getConversion(await unit(from), await unit(to));
    const { factor, offset, inversion } = conversion;
    const result = (inversion === "InvertPreConversion" ? 1 / value : value) * factor + offset;
    return inversion === "InvertPostConversion" ? 1 / result : result;
  };
  return { provider, convert };
}

test("every unit converts as in the engine, which takes the kinds of quantity and enumerations", async () => {
  // Each unit is stored by one property, which the node `next` fills from the next unit of its phenomenon.
  const all = [...pcf("schema", "show", "Units").matchAll(/^  unit (\w+) +\(unitSystem.*?(?:phenomenon: Units:(\w+)|invertsUnit)/gm)];
  const groups = {};
  for (const [, name, phenomenon = "SLOPE"] of all) (groups[phenomenon === "CURRENCY" ? name : phenomenon] ??= []).push(name);
  const pairs = Object.values(groups).flatMap((group) => group.map((to, i) => [group[(i + 1) % group.length], to]));
  assert.ok(pairs.length > 490);
  const byProperty = (value) => Object.fromEntries(pairs.map((pair, i) => [`P${i}`, value(pair)]));
  const node = (irEntity, ecElement, side) => ({
    kind: "element", model: "Site",
    dmo: { irEntity, ecElement, props: byProperty(() => 37.5), units: byProperty((pair) => `u:${pair[side]}`) },
  });
  const states = ["In service", "2nd life", "停止", "mW", "MW"];
  const properties = { ...byProperty(() => "double"), State: { enum: states }, Size: { enum: ["s", "S"] } };
  const source = { same: [{ id: 1, State: "停止", Size: "s" }], next: [{ id: 2, State: "MW", Size: "S" }] };
  const connector = scratch("units.yaml", JSON.stringify({
    connector: { name: "units" },
    dynamicSchema: { name: "Measures" },
    nodes: {
      Site: { kind: "model", modelClass: "BisCore:PhysicalModel" },
      data: { kind: "loader", path: scratch("units.json", JSON.stringify(source)), defaultPrimaryKey: "id" },
      same: node("same", { name: "Gauge", baseClass: "BisCore:PhysicalElement", properties }, 1),
      next: node("next", "Measures:Gauge", 0),
    },
  }));
  const file = scratch("units.bim");
  pcf("sync", connector, file);

  await read(file, async (db) => {
    const [same, next] = rows(db, `SELECT ${Object.keys(properties)} FROM Measures.Gauge ORDER BY UserLabel`);
    assert.deepEqual(same, [...pairs.map(() => 37.5), "停止", "s"]);
    assert.deepEqual(next.slice(-2), ["MW", "S"]);
    const { provider, convert } = unitsOf(db);
    for (const [i, [from, to]] of pairs.entries()) {
      const expected = await convert(37.5, from, to);
      assert.ok(Math.abs(next[i] - expected) <= 1e-12 * Math.abs(expected), `${from} to ${to}: ${next[i]}, not ${expected}`);
    }

    const { Format, FormatterSpec } = require("@itwin/core-quantity");
    const { getFormatProps } = require("@itwin/ecschema-metadata");
    const { Gauge_State: enumeration } = db.getSchemaProps("Measures").items;
    assert.deepEqual([enumeration.isStrict, enumeration.enumerators.map((one) => one.value)], [false, states.slice(0, 3)]);
    const quantity = await db.schemaContext.getSchemaItem("Measures.POWER_KW");
    const format = await Format.createFromJSON("kW", provider, getFormatProps(await quantity.defaultPresentationFormat));
    const spec = await FormatterSpec.create("kW", format, provider, await provider.findUnitByName("Units.KW"));
    assert.equal(spec.applyFormatting(37.5), "37.5 kW");
  });
});

test("the engine reads properties that have changed in place, and imports a later schema over them", async () => {
  const connector = (kind, properties, dmo) => `
connector: {name: plant}
dynamicSchema: {name: Plant}
schemas: [Sizes.ecschema.xml]
nodes:
  Site: {kind: model, modelClass: BisCore:PhysicalModel}
  data: {kind: loader, path: source.json, defaultPrimaryKey: id}
  pump:
    {kind: ${kind}, model: Site,
     dmo: {irEntity: pump, ecElement: {name: Pump, baseClass: BisCore:PhysicalElement, properties: ${properties}}, ${dmo}}}`;
  const beside = {
    "Sizes.ecschema.xml": schema("Sizes", `<ECSchemaReference name="Units" version="01.00.00" alias="u"/>
      <KindOfQuantity typeName="Length" persistenceUnit="u:M" relativeError="1e-4"/>`),
  };
  const before = job(connector("element",
    "{Power: int, Serial: long, Stages: {type: int, array: true}, State: string, Lift: double, Inlet: point2d}", ""), beside);
  const after = job(connector("modeledElement, modelClass: BisCore:PhysicalModel",
    `{Rating: {type: double, was: Power}, Serial: string, Stages: {type: string, array: true}, State: {enum: [Retired]},
      Lift: {type: double, kindOfQuantity: Sizes:Length}, Port: {type: point2d, was: Inlet}}`,
    "props: {Rating: Power, Port: Inlet}, units: {Lift: ft}"), beside);
  const row = { Power: 7, Serial: "9007199254740993", Stages: [1, 2], State: "retired", Lift: 10, Inlet: [1, 2] };
  const file = scratch("revised.bim");
  await before(file, { pump: [{ id: 1, ...row }, { id: 2, ...row }] });

  const theirs = scratch("Theirs.ecschema.xml", schema("Theirs", `<ECSchemaReference name="Plant" version="01.00.00" alias="p"/>
    <ECEntityClass typeName="Spare"><BaseClass>p:Pump</BaseClass>${single("Shelf", "int")}</ECEntityClass>`));
  const spare = await edit(file, async (db) => {
    await db.importSchemas([theirs]);
    const [[model, category]] = rows(db, "SELECT Model.Id, Category.Id FROM Plant.Pump");
    return db.elements.insertElement({
      classFullName: "Theirs:Spare", model, category, code: { spec: "0x1", scope: "0x1" },
      power: 3, serial: 2 ** 53 - 1, stages: [4], state: "Lost", lift: 100, inlet: { x: 5, y: 6 }, shelf: 9,
    });
  });
  assert.deepEqual(nonzero((await after(file, { pump: [{ id: 1, ...row }] })).total), { updated: 1, stale: 1 });

  const all = "SELECT Rating / 2, Serial, Stages, State, Lift, Port FROM Plant.Pump ORDER BY ECInstanceId";
  const ours = [3.5, row.Serial, ["1", "2"], "Retired", 3.048, { x: 1, y: 2 }];
  const expected = [ours, ours, [1.5, "9007199254740991", ["4"], "Lost", 30.48, { x: 5, y: 6 }]];
  const later = scratch("Plant.ecschema.xml", pcf("schema", "export", file, "Plant")
    .replace('version="02.00.00"', 'version="02.00.01"').replace("<ECProperty ", `${single("Power", "string")}<ECProperty `));
  await edit(file, async (db) => {
    assert.deepEqual(rows(db, all), expected);
    await db.importSchemas([later]);
    assert.equal(db.querySchemaVersion("Plant"), "2.0.1");
    assert.deepEqual(rows(db, all), expected);
    const { rating, power, shelf } = db.elements.getElementProps(spare);
    assert.deepEqual([rating, power, shelf], [3, undefined, 9]);
  });
  pcf("check", file);
});

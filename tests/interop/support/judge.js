// The engine's verdict on a file, and its measure of the geometry in it.
const assert = require("node:assert/strict");
const { edit, read, rows, sqlRows } = require("./engine");
const { scratch } = require("./files");

const ids = (db, className) => rows(db, `SELECT ECInstanceId FROM ${className}`).flat();

function integrityFaults(db) {
  const pragma = (argument) => rows(db, `PRAGMA integrity_check${argument} ECSQLOPTIONS ENABLE_EXPERIMENTAL_FEATURES`);
  const failedChecks = pragma("").filter((row) => !row[2]).map((row) => row[1]);
  return [
    ...failedChecks.map((name) => `${name} ${JSON.stringify(pragma(`(${name})`)[0])}`),
    ...sqlRows(db, "PRAGMA integrity_check").flat().filter((line) => line !== "ok"),
    ...sqlRows(db, "PRAGMA foreign_key_check").map(([table, id, parent]) => `${table} ${id} lacks its ${parent}`),
  ];
}

const aboveCounter = (table, counter) =>
  `SELECT Id FROM ${table} WHERE Id >> 40 = 0 AND Id > (SELECT Val FROM be_Local WHERE Name = '${counter}')`;

/** What the engine never writes, yet opens without a word. Each query lists the ids at fault. */
const UNSPOKEN = [
  ["element above the id counter", aboveCounter("bis_Element", "bis_elementidsequence")],
  ...["bis_ElementUniqueAspect", "bis_ElementMultiAspect", "bis_ElementRefersToElements"].map((table) => [
    `row of ${table} above the id counter`,
    aboveCounter(table, "ec_instanceidsequence"),
  ]),
  [
    "element in another model than its parent",
    "SELECT Id FROM bis_Element e WHERE ModelId <> (SELECT ModelId FROM bis_Element WHERE Id = e.ParentId)",
  ],
  [
    "placed element not in the spatial index",
    `SELECT ElementId FROM bis_GeometricElement3d WHERE InSpatialIndex AND Origin_X IS NOT NULL
     EXCEPT SELECT ElementId FROM dgn_SpatialIndex`,
  ],
  [
    "repeated link",
    "SELECT max(Id) FROM bis_ElementRefersToElements GROUP BY ECClassId, SourceId, TargetId HAVING max(Id) > min(Id)",
  ],
];

function unspokenFaults(db) {
  return UNSPOKEN.flatMap(([what, sql]) => sqlRows(db, sql).map(([id]) => `${what}: ${id}`));
}

/** Pairs of a description and a function that loads that thing. */
function* everything(db) {
  for (const [name] of rows(db, "SELECT Name FROM meta.ECSchemaDef"))
    yield [`schema ${name}`, () => db.getSchemaProps(name)];
  for (const id of ids(db, "bis.Model"))
    yield [`model ${id}`, () => db.models.getModel(id)];
  for (const id of ids(db, "bis.Element")) {
    yield [`element ${id}`, () => db.elements.getElement({ id, wantGeometry: true })];
    yield [`the aspects of ${id}`, () => db.elements.getAspects(id)];
  }
  const links = "SELECT ec_classname(ECClassId), ECInstanceId FROM bis.ElementRefersToElements";
  for (const [className, id] of rows(db, links))
    yield [`link ${id}`, () => db.relationships.getInstanceProps(className, id)];
}

const VISITOR_SCHEMA = `<?xml version="1.0" encoding="UTF-8"?>
<ECSchema schemaName="InteropVisitor" alias="visitor" version="01.00.00"
          xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
  <ECSchemaReference name="BisCore" version="01.00.00" alias="bis"/>
  <ECEntityClass typeName="Note">
    <BaseClass>bis:ElementMultiAspect</BaseClass>
    <ECProperty propertyName="Text" typeName="string"/>
  </ECEntityClass>
</ECSchema>`;

/** What another application would do next: import a schema, and take an id from each counter. */
async function carryOn(db, { Subject }) {
  await db.importSchemas([scratch("InteropVisitor.ecschema.xml", VISITOR_SCHEMA)]);
  const id = Subject.insert(db, "0x1", "A visitor's subject");
  db.elements.insertAspect({ classFullName: "InteropVisitor:Note", element: { id }, text: "was here" });
}

/** What the engine finds wrong with `file`, as lines of text: in its integrity checks, in loading every schema,
 *  model, element, aspect and link, and in editing a copy. */
async function faults(file) {
  const found = [];
  await read(file, (db) => {
    for (const fault of [...integrityFaults(db), ...unspokenFaults(db)]) found.push(fault);
    for (const [what, load] of everything(db)) {
      try {
        load();
      } catch (error) {
        found.push(`${what} does not load: ${error.message}`);
      }
    }
  });
  await edit(file, carryOn, scratch("visited.bim")).catch((error) => found.push(`an edit fails: ${error.message}`));
  return found;
}

/** Require that the engine finds nothing wrong with `file`. */
async function check(file) {
  assert.deepEqual((await faults(file)).slice(0, 20), []);
}

async function measure(db, [id, code, label]) {
  const { MassPropertiesOperation } = require("@itwin/core-common");
  const { Range3d } = require("@itwin/core-geometry");
  const mass = await db.getMassProperties({ candidates: [id], operation: MassPropertiesOperation.AccumulateVolumes });
  const meshes = [];
  db.exportGraphics({ elementIdArray: [id], onGraphics: (graphics) => meshes.push(graphics.mesh) });
  const extent = Range3d.createNull();
  for (const { points } of meshes)
    for (let i = 0; i < points.length; i += 3) extent.extendXYZ(points[i], points[i + 1], points[i + 2]);
  const indexed = rows(db, `SELECT MinX, MinY, MinZ, MaxX, MaxY, MaxZ FROM bis.SpatialIndex WHERE ECInstanceId = ${id}`);
  return {
    id,
    code,
    label,
    volume: mass.volume ?? 0,
    triangles: meshes.reduce((sum, mesh) => sum + mesh.indices.length / 3, 0),
    range: indexed[0] ?? null,
    meshRange: extent.isNull ? null : Array.from(extent.toFloat64Array()),
  };
}

/** For each 3d element with geometry, in order of id: `{id, code, label, volume, triangles, range, meshRange}`.
 *  A range is low x, y, z, then high x, y, z: `range` from the spatial index, `meshRange` around the triangles. */
function shapes(file) {
  const drawn = `SELECT ECInstanceId, CodeValue, UserLabel FROM bis.GeometricElement3d
                 WHERE GeometryStream IS NOT NULL ORDER BY ECInstanceId`;
  return read(file, async (db) => {
    const measured = [];
    for (const element of rows(db, drawn)) measured.push(await measure(db, element));
    return measured;
  });
}

module.exports = { faults, check, shapes };

// Schemas that pcf imports, upgrades and exports are, to the engine, what it would have made of them itself.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { test } = require("node:test");
const { check, compareMaps, create, edit, pcf, query, realData, scratch, tryPcf } = require("./support");

const SAME = { onlyFirst: [], onlySecond: [] };

const property = (name, type, more = "") => `<ECProperty propertyName="${name}" typeName="${type}" ${more}/>`;
const many = (prefix, count) => Array.from({ length: count }, (_, i) => property(`${prefix}${i + 1}`, "int")).join("");
const entity = (name, bases, body) =>
  `<ECEntityClass typeName="${name}">${bases.map((base) => `<BaseClass>${base}</BaseClass>`).join("")}${body}</ECEntityClass>`;
const relationship = (name, modifier, multiplicity, source, target, base = "", body = "") => `
  <ECRelationshipClass typeName="${name}" modifier="${modifier}" strength="referencing">
    ${base && `<BaseClass>${base}</BaseClass>`}
    <Source multiplicity="${multiplicity}" roleLabel="has" polymorphic="true"><Class class="${source}"/></Source>
    <Target multiplicity="(0..*)" roleLabel="is of" polymorphic="true"><Class class="${target}"/></Target>${body}
  </ECRelationshipClass>`;
const navigation = (name, relationshipName) =>
  `<ECNavigationProperty propertyName="${name}" relationshipName="${relationshipName}" direction="Backward"/>`;

/** A schema with something of everything that the class map knows. `more` adds to its parts. */
function archive(version, more = {}) {
  return scratch("Archive.ecschema.xml", `
    <ECSchema schemaName="Archive" alias="arc" version="${version}" xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
      <ECSchemaReference name="BisCore" version="01.00.00" alias="bis"/>
      <ECSchemaReference name="CoreCustomAttributes" version="01.00.00" alias="CoreCA"/>
      <ECSchemaReference name="ECDbMap" version="02.00.00" alias="ecdbmap"/>
      <ECEnumeration typeName="State" backingTypeName="string" isStrict="true">
        <ECEnumerator name="Open" value="open &amp; &quot;read&quot;" displayLabel="Öffentlich"/>${more.state ?? ""}
      </ECEnumeration>
      <PropertyCategory typeName="Care" priority="3"/>
      <ECStructClass typeName="Size">${property("Width", "double")}${property("At", "point2d")}${more.size ?? ""}</ECStructClass>
      <ECEntityClass typeName="ISigned" modifier="Abstract">
        <ECCustomAttributes><IsMixin xmlns="CoreCustomAttributes.01.00.00">
          <AppliesToEntityClass>bis:Element</AppliesToEntityClass></IsMixin></ECCustomAttributes>
        ${property("Signer", "string")}${more.signed ?? ""}
      </ECEntityClass>
      ${entity("Paper", ["bis:InformationRecordElement"], `
        <ECCustomAttributes><DbIndexList xmlns="ECDbMap.02.00.00"><Indexes><DbIndex><Name>ix_arc_Pages</Name>
          <Properties><string>Pages</string></Properties></DbIndex></Indexes></DbIndexList></ECCustomAttributes>
        ${property("Pages", "int", 'minimumValue="1" category="Care"')}${property("State", "State")}
        <ECStructProperty propertyName="Sheet" typeName="Size"/>${more.paper ?? ""}`)}
      ${entity("Letter", ["Paper", "ISigned"], property("Pages", "int") + navigation("Box", "BoxHoldsLetters") +
        navigation("Home", "BoxIsHomeOfLetters") + '<ECArrayProperty propertyName="Tags" typeName="string" maxOccurs="5"/>')}
      ${entity("Box", ["bis:PhysicalElement"], many("N", 29) + property("Corner", "point3d") + property("Last", "long") +
        '<ECStructArrayProperty propertyName="Shelves" typeName="Size"/>')}
      ${entity("Keeper", ["bis:DefinitionElement"], property("Name", "string") + property("Desk", "point2d"))}
      ${entity("Stamp", ["bis:ElementUniqueAspect"], property("Day", "dateTime") + property("Seal", "binary"))}
      ${relationship("BoxHoldsLetters", "None", "(0..1)", "Box", "Letter")}
      ${relationship("BoxIsHomeOfLetters", "Sealed", "(0..1)", "Box", "Letter")}
      ${relationship("PaperCitesPapers", "Sealed", "(0..*)", "Paper", "Paper", "bis:ElementRefersToElements", property("Page", "int"))}
      ${more.classes ?? ""}
    </ECSchema>`.trim());
}

function imported(...schemas) {
  const file = scratch("ours.bim");
  pcf("schema", "import", file, ...schemas);
  return file;
}

async function engineImport(...schemas) {
  const file = scratch("engine.bim");
  await create(file, schemas);
  return file;
}

const exported = (file, name) => scratch(`${name}.ecschema.xml`, pcf("schema", "export", file, name));

function insert(db, backend, classFullName, values) {
  const code = { spec: "0x1", scope: "0x1" };
  return db.elements.insertElement({ classFullName, model: backend.IModelDb.repositoryModelId, code, ...values });
}

test("a new iModel with a schema of every kind of class is mapped as the engine maps it", async () => {
  const schema = archive("01.00.00");
  const file = imported(schema);
  await check(file);
  assert.deepEqual(await compareMaps(file, await engineImport(schema)), SAME);
  assert.deepEqual(await compareMaps(file, await engineImport(exported(file, "Archive"))), SAME);
});

for (const [maker, make] of [["pcf", imported], ["the engine", engineImport]]) {
  test(`an upgrade of a file made by ${maker} keeps every value and id`, async () => {
    const file = await make(archive("01.00.00"));
    await edit(file, (db, backend) => {
      insert(db, backend, "Archive:Paper", { pages: 3, sheet: { width: 0.21 } });
      insert(db, backend, "Archive:Letter", { pages: 1, signer: "the clerk", tags: ["a"] });
    });
    const old = "SELECT p.ECInstanceId, p.ECClassId, p.Pages, p.Sheet.Width, l.Signer, l.Tags FROM arc.Paper p " +
      "LEFT JOIN arc.Letter l ON l.ECInstanceId = p.ECInstanceId ORDER BY 1";
    const before = await query(file, old);
    assert.equal(before.length, 2);

    pcf("schema", "import", file, archive("01.00.01", {
      state: '<ECEnumerator name="Closed" value="closed"/>',
      size: many("Edge", 30),
      signed: property("Witness", "string"),
      paper: many("P", 40),
      classes: entity("Card", ["Letter"], property("Picture", "string")),
    }));
    await check(file);
    assert.deepEqual(await query(file, old), before);
    const added = "SELECT count(*) FROM arc.Paper WHERE P1 IS NULL AND P40 IS NULL AND Sheet.Edge30 IS NULL";
    assert.deepEqual(await query(file, added), [[2]]);

    await edit(file, (db, backend) => {
      insert(db, backend, "Archive:Card", { p40: 40, witness: "w", picture: "sea", sheet: { edge30: 30 } });
    });
    assert.deepEqual(await query(file, "SELECT P40, Witness, Picture, Sheet.Edge30 FROM arc.Card"), [[40, "w", "sea", 30]]);
  });
}

test("a file that PCF made takes a schema, and keeps its BisCore", async (t) => {
  const original = realData(t, "imodels/plant-1000-by-pcf.bim.xz");
  if (!original) return;
  const file = scratch("plant.bim", fs.readFileSync(original));
  pcf("schema", "import", file, archive("01.00.00"));
  await check(file);
  assert.deepEqual(await query(file, "SELECT VersionMinor FROM meta.ECSchemaDef WHERE Name = 'BisCore'"), [[16]]);
});

for (const [name, code] of [["biscore-1.0.0", "imodel-too-old"], ["change-tracked", "imodel-change-tracking"]]) {
  test(`${name} is read, and refused for writing`, (t) => {
    const original = realData(t, `imodels/${name}.bim.xz`);
    if (!original) return;
    const file = scratch("old.bim", fs.readFileSync(original));
    assert.match(pcf("schema", "show", file), /^BisCore 1\.0\./m);
    const { status, stderr } = tryPcf(["schema", "import", file, archive("01.00.00")]);
    assert.equal(status, 1);
    assert.ok(stderr.includes(`[${code}]`), stderr);
    assert.ok(fs.readFileSync(file).equals(fs.readFileSync(original)));
  });
}

// Between them: a joined table and foreign key of a domain, declared indexes, views, overflow, units and ECXML 3.1.
const SAMPLE = ["Functional", "Construction", "RoadRailAlignment", "StormSewerPhysicalViews", "StructuralAnalysis", "CifCommon"];

test("released schemas are mapped as the engine maps them (all of them in a soak)", async (t) => {
  const folder = realData(t, "schemas");
  if (!folder) return;
  const files = fs.readdirSync(folder).filter((file) => file.endsWith(".ecschema.xml")).sort();
  const newest = new Map(files.map((file) => [file.split(".")[0], path.join(folder, file)]));
  newest.delete("OpenBridgeModelerCE"); // The engine refuses it.
  for (const name of process.env.PCF_SOAK ? newest.keys() : SAMPLE) {
    await t.test(name, async () => {
      const file = imported(newest.get(name));
      await check(file);
      assert.deepEqual(await compareMaps(file, await engineImport(newest.get(name))), SAME);
    });
  }
});

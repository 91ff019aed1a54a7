// Every construct of ECXML 3.2, as pcf exports it, imports into the engine to the same rows as into pcf.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { check, compareMaps, create, pcf, project, scratch } = require("./support");

test("the sampler's export means the same to the engine", async () => {
  const ours = scratch("ours.bim");
  const theirs = scratch("theirs.bim");
  pcf("schema", "import", ours, project("tests/ec/Sampler.ecschema.xml"));
  await check(ours);
  await create(theirs, [scratch("Sampler.ecschema.xml", pcf("schema", "export", ours, "Sampler"))]);
  assert.deepEqual(await compareMaps(ours, theirs), { onlyFirst: [], onlySecond: [] });
});

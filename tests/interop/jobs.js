// What the tests of syncs share: a connector whose source changes, and the judgement of each result.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const { check, pcf, pcfJson, rows, scratch } = require("./support");

/** A function `(file, source, ...flags)` that syncs the object `source` with this connector and gives the report, once
 *  a repeat has changed no byte and both the engine and `pcf check` have passed the file. The connector reads
 *  source.json; `beside` holds further files by name. */
function job(connector, beside = {}) {
  const yaml = scratch("connector.yaml", connector);
  const put = (name, content) => fs.writeFileSync(path.join(path.dirname(yaml), name), content);
  for (const [name, content] of Object.entries(beside)) put(name, content);
  return async (file, source, ...flags) => {
    put("source.json", JSON.stringify(source));
    const report = pcfJson("sync", yaml, file, ...flags);
    const bytes = fs.readFileSync(file);
    pcf("sync", yaml, file, ...flags);
    assert.ok(bytes.equals(fs.readFileSync(file)), "a repeat changed the file");
    pcf("check", file);
    await check(file);
    return report;
  };
}

/** Counts without their zeros. */
const nonzero = (counts) => Object.fromEntries(Object.entries(counts).filter(([, count]) => count > 0));

/** The id of the first element with that code, or undefined. */
const idOf = (db, code) => rows(db, `SELECT ECInstanceId FROM bis.Element WHERE CodeValue = '${code}' ORDER BY 1`)[0]?.[0];

/** ECXML for a schema on BisCore whose alias is its name in lower case. */
const schema = (name, items) => `<?xml version="1.0" encoding="UTF-8"?>
<ECSchema schemaName="${name}" alias="${name.toLowerCase()}" version="01.00.00"
          xmlns="http://www.bentley.com/schemas/Bentley.ECXML.3.2">
  <ECSchemaReference name="CoreCustomAttributes" version="01.00.00" alias="CoreCA"/>
  <ECSchemaReference name="BisCore" version="01.00.00" alias="bis"/>${items}
</ECSchema>`;

module.exports = { job, nonzero, idOf, schema };

// The engine refuses exactly the schemas that tests/ec/rule-cases.txt says it does, which pcf's own tests hold pcf to.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { create, edit, project, scratch } = require("./support");

const [preface, ...cases] = fs.readFileSync(project("tests/ec/rule-cases.txt"), "utf8").split("\n== ");
const frame = preface.slice(preface.indexOf("<ECSchema "));

test("the engine gives each rule case its verdict", async (t) => {
  const empty = scratch("empty.bim");
  await create(empty);
  for (const text of cases.filter((text) => !text.startsWith("crash"))) {
    const title = text.slice(0, text.indexOf("\n"));
    const schema = scratch("Rules.ecschema.xml", frame.replace("@", text.slice(title.length)));
    const result = scratch("result.bim");
    await t.test(title, async () => {
      const imported = edit(empty, (db) => db.importSchemas([schema]), result);
      await (title.startsWith("error") ? assert.rejects(imported) : assert.doesNotReject(imported));
    });
    fs.rmSync(result, { force: true });
  }
});

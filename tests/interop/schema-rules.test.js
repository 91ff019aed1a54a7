// The engine refuses exactly the schemas that tests/ec/rule-cases.txt says it does, which pcf's own tests hold pcf to.
const assert = require("node:assert/strict");
const fs = require("node:fs");
const { test } = require("node:test");
const { create, edit, project, scratch } = require("./support");

const [preface, ...cases] = fs.readFileSync(project("tests/ec/rule-cases.txt"), "utf8").split("\n== ");
const frame = preface.slice(preface.indexOf("<ECSchema "));

// A verdict changes only with its case or the engine, so run the soak after changing either.
const step = process.env.PCF_SOAK ? 1 : 4;

test("the engine gives rule cases their verdicts (all of them in a soak)", async (t) => {
  const empty = scratch("empty.bim");
  await create(empty);
  for (const text of cases.filter((text, i) => i % step === 0 && !text.startsWith("crash"))) {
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

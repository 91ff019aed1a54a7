// Bentley's own client and pcf publish to the same mock hub, and the engine opens what pcf has uploaded.
// Both have real hosts for defaults, so each is given the mock's address before it does anything.
const assert = require("node:assert/strict");
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");
const { after, before, test } = require("node:test");
const { IModelsClient } = require("@itwin/imodels-client-authoring");
const { AzureClientStorage, BlockBlobClientWrapperFactory } = require("@itwin/object-storage-azure");
const { check, pcf, project, read, rows, scratch, tryPcf } = require("./support");

const [clientId, clientSecret] = ["service-client", "s3cret${HOME}$$+/=:x"];
const iTwinId = "3fa85f64-5717-4562-b3fc-2c963f66afa6";
const properties = { iTwinId, name: "Süd 1", description: "The orchard" };
const orchard = scratch("orchard.bim");
let mock, address, ours;

process.env.no_proxy = process.env.NO_PROXY = "*";

function newHub() {
  const folder = path.dirname(scratch("script", ""));
  const url = `${address}${folder}/-`;
  const requests = () => fs.readFileSync(`${folder}/requests.jsonl`, "utf8").trim().split("\n").map(JSON.parse);
  return { apiUrl: `${url}/imodels`, tokenUrl: `${url}/token`, uploaded: `${folder}/uploaded.bim`, requests };
}

function publish(hub) {
  const env = { ...process.env, ITWIN_CLIENT_ID: clientId, ITWIN_CLIENT_SECRET: clientSecret };
  const addresses = ["--api-url", hub.apiUrl, "--token-url", hub.tokenUrl];
  const names = ["--itwin", iTwinId, "--name", properties.name, "--description", properties.description];
  return tryPcf(["publish", orchard, ...addresses, ...names], { env });
}

async function tokenOf(hub) {
  const reply = await fetch(hub.tokenUrl, {
    method: "POST",
    headers: { Authorization: `Basic ${btoa([clientId, clientSecret].map(encodeURIComponent).join(":"))}` },
    body: new URLSearchParams({ grant_type: "client_credentials", scope: "itwin-platform" }),
  });
  return (await reply.json()).access_token;
}

/** Have Bentley's client publish the bytes that pcf has uploaded. */
async function createFromBaseline(hub, { changes, token, cloudStorage } = {}) {
  cloudStorage ??= new AzureClientStorage(new BlockBlobClientWrapperFactory());
  token ??= await tokenOf(hub);
  const client = new IModelsClient({ api: { baseUrl: hub.apiUrl }, cloudStorage });
  return client.iModels.createFromBaseline({
    authorization: async () => ({ scheme: "Bearer", token }),
    iModelProperties: { ...properties, creationMode: "fromBaseline", filePath: ours.hub.uploaded, ...changes },
  });
}

/** What a server acts on. */
function essence({ step, method, path, query, headers, body }) {
  const isToStorage = method === "PUT";
  const names = isToStorage ? ["content-length", "x-ms-blob-type"] : ["accept"];
  const chosen = ["authorization", "content-type", ...names].map((name) => [name, headers[name]]);
  return { step, method, path, query, headers: Object.fromEntries(chosen), body: body && JSON.parse(body) };
}

before(async () => {
  mock = spawn(project("tests/publish/mock_hub.py"), { stdio: ["pipe", "pipe", "inherit"] });
  address = String((await once(mock.stdout, "data"))[0]).trim();
  assert.match(address, /^http:\/\/127\.0\.0\.1:\d+$/);
  pcf("sync", project("connectors/orchard.yaml"), orchard);
  const hub = newHub();
  ours = { hub, ...publish(hub) };
  assert.equal(ours.status, 0, ours.stderr);
});

after(() => mock.stdin.end());

test("pcf makes the requests that Bentley's client makes", async () => {
  const hub = newHub();
  const iModel = await createFromBaseline(hub);
  assert.equal(ours.stdout, `${iModel.id}\n`);
  const steps = (of) => of.requests().map(({ step }) => step);
  assert.deepEqual(steps(ours.hub), ["token", "create", "blob", "complete", "wait"]);
  // Bentley's client also reads the iModel back.
  assert.deepEqual(steps(hub), [...steps(ours.hub), "imodel"]);
  assert.deepEqual(ours.hub.requests().slice(1).map(essence), hub.requests().slice(1, -1).map(essence));
  assert.ok(fs.readFileSync(hub.uploaded).equals(fs.readFileSync(ours.hub.uploaded)));
});

test("the mock takes blocks as Azure's library sends them", async () => {
  const hub = newHub();
  const factory = new BlockBlobClientWrapperFactory();
  const upload = ({ url, data }) =>
    factory.create({ url }).uploadInMultipleParts(fs.createReadStream(data), { partSize: 1e6, queueSize: 1 });
  await createFromBaseline(hub, { cloudStorage: { upload } });
  const puts = hub.requests().filter(({ method }) => method === "PUT");
  assert.deepEqual(
    puts.map(({ step }) => step),
    ["block", "block", "list"],
  );
  assert.ok(fs.readFileSync(hub.uploaded).equals(fs.readFileSync(ours.hub.uploaded)));
});

test("Bentley's client understands the refusals of the mock, and pcf shows them", async () => {
  const hub = newHub();
  await assert.rejects(createFromBaseline(hub, { token: "invalid" }), { code: "Unauthorized" });
  await assert.rejects(createFromBaseline(hub, { changes: { description: "x".repeat(256) } }), {
    code: "InvalidiModelsRequest",
    details: [{ code: "InvalidValue", message: "It is not valid.", target: "description" }],
  });
  await createFromBaseline(hub);
  await assert.rejects(createFromBaseline(hub), { code: "iModelExists" });
  const { status, stdout, stderr } = publish(hub);
  assert.deepEqual([status, stdout], [1, ""]);
  assert.match(stderr, /the hub answered 409, iModelExists: The name is taken\.\n {2}hint: choose another --name/);
});

test("the engine opens the upload as a snapshot in the iTwin, with the same elements", async () => {
  const ecsql = "SELECT ECInstanceId, ECClassId, FederationGuid, CodeValue FROM bis.Element ORDER BY ECInstanceId";
  const describe = async (db) => ({
    iTwinId: db.iTwinId,
    briefcaseId: db.getBriefcaseId(),
    elements: await rows(db, ecsql),
  });
  const { elements } = await read(orchard, describe);
  assert.ok(elements.length > 10);
  assert.deepEqual(await read(ours.hub.uploaded, describe), { iTwinId, briefcaseId: 0, elements });
  await check(ours.hub.uploaded);
});

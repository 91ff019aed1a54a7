// The life of the iTwin.js engine in one test file: started on first use, stopped after the last test.
// Its licence covers snapshot iModels alone, so every file is opened here, through SnapshotDb.
const fs = require("node:fs");
const { after } = require("node:test");
const { scratch } = require("./files");

let starting;

async function start() {
  const backend = require("@itwin/core-backend");
  const { Logger, LogLevel } = require("@itwin/core-bentley");
  const level = LogLevel[process.env.ITWIN_LOG];
  if (level !== undefined) {
    Logger.initializeToConsole();
    Logger.setLevelDefault(level);
  }
  await backend.IModelHost.startup({ cacheDir: scratch("engine-cache") });
  // Left to itself, the engine goes to the network for coordinate systems.
  const settings = backend.IModelHost.appWorkspace.settings;
  const source = { name: "no-network", priority: backend.SettingsPriority.application };
  settings.addDictionary(source, { "itwin/core/gcs/disableWorkspaces": true });
  return backend;
}

/** The module @itwin/core-backend, started. */
function engine() {
  return (starting ??= start());
}

after(async () => {
  if (starting) await (await starting).IModelHost.shutdown();
});

/** Run `work(db, backend)`, then close `db`, dropping what was not saved. */
async function using(db, work) {
  try {
    return await work(db, await engine());
  } finally {
    if (!db.isReadonly) db.abandonChanges();
    db.close();
  }
}

const saving = (work) => async (db, backend) => {
  const result = await work(db, backend);
  db.saveChanges();
  return result;
};

/** The result of `work(db, backend)` on a read-only copy of `file`, so that the engine leaves nothing beside it. */
async function read(file, work) {
  const { SnapshotDb } = await engine();
  const copy = scratch("read.bim");
  fs.copyFileSync(file, copy);
  try {
    return await using(SnapshotDb.openFile(copy), work);
  } finally {
    fs.rmSync(copy);
  }
}

/** Have the engine make a new iModel with these ECXML files imported, and let `work(db, backend)` fill it. */
async function create(file, schemaFiles = [], work = () => {}) {
  const { SnapshotDb } = await engine();
  const db = SnapshotDb.createEmpty(file, { rootSubject: { name: "Root" } });
  return using(db, saving(async (_db, backend) => {
    if (schemaFiles.length > 0) await db.importSchemas(schemaFiles);
    return work(db, backend);
  }));
}

/** Let `work(db, backend)` change a snapshot copy of `file`, which is then saved as `result`: by default, over `file`. */
async function edit(file, work, result = file) {
  const copy = scratch("edited.bim");
  const value = await read(file, (db, { SnapshotDb }) => using(SnapshotDb.createFrom(db, copy), saving(work)));
  fs.copyFileSync(copy, result);
  fs.rmSync(copy);
  return value;
}

function collect(statement) {
  const { DbResult } = require("@itwin/core-bentley");
  const found = [];
  for (let step = statement.step(); step !== DbResult.BE_SQLITE_DONE; step = statement.step()) {
    if (step !== DbResult.BE_SQLITE_ROW) throw new Error(`a statement failed with ${DbResult[step] ?? step}`);
    const row = [];
    for (let column = 0; column < statement.getColumnCount(); column++)
      row.push(statement.getValue(column).value ?? null);
    found.push(row);
  }
  return found;
}

/** The rows of an ECSQL statement on an open iModel, each an array of values. Throws if the engine refuses it. */
function rows(db, ecsql) {
  return db.withStatement(ecsql, collect, false);
}

/** The same for plain SQL. */
function sqlRows(db, sql) {
  return db.withSqliteStatement(sql, collect, false);
}

/** The rows of one ECSQL statement on a file. */
function query(file, ecsql) {
  return read(file, (db) => rows(db, ecsql));
}

module.exports = { engine, read, create, edit, rows, sqlRows, query };

// Comparing the schemas and class maps of two iModels. Ids differ from file to file, so rows are compared by name.
const { read, sqlRows } = require("./engine");

/** The columns that name a row, where they are not its schema and its name. */
const KEYS = {
  ec_Schema: ["Name"],
  ec_Table: ["Name"],
  ec_Index: ["Name"],
  ec_Column: ["TableId", "Name"],
  ec_Property: ["ClassId", "Name"],
  ec_RelationshipConstraint: ["RelationshipClassId", "RelationshipEnd"],
  // An override's path may be rooted in it or in the base property, to the same effect.
  ec_PropertyPath: ["AccessString"],
};

const OVERFLOW_TABLE = 3;
const CONTAINER_TABLES = { 1: "ec_Schema", 30: "ec_Class", 992: "ec_Property" };

/** XML without attributes, white space, letter case or the order of children, none of which the engine heeds. */
function canonicalXml(xml) {
  const open = [[]];
  for (const [, closing, name, empty, text] of xml.matchAll(/<(\/?)([\w.:]+)[^>]*?(\/?)>|([^<]+)/g)) {
    if (text !== undefined) {
      open.at(-1).push(decodeXmlText(text).trim().replace(/\s+/g, " ").toLowerCase());
      continue;
    }
    if (!closing) open.push([]);
    if (closing || empty) {
      const content = open.pop().filter(Boolean).sort();
      open.at(-1).push(`${name}(${content.join(" ")})`);
    }
  }
  return open[0].join("");
}

function decodeXmlText(text) {
  const named = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };
  return text.replace(/&(#?)(\w+);/g, (_, numeric, name) => (numeric ? String.fromCodePoint(`0${name}`) : named[name]));
}

function loadTable(db, name) {
  const columns = sqlRows(db, `SELECT name FROM pragma_table_info('${name}')`).flat();
  const records = sqlRows(db, `SELECT * FROM ${name}`).map((row) => Object.fromEntries(columns.map((c, i) => [c, row[i]])));
  return {
    records,
    byId: new Map(records.map((record) => [record.Id, record])),
    references: new Map(sqlRows(db, `SELECT "from", "table" FROM pragma_foreign_key_list('${name}')`)),
  };
}

class Metadata {
  constructor(db) {
    const names = sqlRows(db, "SELECT name FROM sqlite_master WHERE type = 'table' AND name GLOB 'ec_*'").flat();
    this.tables = new Map(names.map((name) => [name, loadTable(db, name)]));
  }

  nameOf(table, id) {
    if (table === "ec_ClassMap") return this.nameOf("ec_Class", id);
    const record = this.tables.get(table).byId.get(id);
    if (!record) return null;
    return (KEYS[table] ?? ["SchemaId", "Name"]).map((column) => this.field(table, record, column)).join(".");
  }

  field(table, record, column) {
    const target = this.tables.get(table).references.get(column);
    return target ? this.nameOf(target, record[column]) : record[column];
  }

  /** A row without what may harmlessly differ; null if the whole row may. */
  essence(table, record) {
    const row = Object.fromEntries(Object.keys(record).map((column) => [column, this.field(table, record, column)]));
    delete row.Id;
    if ([row.Name, row.SchemaId, row.ClassId].some((name) => /^ECDbSystem\b/.test(name))) delete row.Description;
    switch (table) {
      case "ec_PropertyPath":
        return null;
      case "ec_Table":
        if (row.Type === OVERFLOW_TABLE) delete row.ExclusiveRootClassId;
        return row.Name === "ECDbNotMapped" ? null : row;
      case "ec_Column":
        delete row.Ordinal;
        break;
      case "ec_Format":
        row.CompositeSpec &&= Object.entries({ spacer: " ", ...JSON.parse(row.CompositeSpec) }).sort();
        break;
      case "ec_CustomAttribute":
        row.ContainerId = this.nameOf(CONTAINER_TABLES[row.ContainerType] ?? "ec_RelationshipConstraint", row.ContainerId);
        row.Instance = canonicalXml(row.Instance);
        break;
    }
    return row;
  }

  lines() {
    const lines = new Set();
    for (const [table, { records }] of this.tables) {
      for (const row of records.map((record) => this.essence(table, record)))
        if (row) lines.add(`${table} ${JSON.stringify(row)}`);
    }
    return lines;
  }
}

/** The `ec_*` rows that only one of two files has, harmless differences aside: `{onlyFirst, onlySecond}`, as text. */
async function compareMaps(first, second) {
  const a = await read(first, (db) => new Metadata(db).lines());
  const b = await read(second, (db) => new Metadata(db).lines());
  const without = (some, others) => [...some].filter((line) => !others.has(line)).sort();
  return { onlyFirst: without(a, b), onlySecond: without(b, a) };
}

module.exports = { compareMaps };

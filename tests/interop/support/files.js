// Paths for tests: the project, real data, and scratch space that goes when the test file ends.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const scratchRoot = fs.mkdtempSync(path.join(os.tmpdir(), "pcf-interop-"));
process.on("exit", () => fs.rmSync(scratchRoot, { recursive: true, force: true }));

/** A path that ends in `name`, in a new empty folder. With `content`, the file is written. */
function scratch(name, content) {
  const file = path.join(fs.mkdtempSync(scratchRoot + path.sep), name);
  if (content !== undefined) fs.writeFileSync(file, content);
  return file;
}

/** A path below the root of the project. */
function project(relative) {
  return path.resolve(__dirname, "../../..", relative);
}

/** A path below $PCF_TEST_DATA, unpacked first if it ends in .xz; or null, having skipped the test `t`. */
function realData(t, relative) {
  const file = process.env.PCF_TEST_DATA && path.resolve(process.env.PCF_TEST_DATA, relative);
  if (!file || !fs.existsSync(file)) {
    t.skip(`$PCF_TEST_DATA has no ${relative}`);
    return null;
  }
  if (!file.endsWith(".xz")) return file;
  return scratch(path.basename(file, ".xz"), execFileSync("xz", ["-dc", file], { maxBuffer: Infinity }));
}

module.exports = { scratch, project, realData };

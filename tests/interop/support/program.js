// Running the program under test: $PCF, or else build/pcf.
const assert = require("node:assert/strict");
const { spawnSync } = require("node:child_process");
const path = require("node:path");
const { project } = require("./files");

const program = process.env.PCF ? path.resolve(process.env.PCF) : project("build/pcf");

/** Run pcf, whatever comes of it: `{status, stdout, stderr}`. `options` are those of spawnSync. */
function tryPcf(args, options = {}) {
  const { error, status, signal, stdout, stderr } = spawnSync(program, args, {
    encoding: "utf8",
    maxBuffer: Infinity,
    ...options,
  });
  assert.ifError(error);
  assert.equal(signal, null, `pcf ${args.join(" ")} died of ${signal}\n${stderr}`);
  return { status, stdout, stderr };
}

/** Run pcf, require exit code 0, and return its standard output. */
function pcf(...args) {
  const { status, stdout, stderr } = tryPcf(args);
  assert.equal(status, 0, `pcf ${args.join(" ")} exited with ${status}\n${stderr}${stdout.slice(0, 2000)}`);
  return stdout;
}

/** The same with --json, parsed. */
function pcfJson(...args) {
  return JSON.parse(pcf(...args, "--json"));
}

module.exports = { tryPcf, pcf, pcfJson };

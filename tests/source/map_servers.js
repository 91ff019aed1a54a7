// node map_servers.js FOLDER LAYERS: keep Koop and MapServer for a Check suite, as support/keeper.h says. LAYERS is
// JSON: each layer's `id`, `fields` and `rows`, by its name. The line that it prints is the servers' origin.
const { startMapServers } = require("../interop/support/web");

const PAGE_SIZE = 2;

async function main(folder, layers) {
  const servers = await startMapServers(folder, layers, PAGE_SIZE);
  for (const [name, { rows }] of Object.entries(layers)) servers.publish(name, rows);
  console.log(servers.origin);
  process.stdin.on("end", servers.stop).resume();
}

main(require("node:path").resolve(process.argv[2]), JSON.parse(process.argv[3]));

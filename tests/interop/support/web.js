// Real map servers on 127.0.0.1: Esri's Koop FeatureServer, and MapServer through CGI. They run in a thread, since the
// tests wait for pcf without an event loop, and read their layers from GeoJSON files at each request.
const { execFileSync } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const { Worker, isMainThread, parentPort, workerData } = require("node:worker_threads");

const ARCGIS = "/arcgis/rest/services/plant/FeatureServer";
const OGC = "/plant/ogcapi";
const GML_TYPES = { String: "Character", Integer: "Integer", Double: "Real", Date: "DateTime" };

function answerAsArcgis(folder, url, response) {
  const koop = require("@koopjs/featureserver");
  const [layer, method] = url.pathname.slice(ARCGIS.length + 1).split("/");
  const read = (file) => JSON.parse(fs.readFileSync(path.join(folder, file)));
  if (method && method !== "query") return response.writeHead(404).end();
  const request = { params: { layer, method }, query: Object.fromEntries(url.searchParams), body: {} };
  const express = {
    req: request,
    status: (code) => ((response.statusCode = code), express),
    set: (name, value) => (response.setHeader(name, value), express),
    send: (text) => response.end(text),
    json: (value) => express.set("Content-Type", "application/json").send(JSON.stringify(value)),
  };
  try {
    if (layer) return (method === "query" ? koop.query : koop.layerInfo)(request, express, read(`${layer}.geojson`));
    const files = fs.readdirSync(folder).filter((file) => file.endsWith(".geojson"));
    koop.serverInfo(request, express, { layers: files.sort().map(read), tables: [] });
  } catch (error) {
    // Koop leaves this to its host, which answers as ArcGIS does.
    express.status(200).json({ error: { code: 400, message: error.message, details: [] } });
  }
}

function answerAsOgc(folder, url, request, response) {
  const output = execFileSync("mapserv", {
    env: {
      PATH: process.env.PATH,
      MAPSERVER_CONFIG_FILE: path.join(folder, "mapserver.conf"),
      REQUEST_METHOD: "GET",
      PATH_INFO: url.pathname,
      QUERY_STRING: url.search.slice(1),
      HTTP_ACCEPT: request.headers.accept,
    },
  });
  const end = output.indexOf("\r\n\r\n");
  for (const line of output.subarray(0, end).toString().split("\r\n")) {
    const [, name, value] = line.match(/^(.*?): *(.*)$/);
    if (name === "Status") response.statusCode = parseInt(value);
    else response.setHeader(name, value);
  }
  response.end(output.subarray(end + 4));
}

function serve(folder) {
  const server = http.createServer((request, response) => {
    const url = new URL(request.url, "http://127.0.0.1");
    if (url.pathname.startsWith(ARCGIS)) answerAsArcgis(folder, url, response);
    else answerAsOgc(folder, url, request, response);
  });
  server.listen(0, "127.0.0.1", () => parentPort.postMessage(`http://127.0.0.1:${server.address().port}`));
}

function mapLayer(folder, name, { id, fields }) {
  const types = Object.entries(fields).map(([field, type]) => `"gml_${field}_type" "${GML_TYPES[type]}"`);
  return `LAYER NAME "${name}" TYPE POINT STATUS ON TEMPLATE "none"
    CONNECTIONTYPE OGR CONNECTION "${path.join(folder, `${id}.geojson`)}" PROJECTION "init=epsg:4326" END
    METADATA "gml_include_items" "all" "gml_featureid" "id" ${types.join(" ")} END
  END`;
}

/** Start both servers; each hands out `pageSize` rows at a time. `layers` maps a name to `{id, fields}`, and `fields` a
 *  name to String, Integer, Double or Date. The key is the field `id`. */
async function startMapServers(folder, layers, pageSize = 10) {
  const worker = new Worker(__filename, { workerData: folder, stdout: true });
  worker.stdout.pipe(process.stderr); // Koop's log.
  const [origin] = await once(worker, "message");
  const map = path.join(folder, "plant.map");
  const config = `CONFIG ENV MS_MAP_NO_PATH "1" END MAPS plant "${map}" END END`;
  fs.writeFileSync(path.join(folder, "mapserver.conf"), config);
  fs.writeFileSync(
    map,
    `MAP NAME "plant" EXTENT -180 -90 180 90 PROJECTION "init=epsg:4326" END
      WEB METADATA
        "oga_enable_request" "*" "oga_onlineresource" "${origin}${OGC}" "oga_max_limit" "${pageSize}"
      END END
      ${Object.entries(layers).map(([name, layer]) => mapLayer(folder, name, layer)).join("\n")}
    END`,
  );
  return {
    origin,
    url: {
      arcgis: (name) => `${origin}${ARCGIS}/${layers[name].id}`,
      ogc: (name) => `${origin}${OGC}/collections/${name}`,
    },
    publish(name, rows) {
      const fields = Object.entries(layers[name].fields).map(([field, type]) => ({ name: field, type }));
      const features = rows.map((properties, i) => ({
        type: "Feature",
        properties,
        geometry: { type: "Point", coordinates: [10 + i / 1000, 50] },
      }));
      const metadata = { id: layers[name].id, name, idField: "id", maxRecordCount: pageSize, fields };
      const file = path.join(folder, `${layers[name].id}.geojson`);
      fs.writeFileSync(file, JSON.stringify({ type: "FeatureCollection", features, metadata }));
    },
    stop: () => worker.terminate(),
  };
}

if (isMainThread) module.exports = { startMapServers };
else serve(workerData);

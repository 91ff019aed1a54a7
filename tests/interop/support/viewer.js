// Drawing snapshot iModels with the iTwin.js frontend. The engine serves them on 127.0.0.1 to viewer-page.js.
const { once } = require("node:events");
const fs = require("node:fs");
const http = require("node:http");
const path = require("node:path");
const consumers = require("node:stream/consumers");
const { startBrowser } = require("./browser");
const { engine } = require("./engine");
const { scratch } = require("./files");

const INFO = { title: "engine", version: "v1" };
const PAGE = `<!DOCTYPE html><body><script src="/page.js"></script>`;
// The frontend's style sheets name a font on the internet.
const ONLY_THIS_SERVER = "default-src 'self' blob: data: 'unsafe-eval' 'unsafe-inline'";
const PATIENCE_MS = 240_000;

function bundle() {
  const { outputFiles } = require("esbuild").buildSync({
    entryPoints: [path.join(__dirname, "viewer-page.js")],
    nodePaths: process.env.NODE_PATH?.split(path.delimiter),
    bundle: true,
    write: false,
    logLevel: "error",
  });
  return outputFiles[0].contents;
}

function openProtocol() {
  const common = require("@itwin/core-common");
  return common.BentleyCloudRpcManager.initializeImpl({ info: INFO }, [
    common.IModelReadRpcInterface,
    common.IModelTileRpcInterface,
    common.SnapshotIModelRpcInterface,
  ]).protocol;
}

/** The protocol was written for the requests and responses of Express. */
async function answerCall(protocol, request, response) {
  request.body = await consumers.text(request);
  request.header = (name) => request.headers[name.toLowerCase()];
  response.set = (name, value) => response.setHeader(name, value);
  response.status = (code) => Object.assign(response, { statusCode: code });
  response.send = (body) => response.end(body);
  await protocol.handleOperationPostRequest(request, response);
}

function sendAsset(name, response) {
  const folder = path.dirname(require.resolve("@itwin/core-frontend/package.json"));
  fs.readFile(path.join(folder, "lib", name), (error, bytes) => response.writeHead(error ? 404 : 200).end(bytes));
}

/** The server emits `result` with what the page posts. */
function serve(shots) {
  const protocol = openProtocol();
  const texts = { "/": PAGE, "/page.js": bundle(), "/shots": JSON.stringify({ info: INFO, shots }) };
  const server = http.createServer(async (request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    response.setHeader("Content-Security-Policy", ONLY_THIS_SERVER);
    if (pathname.startsWith(`/${INFO.title}/`)) return answerCall(protocol, request, response);
    if (pathname.startsWith("/public/")) return sendAsset(pathname, response);
    if (pathname === "/result") server.emit("result", await consumers.json(request));
    response.end(texts[pathname]);
  });
  return server.listen(0, "127.0.0.1");
}

/** Show the default view of each `{file, size: [width, height]}`, with one start of the browser. Each gives `hasMap`,
 *  `png` in base 64, and the `colors`, `pixels` and `margin` that viewer-page.js describes. */
async function inViewer(shots) {
  const { IModelHost, FileNameResolver } = await engine();
  IModelHost.snapshotFileNameResolver = new (class extends FileNameResolver {
    tryResolveKey = (file) => file;
  })();
  // The engine keeps tiles beside a file.
  const server = serve(shots.map(({ file, size }) => ({ file: scratch("shown.bim", fs.readFileSync(file)), size })));
  await once(server, "listening");
  const stopBrowser = startBrowser(`http://127.0.0.1:${server.address().port}/`, (error) => server.emit("error", error));
  try {
    const [{ shown, error }] = await once(server, "result", { signal: AbortSignal.timeout(PATIENCE_MS) });
    if (error) throw new Error(`the frontend failed: ${error}`);
    return shown;
  } finally {
    await stopBrowser();
    server.close();
  }
}

module.exports = { inViewer };

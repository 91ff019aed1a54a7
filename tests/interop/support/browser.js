// Showing a page in headless Chromium: $CHROMIUM, or else `chromium` on the PATH.
const { execFileSync, spawn } = require("node:child_process");
const fs = require("node:fs");
const { pathToFileURL } = require("node:url");
const { scratch } = require("./files");

const CHROMIUM = process.env.CHROMIUM ?? "chromium";
const FLAGS = [
  "--headless",
  "--no-first-run",
  "--window-size=1280,1000",
  // The browser is to reach nothing but a test's own server.
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-proxy-server",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-quic",
  "--disable-sync",
  // Chromium will not start as root with its sandbox on.
  ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
];

/** What the function `probe` returns, as JSON allows, when the browser runs it at the end of the page `html`. */
function inBrowser(html, probe) {
  const run = `<script>document.title = encodeURIComponent(JSON.stringify((${probe})()));</script>`;
  const page = scratch("page.html", html + run);
  const profile = `--user-data-dir=${fs.mkdtempSync(`${page}-profile-`)}`;
  const dom = execFileSync(CHROMIUM, [...FLAGS, "--disable-gpu", profile, "--dump-dom", pathToFileURL(page).href], {
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: "pipe",
  });
  return JSON.parse(decodeURIComponent(/<title>(.*?)<\/title>/.exec(dom)[1]));
}

/** Open `url` with WebGL, drawn in software. `fail` hears if the browser ends early. Returns the function that stops it. */
function startBrowser(url, fail) {
  const webgl = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"];
  const browser = spawn(CHROMIUM, [...FLAGS, ...webgl, `--user-data-dir=${scratch("profile")}`, url], { stdio: "ignore" });
  const closed = new Promise((resolve) => browser.on("close", resolve));
  browser.on("error", fail);
  browser.on("exit", (status) => browser.killed || fail(new Error(`Chromium ended with ${status}`)));
  return () => (browser.kill(), closed);
}

module.exports = { inBrowser, startBrowser };

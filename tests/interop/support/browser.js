// Showing a page in headless Chromium: $CHROMIUM, or else `chromium` on the PATH.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { pathToFileURL } = require("node:url");
const { scratch } = require("./files");

const FLAGS = [
  "--headless",
  "--disable-gpu",
  "--no-first-run",
  "--window-size=1280,1000",
  // The page needs no network, and the browser is to use none.
  "--host-resolver-rules=MAP * ~NOTFOUND",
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
  const dom = execFileSync(process.env.CHROMIUM ?? "chromium", [...FLAGS, profile, "--dump-dom", pathToFileURL(page).href], {
    encoding: "utf8",
    maxBuffer: Infinity,
    stdio: "pipe",
  });
  return JSON.parse(decodeURIComponent(/<title>(.*?)<\/title>/.exec(dom)[1]));
}

module.exports = { inBrowser };

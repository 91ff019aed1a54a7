// Bundled by viewer.js and run in Chromium. It opens each iModel that the server lists, as an application would, and
// posts what its default view shows.
import * as common from "@itwin/core-common";
import { IModelApp, Pixel, ScreenViewport, SnapshotConnection } from "@itwin/core-frontend";

/** For each element, how many pixels a click reaches it at; and the least distance of any from the window's border. */
function pick(viewport) {
  const { width, height } = viewport.viewRect;
  const seen = { pixels: {}, margin: width };
  viewport.readPixels(viewport.viewRect, Pixel.Selector.Feature, (buffer) => {
    for (let at = 0; buffer && at < width * height; at++) {
      const [x, y] = [at % width, Math.floor(at / width)];
      const id = buffer.getPixel(x, y).elementId;
      if (!id) continue;
      seen.pixels[id] = (seen.pixels[id] ?? 0) + 1;
      seen.margin = Math.min(seen.margin, x, y, width - 1 - x, height - 1 - y);
    }
  });
  return seen;
}

/** How many pixels have each colour, as `rrggbb`. */
function countColors({ data }) {
  const counts = new Map();
  for (let at = 0; at < data.length; at += 4) {
    const color = (data[at] << 16) | (data[at + 1] << 8) | data[at + 2];
    counts.set(color, (counts.get(color) ?? 0) + 1);
  }
  return Object.fromEntries([...counts].map(([color, count]) => [color.toString(16).padStart(6, "0"), count]));
}

async function show(imodel, [width, height]) {
  const view = await imodel.views.load(await imodel.views.queryDefaultViewId());
  const hasMap = view.viewFlags.backgroundMap;
  view.viewFlags = view.viewFlags.with("backgroundMap", false); // Its tiles would come from the internet.
  const frame = document.body.appendChild(document.createElement("div"));
  frame.style.cssText = `position: relative; width: ${width}px; height: ${height}px`;
  const viewport = ScreenViewport.create(frame, view);
  IModelApp.viewManager.addViewport(viewport);
  await viewport.waitForSceneCompletion();
  viewport.renderFrame();
  const png = viewport.readImageToCanvas({ omitCanvasDecorations: true }).toDataURL().split(",")[1];
  const shown = { hasMap, png, colors: countColors(viewport.readImageBuffer()), ...pick(viewport) };
  IModelApp.viewManager.dropViewport(viewport);
  frame.remove();
  return shown;
}

async function showAll() {
  const { info, shots } = await (await fetch("/shots")).json();
  await IModelApp.startup({ publicPath: "/public/" });
  common.BentleyCloudRpcManager.initializeClient({ info, uriPrefix: location.origin }, [
    common.IModelReadRpcInterface,
    common.IModelTileRpcInterface,
    common.SnapshotIModelRpcInterface,
  ]);
  const shown = [];
  for (const { file, size } of shots) {
    const imodel = await SnapshotConnection.openRemote(file);
    shown.push(await show(imodel, size));
    await imodel.close();
  }
  if (IModelApp.tileAdmin.statistics.totalFailedRequests > 0) throw new Error("the engine could not make some tiles");
  return { shown };
}

showAll()
  .catch((error) => ({ error: error.stack ?? String(error) }))
  .then((result) => fetch("/result", { method: "POST", body: JSON.stringify(result) }));

// The page of `pcf report`, as a browser shows it.
const assert = require("node:assert/strict");
const { test } = require("node:test");
const { inBrowser, pcf, project, realData, scratch } = require("./support");

function reportOn(connector, ...options) {
  const file = scratch("model.bim");
  pcf("sync", project(`connectors/${connector}.yaml`), file, "--quiet", ...options);
  return pcf("report", file);
}

/** For each figure: its caption, and how much of its frame the drawing fills. */
function measureFigures() {
  return [...document.querySelectorAll("figure")].map((figure) => {
    const svg = figure.querySelector("svg");
    const [drawn, view] = [svg.getBBox(), svg.viewBox.baseVal];
    return {
      caption: figure.querySelector("figcaption")?.textContent,
      filled: Math.max(drawn.width / view.width, drawn.height / view.height),
      labels: svg.querySelectorAll("text").length,
      nodes: svg.querySelectorAll("*").length,
    };
  });
}

test("the plan zooms, a category can be hidden, and nothing is fetched", () => {
  const seen = inBrowser(reportOn("orchard"), () => {
    const svg = document.querySelector("svg.plan");
    const shape = svg.querySelector("path.c0");
    const width = () => shape.getBoundingClientRect().width;
    const widths = [width()];
    for (const shiftKey of [false, true]) {
      svg.dispatchEvent(new MouseEvent("dblclick", { shiftKey }));
      widths.push(width());
    }
    document.querySelector(".legend input").click();
    return {
      widths: [...widths, width()],
      colours: [getComputedStyle(shape).fill, getComputedStyle(document.querySelector(".legend i")).backgroundColor],
      fetched: performance.getEntriesByType("resource").length + document.querySelectorAll("[src], [href]").length,
    };
  });
  const [first] = seen.widths;
  assert.ok(first > 20);
  assert.deepEqual(seen.widths.map((width) => Math.round(width / first)), [1, 2, 1, 0]);
  assert.equal(seen.colours[0], seen.colours[1]);
  assert.equal(seen.fetched, 0);
});

test("text from a source stays text", () => {
  const text = `</title></svg><i id="x">&amp;'<script>window.ran=1</script><!--`;
  const source = { tree: [{ key: text, Season: "", x: 0, y: 0 }], apple: [{ key: "a", tree: text, ripeness: "ripe" }] };
  const page = reportOn("orchard", "--source", scratch("source.json", JSON.stringify(source)), "--message", text);
  const seen = inBrowser(page, () => ({
    escaped: window.ran !== undefined || document.getElementById("x") !== null,
    tooltip: document.querySelector("svg title").textContent,
    job: document.querySelector("table").textContent,
  }));
  assert.equal(seen.escaped, false);
  assert.ok(seen.tooltip.startsWith(`${text}\n`));
  assert.ok(seen.job.includes(text));
});

test("the Clinic has a labelled plan of each floor", (t) => {
  const workbook = realData(t, "cobie/Clinic-Design.xlsx");
  if (!workbook) return;
  const figures = inBrowser(reportOn("cobie", "--source", workbook), measureFigures);
  assert.ok(figures.length >= 2);
  for (const floor of figures.slice(0, 2)) {
    assert.ok(floor.filled > 0.8 && floor.filled <= 1, floor.caption);
    assert.ok(floor.labels > 50, floor.caption);
  }
});

test("a city's trees are one plan of few nodes", (t) => {
  const register = realData(t, "trees/york-2023.csv");
  if (!register) return;
  const [plan, ...others] = inBrowser(reportOn("street-trees", "--source", register), measureFigures);
  assert.deepEqual(others, []);
  assert.ok(plan.filled > 0.9 && plan.filled <= 1);
  assert.ok(plan.nodes < 1000);
});

/* Writing values into an HTML page, and its style sheet and script. */
#include "inspect/report/html.h"

void pcf_html_text(pcf_buf *page, const char *text)
{
    while (text && *text) {
        size_t plain = strcspn(text, "&<>\"'");
        pcf_buf_printable(page, text, plain);
        text += plain;
        if (*text)
            pcf_buf_printf(page, "&#%d;", *text++);
    }
}

void pcf_html_wrap(pcf_buf *page, const char *before, const char *text, const char *after)
{
    if (!text || !*text)
        return;
    pcf_buf_puts(page, before);
    pcf_html_text(page, text);
    pcf_buf_puts(page, after);
}

const char pcf_html_style[] =
    "body { margin: 0 auto; padding: 24px; max-width: 1200px; font: 15px/1.45 system-ui, sans-serif;"
    " color: #1d2530; background: #fff; overflow-wrap: anywhere; }\n"
    "h1 { margin: 0; font-size: 28px; }\n"
    "h2 { margin: 28px 0 10px; padding-bottom: 4px; font-size: 19px; border-bottom: 1px solid #d5dbe3; }\n"
    "p { margin: 4px 0; }\n"
    ".note { color: #566273; font-weight: normal; }\n"
    "figure { margin: 12px 0; }\n"
    "figcaption { margin-bottom: 4px; font-weight: 600; }\n"
    "svg.plan { display: block; width: 100%; max-height: 85vh; background: #fafbfc; outline: 1px solid #d5dbe3;"
    " cursor: grab; user-select: none; }\n"
    ".plan path { fill: currentColor; fill-opacity: .35; stroke: currentColor; stroke-width: 1px;"
    " stroke-linecap: round; stroke-linejoin: round; vector-effect: non-scaling-stroke; }\n"
    ".plan g path { stroke: color-mix(in srgb, currentColor 70%, #000); }\n"
    ".plan g.backdrop path { fill-opacity: .06; }\n"
    ".plan path.line { fill: none; }\n"
    ".plan path.dots { stroke-width: 2px; }\n"
    ".plan g:not(.backdrop):hover path { fill-opacity: .8; }\n"
    ".plan text { fill: #1d2530; text-anchor: middle; dominant-baseline: central; pointer-events: none; }\n"
    ".legend { display: flex; flex-wrap: wrap; gap: 2px 20px; }\n"
    ".legend i { display: inline-block; width: 12px; height: 12px; margin: 0 6px 0 2px; background: currentColor; }\n"
    "ul.tree, .tree ul { margin: 0; padding: 0; list-style: none; }\n"
    ".tree ul { margin-left: 5px; padding-left: 18px; border-left: 1px solid #d5dbe3; }\n"
    "summary { cursor: pointer; }\n"
    "table { width: 100%; border-collapse: collapse; font-size: 14px; }\n"
    "th, td { padding: 5px 8px; border-bottom: 1px solid #e6eaef; text-align: left; vertical-align: top; }\n"
    ".number { text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }\n"
    "th, time { white-space: nowrap; }\n";

/* It pans, zooms and filters the plans. The page reads well without it. */
const char pcf_html_script[] =
    "for (const svg of document.querySelectorAll('svg.plan')) {\n"
    "  const view = svg.viewBox.baseVal, home = svg.getAttribute('viewBox');\n"
    "  const at = (e) => new DOMPoint(e.clientX, e.clientY).matrixTransform(svg.getScreenCTM().inverse());\n"
    "  const zoom = (e, by) => {\n"
    "    const p = at(e);\n"
    "    view.x = p.x - (p.x - view.x) * by;\n"
    "    view.y = p.y - (p.y - view.y) * by;\n"
    "    view.width *= by;\n"
    "    view.height *= by;\n"
    "  };\n"
    "  let held = null;\n"
    "  svg.onwheel = (e) => { if (e.ctrlKey) { e.preventDefault(); zoom(e, e.deltaY < 0 ? 0.8 : 1.25); } };\n"
    "  svg.ondblclick = (e) => (e.shiftKey ? svg.setAttribute('viewBox', home) : zoom(e, 0.5));\n"
    "  svg.onpointerdown = (e) => { held = at(e); };\n"
    "  svg.onpointermove = (e) => {\n"
    "    if (!held || !e.buttons) { held = null; return; }\n"
    "    const p = at(e);\n"
    "    view.x += held.x - p.x;\n"
    "    view.y += held.y - p.y;\n"
    "  };\n"
    "}\n"
    "for (const box of document.querySelectorAll('.legend input')) {\n"
    "  const hiding = document.head.appendChild(document.createElement('style'));\n"
    "  box.onchange = () => { hiding.textContent = box.checked ? '' : `.plan .${box.value} { display: none }`; };\n"
    "}\n";

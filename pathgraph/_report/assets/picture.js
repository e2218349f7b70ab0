// Painting a pathway as SVG, with its key, and the values under the pointer.

const LOOK = DATA.look;
const EDGE_NAMES = new Map([[1, "activates"], [-1, "inhibits"], [0, "no sign"]]);
const FACTOR_NAMES = new Map([[1, "more active factor"], [-1, "less active factor"]]);
const channels = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

function blend(stops, position) {
  const place = Math.min(Math.max(position, 0), 1) * (stops.length - 1);
  const low = Math.min(Math.floor(place), stops.length - 2);
  const [first, second] = [channels(stops[low]), channels(stops[low + 1])];
  const mixed = first.map((value, at) => Math.round(value + (second[at] - value) * (place - low)));
  return "#" + mixed.map((value) => value.toString(16).padStart(2, "0")).join("");
}

function inkOn(fill) {
  const [red, green, blue] = channels(fill).map((value) => (value / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.26 ? LOOK.ink : "#ffffff";
}

/** The colour of a gene's label that lies across several fills. It is muted where none was measured. */
function inkOnAll(fills) {
  const inks = new Set(fills.map((fill) => (fill === LOOK.unmeasured ? LOOK.muted : inkOn(fill))));
  return inks.size === 1 ? [...inks][0] : LOOK.ink;
}

function fillOf(scale, gene) {
  const value = scale.value(gene);
  if (missing(value)) return LOOK.unmeasured;
  if (scale.listed) return value ? LOOK.listed : "#ffffff";
  const share = value / scale.limit;
  return scale.centred ? blend(LOOK.diverging, (share + 1) / 2) : blend(LOOK.sequential, share);
}

function rectangle([x, y, width, height], fill, stroke = LOOK.faint, line = 0.4) {
  return svg("rect", { x, y, width, height, fill, stroke, "stroke-width": line });
}

function strokeOf(sign, d, head, width = 0.75) {
  const stroke = LOOK.edges[sign];
  const line = svg("path", { d, fill: "none", stroke, "stroke-width": width, "stroke-dasharray": sign ? undefined : "2.4 1.6" });
  return head ? [line, svg("polygon", { points: head, fill: stroke })] : [line];
}

function edgeNode([source, target, sign, line, head], { scene, outlines, fade }) {
  const holds = (outline, box) => scene.boxes[box].genes.some((gene) => outline.genes.has(gene));
  const strong = fade && outlines.some((outline) => holds(outline, source) && holds(outline, target));
  return svg("g", { class: "edge", opacity: fade && !strong ? 0.45 : undefined }, ...strokeOf(sign, line, head, strong ? 1.2 : 0.75));
}

function boxNode(box, { scale }) {
  const node = svg("g", { class: "box" }, ...(box.cells.length > 1 ? [rectangle(box.at, "#ffffff")] : []));
  for (const [x, y, width, height, gene, label] of box.cells) {
    const fill = gene < 0 ? "#ffffff" : fillOf(scale, gene);
    const ink = gene < 0 ? LOOK.muted : inkOnAll([fill]);
    const text = svg("text", { x: x + width / 2, y: y + height / 2 + 0.36 * LOOK.fontSize, fill: ink }, label);
    node.append(svg("g", { class: "cell", "data-gene": gene }, rectangle([x, y, width, height], fill), text));
  }
  return node;
}

/** What lies below the boxes of genes, the boxes, and what lies above them; and a node for each edge. */
function sceneLayers(picture) {
  const edges = picture.scene.edges.map((edge) => edgeNode(edge, picture));
  return { below: edges, boxes: picture.scene.boxes.map((box) => boxNode(box, picture)), above: [], edges };
}

function triangle(x, y, sign, size = 1) {
  const points = [[0, -4.5], [4.2, 3.3], [-4.2, 3.3]].map(([across, down]) => `${x + size * across},${y + sign * size * down}`);
  const fill = LOOK.diverging.at(sign > 0 ? -1 : 0);
  return svg("polygon", { class: "factor", points: points.join(" "), fill, stroke: "#ffffff", "stroke-width": 0.6 * size });
}

/** The outline of each gene that stands out, and the triangle of each active factor. */
function marksOf({ scene, outlines, factor }) {
  // Among the heavy lines of a published drawing, a mark must be bolder.
  const weight = scene.published ? 1.6 * scene.zoom : 1, frames = [], triangles = [];
  for (const [x, y, width, height, gene] of scene.boxes.flatMap((box) => box.cells)) {
    const outline = outlines.find((each) => each.genes.has(gene)), sign = gene >= 0 && factor?.(gene);
    if (outline) frames.push(rectangle([x, y, width, height], "none", outline.colour, weight * outline.width));
    if (sign) triangles.push(triangle(x - 2 * weight, y + height / 2, sign, weight));
  }
  return [frames, triangles].map((marks) => svg("g", { "pointer-events": "none" }, ...marks));
}

/** Make each label fit its cell, whatever font the reader has. */
function squeezeLabels(map) {
  const excess = [...map.querySelectorAll(".cell")].map(({ firstChild: cell, lastChild: text }) => {
    const room = cell.width.baseVal.value - 2;
    return text.getComputedTextLength() > room && [text, room];
  });
  for (const [text, room] of excess.filter(Boolean)) filled(text, { textLength: room, lengthAdjust: "spacingAndGlyphs" }, []);
}

function colourBar(scale, genes) {
  const stops = scale.centred ? LOOK.diverging : LOOK.sequential;
  const steps = Array.from({ length: 50 }, (_, at) => rectangle([2 * at, 0, 100 - 2 * at, 10], blend(stops, at / 49), "none"));
  const beyond = (side) => genes.some((gene) => side * scale.value(gene) > scale.limit);
  const low = scale.centred ? `${beyond(-1) ? "≤ " : ""}−${scale.limit}` : "0";
  const bar = svg("svg", { width: 100, height: 10 }, ...steps);
  return html("span", {}, `${scale.name}:`, html("span", {}, low, bar, `${beyond(1) ? "≥ " : ""}${scale.limit}`));
}

function keyOf({ scene, scale, outlines, factor }) {
  const sample = (name, ...shapes) => html("span", {}, svg("svg", { width: 30, height: 18, viewBox: "0 -6 20 12" }, ...shapes), name);
  const swatch = (name, ...style) => sample(name, rectangle([2, -4, 16, 8], ...style));
  const all = scene.boxes.flatMap((box) => box.cells.map((cell) => cell[4])), genes = all.filter((gene) => gene >= 0);
  const entries = scale.listed ? [swatch("in the list", LOOK.listed), swatch("not in the list", "#ffffff")] : [colourBar(scale, genes)];
  if ((scene.published ? all : genes).some((gene) => missing(scale.value(gene)))) entries.push(swatch(scale.missing, LOOK.unmeasured));
  for (const { name, colour, width, genes: members } of outlines) {
    if (genes.some((gene) => members.has(gene))) entries.push(swatch(name, "#ffffff", colour, width));
  }
  for (const [sign, name] of FACTOR_NAMES) {
    if (genes.some((gene) => factor?.(gene) === sign)) entries.push(sample(name, triangle(12, 0, sign)));
  }
  const heads = { 1: "19,0 14,-2 14,2", "-1": "15,-3 16.3,-3 16.3,3 15,3" };
  for (const [sign, name] of EDGE_NAMES) {
    if (scene.edges.some((edge) => edge[2] === sign)) entries.push(sample(name, ...strokeOf(sign, "M1,0L15,0", heads[sign])));
  }
  for (const [name, figures] of scene.samples ?? []) entries.push(sample(name, ...figures.map(figureNode)));
  return html("div", { class: "key" }, ...entries);
}

/** Show a gene's values under the pointer, and let all but its box's edges and neighbours step back. */
function followPointer(map, tip, { boxes, edges }, { scene, describe, symbol }) {
  function update(event) {
    const cell = event.type === "pointerleave" ? null : event.target.closest(".cell");
    const box = cell ? boxes.indexOf(cell.parentNode) : -1;
    const own = scene.edges.map(([source, target]) => source === box || target === box);
    const near = new Set([box, ...scene.edges.filter((_, at) => own[at]).flatMap((edge) => edge.slice(0, 2))]);
    edges.forEach((node, at) => node.classList.toggle("traced", own[at]));
    boxes.forEach((node, at) => node.classList.toggle("traced", near.has(at)));
    map.classList.toggle("tracing", own.includes(true));
    tip.hidden = !cell;
    if (!cell) return;
    const gene = Number(cell.dataset.gene), { genes = [], cells } = scene.boxes[box];
    const rest = genes.filter((each) => !cells.some((shown) => shown[4] === each)).map(symbol);
    tip.hidden = gene < 0 && !rest.length;
    tip.textContent = gene >= 0 ? describe(gene) : `Also in this box\n${rest.slice(0, 80).join(", ")}${rest.length > 80 ? ", …" : ""}`;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    const below = event.clientY + 16;
    tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : event.clientY - tip.offsetHeight - 12}px`;
  }
  for (const type of ["pointermove", "click", "pointerleave"]) map.addEventListener(type, update);
}

/** Add a picture's SVG to `parent`, which must be visible, since the labels are measured. */
function addMap(parent, picture) {
  const { scene } = picture, layers = scene.published ? publishedLayers(picture) : sceneLayers(picture);
  const [frames, triangles] = marksOf(picture);
  const text = { "font-size": LOOK.fontSize, "text-anchor": "middle", "text-rendering": "geometricPrecision" };
  const about = { class: "map", viewBox: `0 0 ${scene.size.join(" ")}`, role: "img", "aria-label": picture.heading };
  const map = svg("svg", { ...about, ...text }, ...layers.below, ...layers.boxes, frames, ...layers.above, triangles);
  parent.append(map);
  (scene.published ? shrinkWritings : squeezeLabels)(map);
  return [map, layers];
}

const notesOfPicture = (picture) => [...picture.scene.notes, ...(picture.notes ?? [])];

/** Paint a picture whole, between its heading and its key, for a download. */
function paintSheet(sheet, picture) {
  const width = (2 * picture.scene.size[0]) / Math.max(picture.scene.zoom ?? 1, 0.7);
  sheet.style.width = `${Math.max(width, 640)}px`;
  sheet.append(html("h3", {}, picture.heading), ...(picture.about ?? []).map((line) => html("div", { class: "hint" }, line)));
  addMap(sheet, picture)[0].style.width = `${width}px`;
  sheet.append(html("figcaption", {}, keyOf(picture), html("p", {}, notesOfPicture(picture).join(" "))));
}

/** Paint a picture into `parent`, which must be visible, with its key and the buttons that zoom and save it. */
function paintPicture(parent, picture) {
  const { scene } = picture, [width, height] = scene.size;
  const frame = html("div", { class: "scroll frame" }), tools = html("div", { class: "controls tools" });
  const tip = html("div", { class: "tip", hidden: "" });
  const notes = [...notesOfPicture(picture), "Point at a gene for its values."];
  const caption = html("figcaption", {}, keyOf(picture), html("p", {}, notes.join(" ")));
  parent.classList.toggle("wide", Boolean(scene.published));
  parent.replaceChildren(html("figure", {}, caption, tools, frame), tip);
  const [map, layers] = addMap(frame, picture);
  // A published drawing starts whole. Our own layouts scroll on a narrow screen, since they could not be read any smaller.
  if (scene.published) map.style.maxWidth = `min(${(1.9 * width) / scene.zoom}px, max(40rem, ${(120 * width) / height}vh))`;
  else Object.assign(map.style, { maxWidth: `${1.7 * width}px`, minWidth: `${1.15 * width}px` });
  if (frame.scrollWidth > frame.clientWidth) caption.lastChild.append(" The picture scrolls sideways.");
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
  tools.append(...zoomControls(frame, map), ...pictureDownloads(picture.heading, (sheet) => paintSheet(sheet, picture)));
  followPointer(map, tip, layers, picture);
}

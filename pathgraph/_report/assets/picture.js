// Painting a scene as SVG, with its key, and the values under the pointer.

const LOOK = DATA.look;
const EDGE_NAMES = new Map([[1, "activates"], [-1, "inhibits"], [0, "no sign"]]);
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

function fillOf(scale, gene) {
  const value = scale.value(gene);
  if (missing(value)) return LOOK.unmeasured;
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
  return svg("g", { class: fade && !strong ? "edge faded" : "edge" }, ...strokeOf(sign, line, head, strong ? 1.2 : 0.75));
}

function boxNode(box, { scale, outlines }) {
  const node = svg("g", { class: "box" }, ...(box.cells.length > 1 ? [rectangle(box.at, "#ffffff")] : []));
  const marks = [];
  for (const [x, y, width, height, gene, label] of box.cells) {
    const fill = gene < 0 ? "#ffffff" : fillOf(scale, gene);
    const ink = gene < 0 || fill === LOOK.unmeasured ? LOOK.muted : inkOn(fill);
    const text = svg("text", { x: x + width / 2, y: y + height / 2 + 0.36 * LOOK.fontSize, fill: ink }, label);
    node.append(svg("g", { class: "cell", "data-gene": gene }, rectangle([x, y, width, height], fill), text));
    const outline = outlines.find((each) => each.genes.has(gene));
    if (outline) marks.push(rectangle([x, y, width, height], "none", outline.colour, outline.width));
  }
  node.append(...marks);
  return node;
}

/** Make each label fit its cell, whatever font the reader has. */
function squeezeLabels(map) {
  const excess = [...map.querySelectorAll(".cell")].map(({ firstChild: cell, lastChild: text }) => {
    const room = cell.width.baseVal.value - 2;
    return text.getComputedTextLength() > room && [text, room];
  });
  for (const [text, room] of excess.filter(Boolean)) filled(text, { textLength: room, lengthAdjust: "spacingAndGlyphs" }, []);
}

function keyOf({ scene, scale, outlines }) {
  const sample = (name, ...shapes) => html("span", {}, svg("svg", { width: 30, height: 15, viewBox: "0 0 20 10" }, ...shapes), name);
  const genes = scene.boxes.flatMap((box) => box.cells.map((cell) => cell[4])).filter((gene) => gene >= 0);
  const stops = scale.centred ? LOOK.diverging : LOOK.sequential;
  const steps = Array.from({ length: 50 }, (_, at) => rectangle([2 * at, 0, 100 - 2 * at, 10], blend(stops, at / 49), "none"));
  const beyond = (side) => genes.some((gene) => side * scale.value(gene) > scale.limit);
  const low = scale.centred ? `${beyond(-1) ? "≤ " : ""}−${scale.limit}` : "0";
  const bar = svg("svg", { width: 100, height: 10 }, ...steps);
  const entries = [html("span", {}, `${scale.name}:`, html("span", {}, low, bar, `${beyond(1) ? "≥ " : ""}${scale.limit}`))];
  const heads = { 1: "19,5 14,3 14,7", "-1": "15,2 16.3,2 16.3,8 15,8" };
  for (const [sign, name] of EDGE_NAMES) {
    if (scene.edges.some((edge) => edge[2] === sign)) entries.push(sample(name, ...strokeOf(sign, "M1,5L15,5", heads[sign])));
  }
  if (genes.some((gene) => missing(scale.value(gene)))) entries.push(sample(scale.missing, rectangle([2, 1, 16, 8], LOOK.unmeasured)));
  for (const { name, colour, width, genes: members } of outlines) {
    if (genes.some((gene) => members.has(gene))) entries.push(sample(name, rectangle([2, 1, 16, 8], "#ffffff", colour, width)));
  }
  return html("div", { class: "key" }, ...entries);
}

/** Show a gene's values under the pointer, and let all but its box's edges and neighbours step back. */
function followPointer(map, tip, boxes, edges, { scene, describe, symbol }) {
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
    const gene = Number(cell.dataset.gene), { genes, cells } = scene.boxes[box];
    const rest = genes.filter((each) => !cells.some((shown) => shown[4] === each)).map(symbol);
    tip.hidden = gene < 0 && !rest.length;
    tip.textContent = gene >= 0 ? describe(gene) : `Also in this box\n${rest.slice(0, 80).join(", ")}${rest.length > 80 ? ", …" : ""}`;
    tip.style.left = `${Math.max(4, Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 20))}px`;
    const below = event.clientY + 16;
    tip.style.top = `${below + tip.offsetHeight < innerHeight ? below : event.clientY - tip.offsetHeight - 12}px`;
  }
  for (const type of ["pointermove", "click", "pointerleave"]) map.addEventListener(type, update);
}

/** Paint a picture into `parent`, which must be visible, since the labels are measured. */
function paintPicture(parent, picture) {
  const { scene } = picture, [width, height] = scene.size;
  const edges = scene.edges.map((edge) => edgeNode(edge, picture));
  const boxes = scene.boxes.map((box) => boxNode(box, picture));
  const text = { "font-size": LOOK.fontSize, "text-anchor": "middle" };
  const about = { class: "map", viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": picture.heading };
  const map = svg("svg", { ...about, ...text }, ...edges, ...boxes);
  // On a narrow screen the picture scrolls, since it could not be read any smaller.
  Object.assign(map.style, { maxWidth: `${1.7 * width}px`, minWidth: `${1.15 * width}px` });
  const tip = html("div", { class: "tip", hidden: "" });
  const notes = [...scene.notes, ...(picture.notes ?? []), "Point at a gene for its values."];
  const frame = html("div", { class: "scroll" }, map);
  const caption = html("figcaption", {}, keyOf(picture), html("p", {}, notes.join(" ")));
  parent.replaceChildren(html("figure", {}, caption, frame), tip);
  if (frame.scrollWidth > frame.clientWidth) caption.lastChild.append(" The picture scrolls sideways.");
  frame.scrollLeft = (frame.scrollWidth - frame.clientWidth) / 2;
  squeezeLabels(map);
  followPointer(map, tip, boxes, edges, picture);
}

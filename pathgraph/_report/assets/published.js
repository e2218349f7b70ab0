// Painting a map as its authors drew it, from the figures and text that the page's data hold.

/** Put the numbers of a published drawing back into its figures and text. Any other scene is whole as it is. */
function unpackDrawing(scene) {
  if (!scene?.tenths) return;
  const [tenths, hundredths] = [scene.tenths.values(), scene.hundredths.values()];
  const point = () => [tenths.next().value / 10, tenths.next().value / 10], size = () => hundredths.next().value / 100;
  const path = (steps) => [...steps].map((step) => step + Array.from({ length: { M: 1, L: 1, C: 3, Z: 0 }[step] }, point).join(" ")).join("");
  const figure = ([steps, stroke, fill, dashed]) => [path(steps), stroke, fill, size(), dashed];
  const writing = ([lines, ...style]) => [lines, ...point(), size(), size(), size(), ...style];
  const mark = (each) => (Array.isArray(each[0]) ? writing(each) : figure(each));
  function box([parts, frame, text]) {
    const placed = parts.map(([gene, steps]) => [[...point(), ...point(), gene], path(steps)]);
    return { cells: placed.map(([cell]) => cell), paths: placed.map(([, d]) => d), frame: path(frame) || undefined, writing: text && writing(text) };
  }
  Object.assign(scene, {
    under: scene.under.map(mark),
    boxes: scene.boxes.map(box),
    over: scene.over.map(mark),
    samples: scene.samples.map(([name, figures]) => [name, figures.map(figure)]),
    edges: [],
    tenths: undefined,
  });
}

function figureNode([d, stroke, fill, width, dashed]) {
  // Drawing programs do not read a colour's last two digits, which say how opaque it is.
  const opacity = fill.length > 7 ? (parseInt(fill.slice(7), 16) / 255).toFixed(2) : undefined;
  const line = { stroke: stroke.slice(0, 7) || "none", "stroke-width": width, "stroke-dasharray": dashed ? `${5 * width} ${3 * width}` : undefined };
  return svg("path", { d, fill: fill.slice(0, 7) || "none", "fill-opacity": opacity, ...line });
}

function writingNode([lines, x, y, size, leading, room, colour, align, bold, italic], fill = colour.slice(0, 7)) {
  const style = { "font-weight": bold ? "bold" : undefined, "font-style": italic ? "italic" : undefined };
  const anchor = { left: "start", center: "middle", right: "end" }[align];
  const texts = lines.map((line, at) => svg("text", { x, y: (y + at * leading + 0.36 * size).toFixed(2) }, line));
  return svg("g", { fill, "font-size": size, "text-anchor": anchor, "data-room": room, ...style }, ...texts);
}

const markNode = (mark) => (Array.isArray(mark[0]) ? writingNode(mark) : figureNode(mark));

function geneBoxNode({ cells, paths, frame, writing }, { scene, scale }) {
  const fills = cells.map((cell) => fillOf(scale, cell[4])), line = 0.6 * scene.zoom;
  const parts = cells.map((cell, at) =>
    svg("g", { class: "cell", "data-gene": cell[4] }, figureNode([paths[at], frame ? "" : LOOK.muted, fills[at], line])));
  const node = svg("g", { class: "box" }, ...parts, ...(frame ? [figureNode([frame, LOOK.muted, "", line])] : []));
  // The label lies within the last part, so that pointing at it is pointing at the gene.
  if (writing) parts.at(-1).append(filled(writingNode(writing, inkOnAll(fills)), { "pointer-events": frame && "none" }, []));
  return node;
}

/** The layers of a published drawing, as `sceneLayers` gives those of our own layouts. */
function publishedLayers(picture) {
  const { under, boxes, over } = picture.scene;
  return {
    below: [svg("g", {}, ...under.map(markNode))],
    boxes: boxes.map((box) => geneBoxNode(box, picture)),
    above: [svg("g", { "pointer-events": "none" }, ...over.map(markNode))],
    edges: [],
  };
}

/** Shrink each text that needs more room in the reader's font than its authors gave it. */
function shrinkWritings(map) {
  const shares = [...map.querySelectorAll("[data-room]")].map((node) => {
    const widest = Math.max(...[...node.children].map((line) => line.getComputedTextLength()));
    return [node, node.dataset.room / widest];
  });
  for (const [node, share] of shares) {
    if (share < 1) node.setAttribute("font-size", (share * node.getAttribute("font-size")).toFixed(2));
  }
}

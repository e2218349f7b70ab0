// Saving a table or a picture. The file is made in the browser, so this needs no network.

function saveFile(name, ending, blob) {
  const address = URL.createObjectURL(blob);
  const stem = name.replace(/[^\p{L}\p{N}]+/gu, "-").slice(0, 80).replace(/^-|-$/g, "") || "pathgraph";
  html("a", { href: address, download: `${stem}.${ending}` }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}

/** A cell of a CSV file. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
function csvCell(value) {
  if (missing(value)) return "";
  if (typeof value !== "string") return String(value);
  // A spreadsheet set to another separator starts a cell at each semicolon, tab or line end.
  const guarded = value.replace(/(^|[;\t\r\n])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'");
  return `"${guarded.replaceAll('"', '""')}"`;
}

/** A button that saves a table. `records` returns an object for each row, whose keys name the columns. */
function tableDownload(name, records) {
  return button("Download CSV", { class: "download" }, () => {
    const rows = records(), names = Object.keys(rows[0] ?? {});
    const lines = [names, ...rows.map((row) => names.map((each) => row[each]))].map((cells) => cells.map(csvCell).join(","));
    // Without the mark at its start, Excel would not read the file as UTF-8.
    saveFile(name, "csv", new Blob([`\ufeff${lines.join("\n")}\n`], { type: "text/csv" }));
  });
}

/** The lines into which the browser has broken a text node, each with its place. */
function linesOf(node, upright) {
  const lines = [], range = new Range();
  for (const { 0: word, index } of node.data.matchAll(/[^\s-]*-|[^\s-]+/g)) {
    range.setStart(node, index);
    range.setEnd(node, index + word.length);
    const box = range.getBoundingClientRect(), last = lines.at(-1);
    const continues = last && Math.abs(upright ? box.left - last.box.left : box.top - last.box.top) < 2;
    if (continues) last.end = index + word.length;
    else if (box.width) lines.push({ box, start: index, end: index + word.length });
  }
  return lines.map(({ box, start, end }) => ({ box, text: node.data.slice(start, end) }));
}

/** Copy what an element shows into one SVG that stands alone: its drawings, and its text as text. */
function snapshot(element) {
  const page = element.getBoundingClientRect(), margin = 10, parts = [];
  const x = (left) => (left - page.left + margin).toFixed(1), y = (top) => (top - page.top + margin).toFixed(1);
  function copy(node) {
    if (node instanceof SVGSVGElement) {
      const { left, top, width, height } = node.getBoundingClientRect();
      const drawing = svg("svg", { x: x(left), y: y(top), width, height, overflow: "visible" }, ...node.cloneNode(true).childNodes);
      for (const { name, value } of node.attributes) {
        if (name !== "style" && !drawing.hasAttribute(name)) drawing.setAttribute(name, value);
      }
      parts.push(drawing);
    } else if (node instanceof Text) {
      const { color, fontSize, fontWeight, writingMode } = getComputedStyle(node.parentNode), upright = writingMode !== "horizontal-tb";
      for (const { box, text } of linesOf(node, upright)) {
        const place = upright
          ? { transform: `translate(${x(box.left + 0.78 * box.width)} ${y(box.bottom)}) rotate(-90)` }
          : { x: x(box.left), y: y(box.top + 0.78 * box.height) };
        parts.push(svg("text", { ...place, fill: color, "font-size": parseFloat(fontSize), "font-weight": fontWeight }, text));
      }
    } else node.childNodes.forEach(copy);
  }
  copy(element);
  const [width, height] = [page.width, page.height].map((side) => Math.ceil(side) + 2 * margin);
  const about = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": getComputedStyle(element).fontFamily };
  return svg("svg", about, svg("rect", { width, height, fill: "#ffffff" }), ...parts);
}

async function asPng(source, { width, height }) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(source)}`;
  await image.decode();
  const detail = Math.min(3, 6000 / Math.max(width, height));
  const canvas = html("canvas", { width: Math.ceil(detail * width), height: Math.ceil(detail * height) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve) => canvas.toBlob(resolve));
}

/** The buttons that save a picture. `fill` paints it afresh into a sheet, so that it is whole on any screen. */
function pictureDownloads(name, fill) {
  async function save(ending) {
    const sheet = html("div", { class: "sheet" });
    document.body.append(sheet);
    fill(sheet);
    const picture = snapshot(sheet), size = { width: picture.width.baseVal.value, height: picture.height.baseVal.value };
    sheet.remove();
    // XML has no way to hold these characters.
    const source = new XMLSerializer().serializeToString(picture).replace(/[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|\p{Cs}/gu, "\ufffd");
    saveFile(name, ending, ending === "svg" ? new Blob([source], { type: "image/svg+xml" }) : await asPng(source, size));
  }
  return ["svg", "png"].map((ending) => button(`Download ${ending.toUpperCase()}`, { class: "download" }, () => save(ending)));
}

/** A chart that `draw` returns as a figure, with the buttons that save it. */
function savable(name, draw) {
  return [draw(), html("div", { class: "controls tools" }, ...pictureDownloads(name, (sheet) => sheet.append(draw())))];
}

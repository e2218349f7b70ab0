// A heat map of a pathway's most changed genes across the samples.

/** The heat map of a view as a figure, or nothing if the page has none for it. */
function heatFigure({ pathway, comparison }) {
  const { heat, values: measured, unit } = DATA.comparisons[comparison], chosen = heat?.pathways[pathway];
  if (!chosen) return undefined;
  const { names, blocks, notes, values } = heat, { genes } = chosen;
  const all = genes.flatMap((gene) => values[gene]), limit = scaleLimit(all.map((value) => value ?? 0));
  const scale = { name: heat.scale, value: (value) => value, limit, centred: true };
  const [size, row, gap] = [11, 14, 8], widthOf = (texts) => 0.62 * size * Math.max(0, ...texts.map((text) => text.length));
  const cell = Math.min(34, Math.max(names.length ? 12 : 6, 360 / values[genes[0]].length));
  const text = (x, y, words, more = {}) => svg("text", { x, y, ...more }, words);

  const slots = blocks.map(([name, count]) => Math.max(cell * count, widthOf(name.split(" "))));
  const titles = blocks.map(([name], at) => (widthOf([name]) > slots[at] ? name.split(" ") : [name]));
  const left = widthOf(genes.map(symbolOf)) + 2 * gap, top = 13 * Math.max(...titles.map((lines) => lines.length)) + 10;
  const bottom = top + row * genes.length, shapes = [];
  let x = left, column = 0;
  blocks.forEach(([name, count], at) => {
    const middle = x + slots[at] / 2;
    shapes.push(svg("path", { d: `M${x},${top - 4}h${slots[at]}`, stroke: LOOK.muted }));
    shapes.push(...titles[at].map((line, up) => text(middle, top - 9 - 13 * (titles[at].length - 1 - up), line, { "text-anchor": "middle" })));
    for (let inside = 0; inside < count; inside++, column++) {
      const across = middle + cell * (inside - count / 2), sample = names[column];
      genes.forEach((gene, down) => {
        const value = values[gene][column];
        const tile = rectangle([across, top + row * down, cell, row], fillOf(scale, value), sample ? "#ffffff" : "none", 0.6);
        shapes.push(filled(tile, {}, [svg("title", {}, `${symbolOf(gene)}, ${sample ?? name}: ${decimal(value) || "missing"}`)]));
      });
      const turned = { transform: `translate(${across + cell / 2 + 4} ${bottom + 5}) rotate(-90)`, "text-anchor": "end" };
      if (sample) shapes.push(text(0, 0, sample, turned));
    }
    x += slots[at] + gap;
  });
  genes.forEach((gene, down) => {
    const y = top + row * down + size, [shift] = measured[gene], way = shift > 0 ? "up" : "down";
    shapes.push(text(left - 5, y, symbolOf(gene), { "text-anchor": "end" }));
    shapes.push(text(x, y, `${WENT[way]} ${decimal(Math.abs(shift))}`, { fill: LOOK.directions[way] }));
  });
  shapes.push(text(x, top - 9, "Shift", { fill: LOOK.muted }));

  const [width, height] = [x + 60, bottom + widthOf(names) + 2 * gap];
  const about = { class: "heat", width, height, viewBox: `0 0 ${width} ${height}`, "font-size": size, role: "img", "aria-label": chosen.about };
  const gaps = all.some(missing) ? [html("span", {}, svg("svg", { width: 16, height: 10 }, rectangle([0, 0, 16, 10], LOOK.unmeasured)), "missing")] : [];
  const caption = html("figcaption", {},
    html("div", { class: "legend" }, colourBar(scale, all), ...gaps),
    html("p", {}, `${[chosen.about, ...notes, `Shift: ${unit}`].join(". ")}.`));
  return html("figure", {}, caption, html("div", { class: "scroll" }, svg("svg", about, ...shapes)));
}

/** Fill `parent` with a view's heat map and the buttons that save it. Say whether there is one. */
function paintHeat(parent, view) {
  const figure = heatFigure(view), heading = headingOf(view.pathway);
  function fill(sheet) {
    sheet.append(html("h3", {}, heading), html("div", { class: "hint" }, DATA.comparisons[view.comparison].text), heatFigure(view));
  }
  parent.replaceChildren(...(figure ? [figure, html("div", { class: "controls tools" }, ...pictureDownloads(`${heading} heat map`, fill))] : []));
  return Boolean(figure);
}

// A table that sorts by any column, and shows its first rows until more are asked for.

/**
 * Fill `parent` with a table, and return the function that sets its rows.
 * A column has a `name`, a `value` to sort by, and may have `show`, `help`, `text`, `minor` and `largestFirst`.
 * The download holds all rows that pass the filters: their `record`, or else the values of their columns.
 */
function sortableTable(parent, columns, { pageSize, noun, open, record }) {
  const body = html("tbody");
  const count = html("span", { class: "hint count", role: "status" });
  const more = html("button", { type: "button", class: "more" }, "Show more");
  const collator = new Intl.Collator("en", { numeric: true });
  const classes = (column) => `${column.text ? "" : "number"} ${column.minor ? "minor" : ""}`.trim();
  let rows = [], limit = pageSize, sorted = null, direction = 1;

  function compare(first, second) {
    const [a, b] = [sorted.value(first), sorted.value(second)];
    // A row with no value comes last in either direction.
    if (missing(a) || missing(b)) return missing(a) - missing(b);
    return direction * (sorted.text ? collator.compare(a, b) : a - b);
  }

  function line(row) {
    const cells = columns.map((column) => {
      const content = (column.show ?? String)(column.value(row), row);
      return html("td", { class: classes(column) }, ...[content].flat());
    });
    const node = html("tr", { class: open && "opens" }, ...cells);
    if (open) node.addEventListener("click", () => open(row));
    return node;
  }

  const ordered = () => (sorted ? [...rows].sort(compare) : rows);
  const plainRecord = (row) => Object.fromEntries(columns.map((column) => [column.name, column.value(row)]));
  const download = tableDownload(noun, () => ordered().map(record ?? plainRecord));

  function draw() {
    const shown = ordered().slice(0, limit);
    body.replaceChildren(...shown.map(line));
    count.textContent = rows.length ? `${whole(shown.length)} of ${whole(rows.length)} ${noun}` : `No ${noun}.`;
    more.hidden = shown.length === rows.length;
    download.hidden = !rows.length;
  }

  const headings = columns.map((column) => {
    const heading = html("th", { class: classes(column), scope: "col" });
    heading.append(html("button", { type: "button", title: column.help }, column.name));
    heading.addEventListener("click", () => {
      direction = sorted === column ? -direction : column.largestFirst ? -1 : 1;
      sorted = column;
      for (const other of headings) other.removeAttribute("aria-sort");
      heading.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      draw();
    });
    return heading;
  });
  more.addEventListener("click", () => {
    limit *= 4;
    draw();
  });
  const table = html("table", {}, html("thead", {}, html("tr", {}, ...headings)), body);
  parent.replaceChildren(html("div", { class: "scroll" }, table), html("div", { class: "controls" }, count, more, download));
  return (given) => {
    [rows, limit] = [given, pageSize];
    draw();
  };
}

/** A column of p-values. One that is corrected for many tests is bold where it is significant. */
function pvalueColumn(field, name, help, { minor = true, corrected = false } = {}) {
  const show = (value) => html("span", { class: corrected && value <= LEVEL ? "significant" : undefined }, pvalue(value));
  return { field, name, help, minor, show, value: (row) => row[field] };
}

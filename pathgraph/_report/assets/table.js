// A table that sorts by any column, and shows its first rows until more are asked for.

/**
 * Fill `parent` with a table, and return the function that sets its rows.
 * A column has a `name`, a `value` to sort by, and may have `show`, `help`, `text`, `minor` and `largestFirst`.
 * Where rows are set as `folded`, one that is `under` another waits until that one's family is opened.
 * The download holds all rows that pass the filters: their `record`, or else the values of their columns.
 */
function sortableTable(parent, columns, { pageSize, noun, open, record }) {
  const body = html("tbody");
  const count = html("span", { class: "hint count", role: "status" });
  const more = html("button", { type: "button", class: "more" }, "Show more");
  const collator = new Intl.Collator("en", { numeric: true });
  const classes = (column) => `${column.text ? "" : "number"} ${column.minor ? "minor" : ""}`.trim();
  const opened = new Set();
  let rows = [], folded = false, limit = pageSize, sorted = null, direction = 1;

  function compare(first, second) {
    const [a, b] = [sorted.value(first), sorted.value(second)];
    // A row with no value comes last in either direction.
    if (missing(a) || missing(b)) return missing(a) - missing(b);
    return direction * (sorted.text ? collator.compare(a, b) : a - b);
  }

  function line(row, family = []) {
    const cells = columns.map((column) => {
      const content = (column.show ?? String)(column.value(row), row);
      return html("td", { class: classes(column) }, ...[content].flat());
    });
    if (family.length) {
      const about = { class: "family", "aria-expanded": opened.has(row) };
      cells[0].append(button(`${whole(family.length)} similar`, about, (event) => {
        event.stopPropagation();
        if (!opened.delete(row)) opened.add(row);
        draw();
      }));
    }
    const node = html("tr", { class: `${open ? "opens" : ""} ${folded && row.under ? "member" : ""}`.trim() || undefined }, ...cells);
    if (open) node.addEventListener("click", () => open(row));
    return node;
  }

  const ordered = () => (sorted ? [...rows].sort(compare) : rows);
  const plainRecord = (row) => Object.fromEntries(columns.map((column) => [column.name, column.value(row)]));
  const download = tableDownload(noun, () => ordered().map(record ?? plainRecord));

  function draw() {
    const all = ordered(), families = new Map(all.filter((row) => !folded || !row.under).map((row) => [row, []]));
    if (folded) all.forEach((row) => families.get(row.under)?.push(row));
    const shown = [...families].slice(0, limit), behind = rows.length - families.size;
    body.replaceChildren(...shown.flatMap(([row, family]) => [line(row, family), ...(opened.has(row) ? family.map((each) => line(each)) : [])]));
    const counts = behind
      ? `${whole(shown.length)} of ${whole(families.size)} rows, which with their families are ${whole(rows.length)} ${noun}`
      : `${whole(shown.length)} of ${whole(rows.length)} ${noun}`;
    count.textContent = rows.length ? counts : `No ${noun}.`;
    more.hidden = shown.length === families.size;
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
  return (given, fold = false) => {
    [rows, folded, limit] = [given, fold, pageSize];
    draw();
  };
}

/** A column of p-values. One that is corrected for many tests is bold where it is significant. */
function pvalueColumn(field, name, help, { minor = true, corrected = false } = {}) {
  const show = (value) => html("span", { class: corrected && isFound(value) ? "significant" : undefined }, pvalue(value));
  return { field, name, help, minor, show, value: (row) => row[field] };
}

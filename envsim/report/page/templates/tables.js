// Where a table has more columns than there is room for, each cell carries its heading.
const PRINT = matchMedia("print");
const ROOM = [[matchMedia("screen and (max-width: 40rem)"), 3], [PRINT, 16]];
for (const table of document.querySelectorAll("table")) {
  const labels = [...table.tHead.rows[0].cells].map((heading) => {
    const [name, unit] = [heading.querySelector("button").firstChild, heading.querySelector("small")].map((part) => part.textContent);
    return unit ? `${name} [${unit}]` : name;
  });
  const overflows = () => !PRINT.matches && table.parentNode.scrollWidth > table.parentNode.clientWidth;
  const fit = () => {
    table.classList.remove("tight");
    table.classList.toggle("labelled", ROOM.some(([medium, most]) => medium.matches && labels.length > most));
    for (const form of ["tight", "labelled"]) if (overflows()) table.classList.add(form);
  };
  PRINT.addEventListener("change", fit);
  addEventListener("resize", fit);
  table.closest("details")?.addEventListener("toggle", fit);
  fit();
  for (const cell of table.querySelectorAll("td")) cell.dataset.label = labels[cell.cellIndex];
}

for (const heading of document.querySelectorAll("th")) {
  heading.addEventListener("click", () => {
    const body = heading.closest("table").tBodies[0];
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    const numeric = heading.classList.contains("number");
    const text = (row) => row.cells[heading.cellIndex].textContent;
    const number = (row) => Number(text(row).replaceAll(",", ""));
    const order = (a, b) =>
      numeric ? number(a) - number(b) : text(a).localeCompare(text(b), "en", { numeric: true });
    // Empty cells go last either way.
    const rows = [...body.rows].sort((a, b) => !text(a) - !text(b) || sign * order(a, b));
    for (const other of heading.parentNode.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    body.append(...rows);
  });
}

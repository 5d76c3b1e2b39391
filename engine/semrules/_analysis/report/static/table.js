// Sorting and searching the table of units.

const NAMES = new Intl.Collator("en", { numeric: true });

function sortable(table) {
  const heads = [...table.tHead.rows[0].cells];
  for (const head of heads) {
    head.addEventListener("click", () => {
      const numeric = head.classList.contains("n");
      const was = head.getAttribute("aria-sort");
      const sign = (was ? was === "descending" : !numeric) ? 1 : -1;
      const compare = (...rows) => {
        const [a, b] = rows.map((row) => row.cells[head.cellIndex]);
        if (!numeric) return sign * NAMES.compare(a.textContent, b.textContent);
        // A missing figure is not a zero, and comes last either way.
        return !a.dataset.value - !b.dataset.value || sign * (a.dataset.value - b.dataset.value);
      };
      for (const other of heads) other.removeAttribute("aria-sort");
      head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
      table.tBodies[0].append(...[...table.tBodies[0].rows].sort(compare));
    });
  }
}

function searchable(table, input, status) {
  input.addEventListener("input", () => {
    const words = input.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = [...table.tBodies[0].rows];
    for (const row of rows) {
      const text = `${row.cells[0].textContent} ${row.cells[1].textContent}`.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    status.textContent = words.length ? `${rows.filter((row) => !row.hidden).length} of ${rows.length}` : "";
  });
}

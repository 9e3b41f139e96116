const collator = new Intl.Collator(undefined, { numeric: true, sensitivity: 'base' });

/** A cell sorts by its `data-value` if it has one, and else by its text. Empty cells come last either way. */
export function makeSortable(table: HTMLTableElement): void {
  const headers = [...table.querySelectorAll('thead th')];
  headers.forEach((header, column) =>
    header.querySelector('button')?.addEventListener('click', () => {
      const way = header.getAttribute('aria-sort') === 'ascending' ? -1 : 1;
      for (const other of headers) other.removeAttribute('aria-sort');
      header.setAttribute('aria-sort', way > 0 ? 'ascending' : 'descending');
      const entries = [...table.tBodies[0].rows].map((row) => {
        const { dataset, textContent } = row.cells[column];
        return { row, value: Number(dataset.value), text: textContent.trim() };
      });
      entries.sort(
        (a, b) =>
          Number(!a.text) - Number(!b.text) ||
          way * (Number.isNaN(a.value - b.value) ? collator.compare(a.text, b.text) : a.value - b.value),
      );
      const sorted = document.createDocumentFragment();
      for (const { row } of entries) sorted.append(row);
      table.tBodies[0].append(sorted);
    }),
  );
}

/** Lines of the tables name, in `data-rows`, the objects that they select. Returns what selects an object's line from the view. */
export function connectSelection(onSelect: (rows: number[], zoom: boolean) => void): (row: number | undefined) => void {
  let current: HTMLElement | null = null;
  const select = (line: HTMLElement | null, zoom = false): void => {
    current?.removeAttribute('aria-current');
    line?.setAttribute('aria-current', 'true');
    current = line;
    onSelect(line?.dataset.rows!.split(' ').map(Number) ?? [], zoom);
  };
  for (const line of document.querySelectorAll<HTMLElement>('tr[data-rows]')) {
    line.tabIndex = 0;
    line.addEventListener('click', () => select(line === current ? null : line));
    line.addEventListener('dblclick', () => select(line, true));
    line.addEventListener('keydown', ({ key }) => key === 'Enter' && select(line, true));
  }
  document.addEventListener('keydown', ({ key }) => key === 'Escape' && select(null));
  return (row) => {
    select(document.querySelector(`#objects tr[data-rows="${row}"]`));
    // Only the table scrolls, so that the view stays under the pointer.
    const frame = current?.closest('.scroll');
    if (frame) frame.scrollTop = current!.offsetTop - frame.clientHeight / 2;
  };
}

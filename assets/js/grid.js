// What the free AG Grid lacks: pasting from a spreadsheet, and adding and removing rows.
// See components/elements/grid.py.
(() => {
  const REMOVE_COLUMN = "remove-row";

  const frames = () => [...document.querySelectorAll("[data-grid]")];
  const apiOf = (frame) => dash_ag_grid.getApi({ grid: frame.dataset.grid });
  const textOf = (cell) => String(cell ?? "").trim();
  const isBlank = (row) => Object.values(row).every((cell) => !textOf(cell));
  const folded = (text) => textOf(text).toLowerCase().replace(/[\s_]+/g, " ");

  function rowsOf(api) {
    const rows = [];
    api.forEachNode(({ data }) => rows.push(data));
    return rows;
  }

  function complain(frame, text) {
    frame.querySelector(".grid-complaint").textContent = text;
  }

  // Spreadsheets put tabs between cells, and quotes around a cell that holds a tab or a line break.
  function pastedCells(text) {
    const cell = /(?:"((?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g;
    const lines = [[]];
    for (const [, quoted, plain, end] of text.matchAll(cell)) {
      lines.at(-1).push(textOf(quoted?.replaceAll('""', '"') ?? plain));
      if (!end) break;
      if (end !== "\t") lines.push([]);
    }
    while (lines.length > 1 && isBlank(lines.at(-1))) lines.pop();
    return lines;
  }

  // The column of each pasted cell: by its heading if the first line names columns, else by place.
  function placeColumns(api, lines, firstColumn) {
    const columns = api.getAllDisplayedColumns().filter((column) => column.getColId() !== REMOVE_COLUMN);
    const namesOf = (column) => [column.getColId(), column.getColDef().headerName].map(folded);
    const headed = lines[0].map((cell) => columns.find((column) => namesOf(column).includes(folded(cell))));
    if (lines.length > 1 && headed.every(Boolean)) return { columns: headed, lines: lines.slice(1) };
    const start = columns.indexOf(firstColumn);
    return { columns: start < 0 ? [] : columns.slice(start), lines };
  }

  // Each of the two ways to paste returns why it changed nothing, or else "".
  function pasteBlock(frame, api, pasted) {
    const focus = api.getFocusedCell();
    const { columns, lines } = placeColumns(api, pasted, focus.column);
    const width = Math.max(...lines.map((line) => line.findLastIndex(Boolean) + 1));
    if (width > columns.length) {
      return `Nothing was pasted: the copy has ${width} columns, and there is room for ${columns.length}. Start further left, or copy fewer.`;
    }
    if (columns.slice(0, width).some((column) => !column.getColDef().editable)) {
      return "Nothing was pasted, because this column cannot be changed.";
    }
    const rows = rowsOf(api);
    const lacking = focus.rowIndex + lines.length - rows.length;
    if (lacking > 0 && !frame.dataset.grows) {
      return `Nothing was pasted: the copy has ${lines.length} rows, and there is room for ${lines.length - lacking}. Start higher up, or copy fewer.`;
    }
    const added = Array.from({ length: Math.max(lacking, 0) }, () => ({}));
    const targets = [...rows, ...added].slice(focus.rowIndex);
    lines.forEach((line, index) => {
      line.slice(0, columns.length).forEach((cell, place) => {
        targets[index][columns[place].getColId()] = cell;
      });
    });
    api.applyTransaction({ add: added });
    return "";
  }

  // Names beside numbers may come in any order, and under a line of headings.
  function pasteByName(api, pasted) {
    const rows = new Map(rowsOf(api).map((row) => [folded(row.name), row]));
    const isHeading = ([name, value], index) => index === 0 && !rows.has(folded(name)) && !/\d/.test(value);
    const lines = pasted.filter((line, index) => !isBlank(line) && !isHeading(line, index));
    const names = lines.map(([name]) => folded(name));
    const unknown = lines.find(([name]) => !rows.has(folded(name)));
    if (unknown) return `Nothing was pasted: “${unknown[0]}” is not in this list. Correct the name, or leave out its row.`;
    const repeated = lines.find(([name], index) => names.indexOf(folded(name)) < index);
    if (repeated) return `Nothing was pasted: “${repeated[0]}” has two rows. Join them into one.`;
    for (const [name, value] of lines) rows.get(folded(name)).value = value;
    return "";
  }

  function keepInUrl(prefix, rows) {
    const query = varprism.url.query();
    for (const row of rows) {
      if (textOf(row.value) === row.default) query.delete(prefix + row.name);
      else query.set(prefix + row.name, textOf(row.value));
    }
    varprism.url.replace(query);
    varprism.requests.send();
  }

  function afterChange(frame) {
    const api = apiOf(frame);
    const rows = rowsOf(api);
    const { grows, prefix } = frame.dataset;
    if (grows && !(rows.length && isBlank(rows.at(-1)))) api.applyTransaction({ add: [{}] });
    if (prefix) keepInUrl(prefix, rows);
  }

  document.addEventListener("paste", (event) => {
    const frame = document.activeElement.closest("[data-grid]");
    const api = frame && apiOf(frame);
    const text = event.clipboardData.getData("text/plain");
    if (!api?.getFocusedCell() || !text) return;
    const lines = pastedCells(text);
    const isOneCell = lines.length === 1 && lines[0].length === 1;
    if (isOneCell && api.getEditingCells().length) return; // The cell's own field takes it.
    event.preventDefault();
    api.stopEditing(true);
    const hasNames = frame.dataset.prefix && lines.every((line) => line.length === 2);
    const refusal = hasNames ? pasteByName(api, lines) : pasteBlock(frame, api, lines);
    complain(frame, refusal);
    if (refusal) return;
    api.refreshCells();
    afterChange(frame);
  });

  function removeRow({ target }) {
    if (!target.closest?.(`.ag-cell.${REMOVE_COLUMN}`)) return;
    const frame = target.closest("[data-grid]");
    const api = apiOf(frame);
    const index = Number(target.closest("[row-index]").getAttribute("row-index"));
    api.applyTransaction({ remove: [api.getDisplayedRowAtIndex(index).data] });
    afterChange(frame);
  }
  document.addEventListener("click", removeRow);
  document.addEventListener("keydown", (event) => event.key === "Enter" && removeRow(event));

  addEventListener("varprism-answered", ({ detail: { errors } }) => {
    for (const frame of frames().filter(({ dataset }) => dataset.prefix)) {
      const { prefix } = frame.dataset;
      const refused = Object.entries(errors).filter(([name]) => name.startsWith(prefix));
      complain(frame, refused.map(([name, why]) => `${name.slice(prefix.length)}: ${why}`).join(" "));
    }
  });

  window.dashAgGridFunctions = {
    gridCellChanged({ context }) {
      const frame = frames().find(({ dataset }) => dataset.grid === context.name);
      complain(frame, "");
      afterChange(frame);
    },
  };

  varprism.grids = {
    // The rows of each grid on the page, by its name. One that is not drawn yet is left out.
    rows() {
      const drawn = frames().filter((frame) => frame.dataset.grows && frame.querySelector(".ag-root"));
      return Object.fromEntries(drawn.map((frame) => [frame.dataset.grid, rowsOf(apiOf(frame))]));
    },
  };
})();

// Marks each cell's outputs with the cell's place, which the page itself does not say.
export function activate(context) {
  let ids = [];
  const mark = () => {
    for (const cell of document.querySelectorAll(".cell_container")) {
      const id = cell.querySelector(".output")?.id;
      const index = ids.findIndex((outputs) => outputs.includes(id));
      const places = index < 0 ? "" : `${index} ${index - ids.length}`;
      if (cell.dataset.testCell !== places) cell.dataset.testCell = places;
    }
  };
  context.onDidReceiveMessage((message) => {
    ids = message.ids;
    document.body.dataset.testNotebook = message.path;
    mark();
  });
  new MutationObserver(mark).observe(document.body, { childList: true, subtree: true });
  context.postMessage("ready");
}

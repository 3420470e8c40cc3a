/** Under `serve` and `run`: the cells of the file, with the outputs that this session has made. */

import { type Host, perHost, type Session } from "../../cells/host.js";
import { outputsOf, record } from "../../display/notebook/record.js";
import { NotebookCopy } from "./document.js";

function follow(host: Host): () => NotebookCopy {
  const { path, cells } = (host.session as Session).notebook;
  const { entries } = record();
  const copy = new NotebookCopy(host);
  let isDue = false;

  function refresh(): NotebookCopy {
    isDue = false;
    const parts = cells.map(({ id, outputs: _, ...fields }) => {
      const run = entries.get(id);
      const outputs = run ? outputsOf(run) : [];
      return { id, fields: { ...fields, execution_count: run?.cell.count ?? null }, outputs };
    });
    copy.show(path, parts);
    return copy;
  }

  host.observe({
    before: () => void refresh(),
    output() {
      if (!isDue) setImmediate(refresh);
      isDue = true;
    },
  });
  return refresh;
}

const follower = perHost(follow);

export function sessionCopy(): NotebookCopy {
  return follower()();
}

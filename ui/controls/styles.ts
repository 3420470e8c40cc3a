import { findHost, perHost } from "../../cells/host.js";
import { publishError } from "../../widget/bridge/context.js";
import { hub } from "../../widget/bridge/hub.js";
import { CHAT_STYLES } from "./styles/chat.js";
import { FIELD_STYLES } from "./styles/fields.js";
import { PANEL_STYLES } from "./styles/panels.js";
import { TABLE_STYLES } from "./styles/table.js";

const load = perHost(() =>
  hub()
    .load({ kind: "style", text: FIELD_STYLES + PANEL_STYLES + TABLE_STYLES + CHAT_STYLES })
    .catch(publishError),
);

/** The style sheet travels once, and is never saved. Without it the controls look native. */
export function loadStyles(): void {
  if (findHost()) void load();
}

/// <reference types="node" preserve="true" />
import "./index.js";

export type { WidgetOptions } from "../widget/anywidget/options.js";
export { type Widget, widget } from "../widget/anywidget/widget.js";

/// <reference types="node" preserve="true" />
import "./index.js";

export { type Widget, type WidgetOptions, widget } from "../widget/anywidget/widget.js";

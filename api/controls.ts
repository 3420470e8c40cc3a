/// <reference types="node" preserve="true" />
import "./index.js";

export { Button } from "../widget/controls/button.js";
export { Checkbox, Toggle } from "../widget/controls/checkbox.js";
export { Control, type ControlOptions } from "../widget/controls/control.js";
export { FileUpload } from "../widget/controls/file-upload.js";
export { Label } from "../widget/controls/label.js";
export { Column, Grid, Row } from "../widget/controls/layout.js";
export { NumberInput } from "../widget/controls/number-input.js";
export { Output } from "../widget/controls/output.js";
export { Accordion, Tabs } from "../widget/controls/panels.js";
export { ColorPicker, DatePicker } from "../widget/controls/pickers.js";
export { Play } from "../widget/controls/play.js";
export { Progress } from "../widget/controls/progress.js";
export { Radio, Select, SelectSlider } from "../widget/controls/select.js";
export { RangeSlider, Slider } from "../widget/controls/slider.js";
export { Table } from "../widget/controls/table.js";
export { Combobox, Password, TextArea, TextInput } from "../widget/controls/text.js";

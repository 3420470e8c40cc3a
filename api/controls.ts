/// <reference types="node" preserve="true" />
import "./index.js";

export { Chart, type ChartOptions } from "../ui/chart/chart.js";
export { Chat } from "../ui/chat/chat.js";
export type { ChatMessage } from "../ui/chat/messages.js";
export { Button } from "../ui/controls/button.js";
export { Checkbox, Toggle } from "../ui/controls/checkbox.js";
export { Control, type ControlOptions } from "../ui/controls/control.js";
export { Download } from "../ui/controls/download.js";
export { FileUpload } from "../ui/controls/file-upload.js";
export { Label } from "../ui/controls/label.js";
export { Column, Grid, Row } from "../ui/controls/layout.js";
export { NumberInput } from "../ui/controls/number-input.js";
export { Output } from "../ui/controls/output.js";
export { Accordion, Tabs } from "../ui/controls/panels.js";
export { ColorPicker, DatePicker } from "../ui/controls/pickers.js";
export { Play } from "../ui/controls/play.js";
export { Progress } from "../ui/controls/progress.js";
export { Radio, Select, SelectSlider } from "../ui/controls/select.js";
export { RangeSlider, Slider } from "../ui/controls/slider.js";
export { TagsInput } from "../ui/controls/tags-input.js";
export { Combobox, Password, TextArea, TextInput } from "../ui/controls/text.js";
export { Table } from "../ui/table/table.js";

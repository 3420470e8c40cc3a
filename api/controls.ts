/// <reference types="node" preserve="true" />
import "./index.js";

export { Chart, type ChartOptions, type ChartSpec } from "../ui/chart/chart.js";
export { Chat, type ChatOptions } from "../ui/chat/chat.js";
export type { ChatMessage } from "../ui/chat/messages.js";
export { Button, type ButtonOptions } from "../ui/controls/button.js";
export {
  Checkbox,
  type CheckboxOptions,
  Toggle,
  type ToggleOptions,
} from "../ui/controls/checkbox.js";
export { Control, type ControlOptions } from "../ui/controls/control.js";
export { Download, type DownloadOptions } from "../ui/controls/download.js";
export { FileUpload, type FileUploadOptions } from "../ui/controls/file-upload.js";
export { Label, type LabelOptions } from "../ui/controls/label.js";
export {
  Column,
  type ColumnOptions,
  Grid,
  type GridOptions,
  Row,
  type RowOptions,
} from "../ui/controls/layout.js";
export { NumberInput, type NumberInputOptions } from "../ui/controls/number-input.js";
export { Output, type OutputOptions } from "../ui/controls/output.js";
export {
  Accordion,
  type AccordionOptions,
  type Panels,
  Tabs,
  type TabsOptions,
} from "../ui/controls/panels.js";
export {
  ColorPicker,
  type ColorPickerOptions,
  DatePicker,
  type DatePickerOptions,
} from "../ui/controls/pickers.js";
export { Play, type PlayOptions } from "../ui/controls/play.js";
export { Progress, type ProgressOptions } from "../ui/controls/progress.js";
export {
  Radio,
  type RadioOptions,
  Select,
  type SelectOptions,
  SelectSlider,
  type SelectSliderOptions,
} from "../ui/controls/select.js";
export {
  RangeSlider,
  type RangeSliderOptions,
  Slider,
  type SliderOptions,
} from "../ui/controls/slider.js";
export { TagsInput, type TagsInputOptions } from "../ui/controls/tags-input.js";
export {
  Combobox,
  type ComboboxOptions,
  Password,
  type PasswordOptions,
  TextArea,
  type TextAreaOptions,
  TextInput,
  type TextInputOptions,
} from "../ui/controls/text.js";
export type { TableColumn, TableSort } from "../ui/table/columns.js";
export { Table, type TableOptions } from "../ui/table/table.js";

import "./index.js";

export { Button, type ButtonOptions } from "../widget/controls/button.js";
export { Control, type ControlOptions } from "../widget/controls/control.js";
export { Label } from "../widget/controls/label.js";
export {
  RangeSlider,
  type RangeSliderOptions,
  Slider,
  type SliderOptions,
} from "../widget/controls/slider.js";

export { contentOf } from "../../display/content/content.js";

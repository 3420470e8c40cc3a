import { installCodeServer } from "./code-server.js";

export default installCodeServer;

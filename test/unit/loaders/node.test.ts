import { testLoader } from "./suites.js";

testLoader("node");

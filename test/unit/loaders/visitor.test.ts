import { testLoader } from "./suites.js";

testLoader("visitor");

import { expect, test } from "vitest";
import { holdScripts, releaseScripts } from "../../../widget/output/hold-scripts.js";
import { FALLBACK_SCRIPT, hasScriptUsingHtmx } from "../../../widget/protocol/scripts.js";

test.each([
  ["<script>a()</script>", '<script type="held;">a()</script>'],
  ['<SCRIPT type="module" src="a.js"></SCRIPT>', '<script type="held;module" src="a.js"></SCRIPT>'],
  ['<script type="text/javascript"></script>', '<script type="held;text/javascript"></script>'],
])("%s is held, and can be released", (html, held) => {
  expect(holdScripts(html)).toBe(held + FALLBACK_SCRIPT);
  expect(releaseScripts(holdScripts(html))).toBe(held.replace("held;", ""));
});

test.each([
  '<script type="application/json">{}</script>',
  '<script type="importmap">{}</script>',
  "<template><p></p><script>a()</script></template>",
  "<textarea><script>a()</script></textarea>",
  "<!-- <script>a()</script> -->",
])("%s would not run, and stays as it is", (html) => {
  expect(holdScripts(html)).toBe(html);
});

test.each([
  ["<script>a()</script><script>\nhtmx.find('p')</script>", true],
  ['<SCRIPT src="/htmx-ext.js"></SCRIPT>', true],
  ["<script>a()</script><p>htmx</p>", false],
  [FALLBACK_SCRIPT, false],
])("whether a script in %j needs htmx is %s", (html, isNeeded) => {
  expect(hasScriptUsingHtmx(html)).toBe(isNeeded);
});

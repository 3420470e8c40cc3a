import { latex, markdown, render } from "cellwire";
import fc from "fast-check";
import { parseHTML } from "linkedom";
import { expect, test } from "vitest";

const drawn = (value: unknown) => `${<div>{value}</div>}`;
const safe = (text: string) => drawn(markdown(text, { html: false }));

test.each([
  ["| a |\n|--:|\n| 1 |", /<table>.*<td style="text-align:right">1<\/td>/s],
  ["```ts\na < $b$\n```", /<pre><code class="language-ts">a &lt; \$b\$/],
  ["- [x] done\n- [ ] not", /disabled checked> done.*disabled> not/s],
  ["~~no~~ https://example.org main.py", /<s>no<\/s> <a href="https:[^>]*>[^<]*<\/a> main.py/],
  ["$a_1 * b_2 * c$", /<p><math alttext="a_1 \* b_2 \* c">.*<msub>/],
  ["so \\(x\\) and $ y $", /<math alttext="x"><mi>x<\/mi><\/math> and <math alttext="y"><mi>y/],
  ["text\n$$\na\n- b\n$$\nmore", /<\/p>\s*<math alttext="a - b" display="block".*<\/math><p>more/s],
  ["\\[\nx\n\\]", /<math alttext="x" display="block"/],
  ["\\begin{aligned}a&=b\\\\c&=d\\end{aligned}", /<style>math \.tml-right.*<mtable/s],
  ["from $5 to $10, or 5 $ or 6 $", /<p>from \$5 to \$10, or 5 \$ or 6 \$<\/p>/],
  ["\\$x\\$ `$y$` \\[1\\]", /<p>\$x\$ <code>\$y\$<\/code> \[1\]/],
  ["$\\nosuch$", /<code>\\nosuch<\/code> \(.*nosuch/],
])("%j is drawn, trusted or not", (text, expected) => {
  expect(drawn(markdown(text))).toMatch(expected);
  expect(safe(text)).toMatch(expected);
});

test("one paragraph stands within a line, and LaTeX may have words around it", () => {
  expect(`${<h1>{markdown("*a*")}</h1>}`).toMatch(/^<h1><span[^>]*><em>a<\/em><\/span><\/h1>$/);
  expect(drawn(latex("If $x$ < \\$5"))).toMatch(/If <math alttext="x">.*<\/math> &lt; \$5/);
});

test("as a cell's result, a stranger's text is not left to the front end's Markdown", () => {
  const bundle = render(markdown("<b>a</b>", { html: false }));
  expect(Object.keys(bundle)).toEqual(["text/html", "text/plain"]);
  expect(bundle["text/html"]).toContain("&lt;b&gt;a");
  expect(drawn(markdown("<b>a</b>"))).toContain("<b>a</b>");
  expect(() => markdown("a", { HTML: false })).toThrow(/no option "HTML"/);
  expect(() => markdown("a", { html: "false" })).toThrow(/true or false/);
});

test("a stranger's text gives no markup, no script URL and no request", () => {
  const url = fc.constantFrom(
    ..."/delete delete ?x #x //example.org javascript:alert(1) JaVa&#115;cript:x data:text/html,x https:delete http://localhost/delete http://LOCALHOST./x http://127.1:8888/x https://example.org/a mailto:a@example.org".split(
      " ",
    ),
  );
  const piece = fc.oneof(
    url.chain((to) =>
      fc.constantFrom(
        `[a](${to})`,
        `![a](${to})`,
        `<${to}>`,
        `[![a](${to})](${to})`,
        `\n\n[r]: ${to}\n\n[r]`,
        ` ${to} `,
        `$\\href{${to}}{a}$`,
      ),
    ),
    fc.constantFrom(
      '<img src=x onerror="alert(1)">',
      '<div hx-get="/x" hx-trigger="load">',
      "<script>alert(1)</script>",
      '[a](https://example.org "x\\" onclick=\\"y")',
      '\n```"><b hx-get=/x>\n',
      "$\\text{<img src=x>}$",
      '$\\color{red" onclick="x}a$',
      "\n\n\\begin{align}a\\label{log}\\ref{log}\\end{align}\n\n",
      "$\\includegraphics{/x}\\style{color:red}{a}\\id{log}{a}$",
      ..."\n $ ` * > [ ] ( ) \\".split(" "),
    ),
  );
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), (pieces) => {
      const { document } = parseHTML(`<html><body>${safe(pieces.join(""))}</body></html>`);
      expect(document.querySelector("script,img,b,form,iframe")).toBe(null);
      for (const element of document.querySelectorAll("body *")) {
        for (const { name, value } of element.attributes) {
          expect(name).not.toMatch(/^(on|hx-|data-|src$|id$)/);
          if (name === "href")
            expect(value).toMatch(/^(https?:\/\/(?!localhost\.?\/|127\.1:)|mailto:)/i);
        }
      }
    }),
    { seed: 11, numRuns: 150 },
  );
  expect(safe("![cat](https://example.org/c.png)")).toMatch(
    /<a href="https:[^>]*noopener[^>]*>cat</,
  );
});

test.each([
  ["\\def\\a#1{\\a{#1#1}}\\a{x}", /macros cannot be defined/],
  ["\\begin{alignat}{300000000}a\\end{alignat}", /environment is not allowed/],
  ["\\begin{align at}{300000000}a\\end{align at}", /environment is not allowed/],
  [`${"\\cancelto{a}{".repeat(30)}x${"}".repeat(30)}`, /too complex/],
  ["x".repeat(10_001), /longer than 10000/],
  ["\\begin{alignedat}{2}a&=b\\end{alignedat}", /<mtable/],
])("a stranger's formula cannot fill the memory: case %#", (tex, expected) => {
  expect(safe(`$$${tex}$$`)).toMatch(expected);
});

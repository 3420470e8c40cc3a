/** Greys that let the page through suit light and dark themes alike. */
export const MARKDOWN_STYLES = `
div.cellwire-markdown { overflow-wrap: break-word; overflow-x: auto; min-width: 0 }
body div.cellwire-markdown > :first-child:not(style) { margin-top: 0 }
body .cellwire-markdown > :last-child { margin-bottom: 0 }
body .cellwire-markdown + .cellwire-markdown:is(div) { margin-top: .75em }
body .cellwire-markdown :is(p, ul, ol, pre, table, blockquote):not(:last-child) { margin-bottom: .75em }
body .cellwire-markdown :not(pre) > code { padding: .1em .3em; border-radius: 4px; background: #8882; font-size: .9em }
body .cellwire-markdown pre:not([class]) { margin-inline: 0; padding: 8px 12px; border-radius: 6px; background: #8882; overflow-x: auto }
body .cellwire-markdown pre:not([class]) code { padding: 0; background: none; white-space: pre }
body .cellwire-markdown blockquote { margin-inline: 0; padding: 0 1em; border-left: 4px solid #8886 }
body .cellwire-markdown table { margin-inline: 0; border-collapse: collapse; font-size: inherit }
body .cellwire-markdown :is(th, td) { padding: 4px 12px; border: 1px solid #8885; text-align: start }
body .cellwire-markdown img { max-width: 100% }
body .cellwire-markdown math[display="block"] { margin-block: .5em }
body .cellwire-markdown li.cellwire-task { list-style: none }
.cellwire-task input:disabled { margin: 0 .1em 0 -1.4em; vertical-align: middle }
.cellwire [data-cellwire-bundle] ul:is([role="tree"], [role="group"]) { list-style: none }
.cellwire math { font-size: 1.15em }
`;

/** Greys that let the page through suit light and dark themes alike. */
export const MARKDOWN_STYLES = `
div.cellwire-markdown { overflow-wrap: break-word; overflow-x: auto; min-width: 0 }
.cellwire .cellwire-markdown > :first-child { margin-top: 0 }
.cellwire .cellwire-markdown > :last-child { margin-bottom: 0 }
.cellwire .cellwire-markdown + .cellwire-markdown:is(div) { margin-top: .75em }
.cellwire .cellwire-markdown :is(p, ul, ol, pre, table, blockquote):not(:last-child) { margin-bottom: .75em }
.cellwire .cellwire-markdown code { padding: .1em .3em; border-radius: 4px; background: #8882; font-size: .9em }
.cellwire .cellwire-markdown pre { margin-inline: 0; padding: 8px 12px; border-radius: 6px; background: #8882; overflow-x: auto }
.cellwire .cellwire-markdown pre code { padding: 0; background: none; white-space: pre }
.cellwire .cellwire-markdown blockquote { margin-inline: 0; padding: 0 1em; border-left: 4px solid #8886 }
.cellwire .cellwire-markdown table { margin-inline: 0; border-collapse: collapse; font-size: inherit }
.cellwire .cellwire-markdown :is(th, td) { padding: 4px 12px; border: 1px solid #8885; text-align: start }
.cellwire .cellwire-markdown img { max-width: 100% }
.cellwire .cellwire-markdown math[display="block"] { margin-block: .5em }
.cellwire li.cellwire-task { list-style: none }
.cellwire-task input:disabled { margin: 0 .1em 0 -1.4em; vertical-align: middle }
.cellwire math { font-size: 1.15em }
`;

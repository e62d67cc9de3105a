/** For pages that are to be printed. */
export const PRINT_STYLE = `
body { font: 11pt/1.4 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; color: #111 }
table { border-collapse: collapse; width: 100% }
th, td { border-bottom: 1px solid #ccc; padding: .2rem .5rem; text-align: left; vertical-align: top }
.figure { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap }
section { break-before: page; margin-top: 3rem }
tr, li, img { break-inside: avoid }
h2, h3 { break-after: avoid }
img { max-width: 100% }
@page { margin: 15mm }
@media print { body { margin: 0; max-width: none; font-size: 9pt } section { margin: 0 } a { color: inherit; text-decoration: none } }`;

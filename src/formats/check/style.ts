// The look of the page of findings, in light and dark, from a phone's width up.

export const STYLE = `
:root{color-scheme:light dark;--page:#f5f6f9;--card:#fff;--ink:#1b2233;--soft:#566079;--rule:#dde1ea;--link:#0b5cad;
--error:#c4162a;--warning:#8a5a00;--shape:#2a6fb5;--fill:#2a6fb522;--well:#eef1f7}
@media(prefers-color-scheme:dark){:root{--page:#11151f;--card:#1a2030;--ink:#e4e8f2;--soft:#a2abc2;--rule:#2d3549;
--link:#7db9ff;--error:#ff7b86;--warning:#f3bb4b;--shape:#6db4f5;--fill:#6db4f526;--well:#121826}}
*{box-sizing:border-box}
body{margin:0 auto;padding:1.5rem 1rem;max-width:75rem;background:var(--page);color:var(--ink);
font:15px/1.45 system-ui,sans-serif;overflow-wrap:anywhere}
h1{margin:0;font-size:1.5rem;font-weight:400}h1 span{font-weight:700}
header{display:grid;gap:.2rem 2rem;margin-bottom:1.2rem}header p{margin:0;color:var(--soft)}
@media(min-width:50rem){header{grid-template-columns:1fr auto}.tiles{grid-area:1/2/3}}
.tiles{display:flex;flex-wrap:wrap;gap:.4rem 1.6rem;margin:.3rem 0 0;padding:0;list-style:none;color:var(--soft)}
.tiles b{display:block;font-size:1.6rem;line-height:1.1;color:var(--ink)}
.tiles .error b{color:var(--error)}.tiles .warning b{color:var(--warning)}
table,li:has(h3),.map{background:var(--card);border:1px solid var(--rule);border-radius:8px}
table{width:100%;border-spacing:0;text-align:left}
th,td{padding:.45rem .8rem;white-space:nowrap}tbody tr>*{border-top:1px solid var(--rule)}
thead th{color:var(--soft);font-size:.8rem;font-weight:600}
.count{text-align:right;font-variant-numeric:tabular-nums}.example{width:100%;white-space:normal;color:var(--soft)}
@media(max-width:40rem){.example{display:none}tbody th{width:100%;white-space:normal}}
a{color:var(--link)}:focus-visible{outline:3px solid var(--link);outline-offset:2px}
.badge{padding:.05rem .5rem;border:1px solid;border-radius:1rem;font-size:.8rem;font-weight:600;vertical-align:middle}
.badge.error{color:var(--error)}.badge.warning{color:var(--warning)}
.map{margin:1rem 0;overflow:hidden}.map svg{display:block;width:100%;background:#0b1020}
.map path{stroke-linecap:round}.map path.error{stroke:#ff4d5e}.map path.warning{stroke:#ffc247;opacity:.8}
figcaption{display:flex;flex-wrap:wrap;gap:0 1.2rem;padding:.45rem .8rem;color:var(--soft);font-size:.87rem}
figcaption :last-child{margin-left:auto}
.key:before{content:"";display:inline-block;width:.65em;height:.65em;margin-right:.4em;border-radius:50%;background:#ffc247}
.key.error:before{background:#ff4d5e}
details{margin-top:1.5rem;--fault:var(--error)}details.warning{--fault:#d98a00}
summary{cursor:pointer}h2{display:inline;font-size:1.15rem}small{color:var(--soft);font-size:.85rem;font-weight:400}
ol{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(20rem,100%),1fr));gap:.8rem;margin:.8rem 0;padding:0}
ol li{display:flex;flex-direction:column;gap:.25rem;padding:.8rem}h3{margin:0;font-size:1rem}ol p{margin:0}
.where,code{font:.8rem/1.4 ui-monospace,monospace}.where,.hint{color:var(--soft)}.hint{flex:1}
code{margin-top:.3rem;padding:.4rem .55rem;border-radius:5px;background:var(--well);user-select:all}
.sketch{display:flex;justify-content:center;gap:.5rem;margin-bottom:.3rem}
.sketch svg{flex:0 1 10rem;min-width:0;border-radius:5px;background:var(--well);fill:none;stroke:var(--shape);
stroke-width:2.5;stroke-linejoin:round;stroke-linecap:round}
.area{fill:var(--fill);fill-rule:evenodd}.dots{stroke-width:9}
.faulty,.mark{stroke:var(--fault);stroke-width:3.5}.tip{fill:var(--fault);stroke:none}
footer{margin-top:2rem;color:var(--soft);font-size:.8rem}
`.replaceAll('\n', '');

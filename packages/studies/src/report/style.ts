/** The hues are those of Okabe and Ito's palette for colour-blind readers. Dash patterns tell lines apart in grey. */
export const STYLE = `
:root{color-scheme:light dark;--page:#fff;--ink:#1b1f24;--soft:#57606a;--rule:#dde1e6;--panel:#f5f6f8;--warn:#fff4dc;
--c0:#0072b2;--c1:#d55e00;--c2:#009e73;--c3:#cc79a7;--c4:#e69f00;--c5:#56b4e9;--c6:#1b1f24;--c7:#8b8b8b}
@media screen and (prefers-color-scheme:dark){:root{--page:#14171b;--ink:#e6e9ed;--soft:#a2abb5;--rule:#30363d;
--panel:#1d2127;--warn:#3a2c0e;--c0:#56b4e9;--c1:#f0853a;--c2:#1fbf92;--c4:#f0e442;--c5:#3585c0;--c6:#e6e9ed}}
*{box-sizing:border-box}
body{margin:0 auto;max-width:78rem;padding:1.5rem 1rem 3rem;background:var(--page);color:var(--ink);
font:1rem/1.45 system-ui,sans-serif;overflow-wrap:anywhere}
h1{font-size:1.6rem;margin:0}
h2{font-size:1.15rem;margin:2rem 0 .7rem;break-after:avoid}
h3{font-size:1rem;margin:1.2rem 0 .3rem;break-after:avoid}
p{margin:.4rem 0}
ul{margin:0;padding-left:1.2rem}
header p,dt,.remark,.empty{color:var(--soft)}
.warnings{margin-top:1.2rem;padding:.7rem 1rem;background:var(--warn);border-left:4px solid #e69f00}
.warnings h2{margin:0 0 .3rem}
dl{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(45%,11.5rem),1fr));gap:.5rem;margin:0}
dl div{padding:.45rem .7rem;background:var(--panel);border-radius:4px;break-inside:avoid}
dt,.remark{font-size:.85rem}
dd{margin:0;font-weight:600}
.figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(100%,21rem),1fr));gap:1.5rem}
figure{margin:0;max-width:34rem;break-inside:avoid}
figcaption{font-weight:600}
.empty{padding:3rem 0;text-align:center;background:var(--panel)}
.plot{display:block;width:100%;overflow:visible}
text{font-size:13px;fill:var(--soft);text-anchor:middle}
text.y{text-anchor:end}
text.name{fill:var(--ink)}
text.point{font-size:11px;fill:currentColor}text.after{text-anchor:start}text.before{text-anchor:end}
.leader{stroke:currentColor;stroke-width:.6}
path{fill:none}
.grid{stroke:var(--rule)}
.axes{stroke:var(--soft)}
.line{stroke:currentColor;stroke-width:1.8;stroke-linejoin:round}
.area{fill:currentColor;fill-opacity:.15}
.shade{fill:currentColor;shape-rendering:crispEdges}
.legend.shades{gap:0}
.dots{stroke:currentColor;stroke-width:6;stroke-linecap:round}
${Array.from({ length: 8 }, (_, i) => `.c${i}{color:var(--c${i})}`).join("")}
.line.d1{stroke-dasharray:7 2.5}.line.d2{stroke-dasharray:2 2}.line.d3{stroke-dasharray:8 2 2 2}
.dots.d1,.dots.d3{stroke-linecap:square}
.legend{display:flex;flex-wrap:wrap;justify-content:center;gap:0 1rem;padding:0;list-style:none;font-size:.85rem}
.legend svg{width:26px;height:10px;margin-right:.35rem}
.scroll{overflow-x:auto}
.figures h3{margin-top:0}
.figures .scroll{break-inside:avoid}
table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums;overflow-wrap:normal}
th,td{padding:.25rem .6rem;border-bottom:1px solid var(--rule);text-align:left;white-space:nowrap}
.number{text-align:right}
pre{margin:0;padding:.8rem;background:var(--panel);font-size:.85rem;white-space:pre-wrap}
@media print{html{font-size:10pt}body{padding:0}.figures{grid-template-columns:1fr 1fr}.scroll{overflow:visible}
table{font-size:.75rem}th,td{padding:.2rem .3rem;white-space:normal}dl div,pre{border:1px solid var(--rule)}}
`;

/* The page's head and its style. The colours are Okabe and Ito's, which the colour-blind can tell apart, and
 * each series also has its own dashes, for print. The policy in the head forbids scripts and the network. */
#include "compiler/library/report/html.h"

static const char style[] =
    "body{font:15px/1.5 system-ui,sans-serif;color:#1d232a;background:#fff;max-width:62rem;margin:0 auto;"
    "padding:1.5rem 1rem;overflow-wrap:anywhere;print-color-adjust:exact;-webkit-print-color-adjust:exact}\n"
    "h1{font-size:1.7rem;line-height:1.2;margin:0 0 .3rem}\n"
    "h2{font-size:1.15rem;margin:2rem 0 .6rem;border-bottom:1px solid #d5d9de;break-after:avoid}\n"
    "p{margin:.5rem 0}.lines{white-space:pre-wrap}\n"
    ".note,.command,footer{color:#59636e;font-size:.85rem}.command{font-family:ui-monospace,monospace}\n"
    "h2+.note{break-after:avoid}footer{margin-top:2rem}\n"
    ".verdict{border-left:5px solid #b42318;background:#fdf1ef;padding:.3rem 1rem;margin:1rem 0}\n"
    ".verdict.good{border-color:#1a7f4b;background:#eef8f1}\n"
    ".verdict.unsure{border-color:#b7791f;background:#fdf7e7}\n"
    ".verdict p:first-child::first-letter{text-transform:uppercase}b{font-weight:600}\n"
    ".tables{display:flex;flex-wrap:wrap;gap:1rem 2.5rem;margin:.6rem 0 "
    "1rem}.table{overflow-x:auto;max-width:100%}\n"
    "table{border-collapse:collapse;font-size:.9rem;font-variant-numeric:tabular-nums;"
    "border-top:1.5px solid;border-bottom:1.5px solid}\n"
    "th,td{padding:.15rem .55rem;text-align:left;white-space:nowrap}td:empty,th:empty{padding:0}\n"
    "th.long,td.long{white-space:normal;min-width:4rem;max-width:22rem}\n"
    "thead{border-bottom:1px solid}th{font-weight:600}.r{text-align:right}tr{break-inside:avoid}\n"
    ".figures{display:grid;grid-template-columns:repeat(auto-fill,minmax(min(18rem,100%),1fr));gap:1rem "
    "2rem}\n"
    "@media(min-width:40rem){.figures.pairs{grid-template-columns:1fr 1fr}}\n"
    "figure{margin:0 0 .3rem;break-inside:avoid;min-width:0}figcaption{font-weight:600;font-size:.92rem}\n"
    "figure>svg{display:block;width:100%;height:auto;max-width:30rem}\n"
    ".plane{display:flex;flex-wrap:wrap;column-gap:1.5rem;align-items:center}.plane>figcaption{width:100%}\n"
    ".plane>svg{flex:3 1 24rem;max-width:36rem}.plane>div{flex:2 1 15rem}.plane "
    "li{width:100%}li{display:flex}\n"
    "figure ul{list-style:none;display:flex;flex-wrap:wrap;gap:.1rem 1rem;margin:.2rem 0;padding:0;"
    "font-size:.85rem}\n"
    "li svg{flex:none;width:28px;height:14px;margin:.25em .4rem 0 0}\n"
    "text{font-size:13px;fill:#39424c}.plane text{font-size:11px}\n"
    ".x,.title{text-anchor:middle}.y,.label{text-anchor:end}.x,.y,.label,.value{dominant-baseline:central}\n"
    ".plane .value{font-weight:700;paint-order:stroke;stroke:#fff;stroke-width:3}\n"
    ".frame{fill:none;stroke:#8a939d}.grid{stroke:#000;stroke-opacity:.07}\n"
    ".line{fill:none;stroke:currentColor;stroke-width:2;stroke-linejoin:round;stroke-linecap:round}\n"
    ".area,.dot,.spot,.diamond{fill:currentColor}.dot,.diamond{stroke:#fff;stroke-width:1.2}\n"
    ".ring,.cross{fill:none;stroke:currentColor;stroke-width:2}\n"
    ".s0{color:#0072b2}.s1{color:#d55e00}.s2{color:#009e73}.s3{color:#cc79a7}\n"
    ".s4{color:#e69f00}.s5{color:#56b4e9}.s6{color:#333}.s7{color:#8c6d31}\n"
    ".line.s1{stroke-dasharray:7 4}.line.s2{stroke-dasharray:1 4}.line.s3{stroke-dasharray:9 4 1 4}\n"
    ".line.s4{stroke-dasharray:4 4}.line.s5{stroke-dasharray:14 4}.line.s6{stroke-width:1}\n"
    ".line.s7{stroke-dasharray:6 4 1 4 1 4}\n"
    ".feasible,.allowed{color:#e6f0f8}.infeasible{color:#e4e4e4}.failed,.deviation{color:#b42318}\n"
    ".merit{color:#a5b4c3;stroke-width:.7}.boundary{color:#59636e;stroke-width:1}\n"
    ".guide{color:#79828c;stroke-width:1;stroke-dasharray:3 3}\n"
    ".iterates{color:#7b3fa0}.line.iterates{stroke-width:1.2}.equilibrium{color:#111}\n"
    ".continuum{color:#111}.line.continuum{stroke-width:8;stroke-opacity:.3}\n"
    "@media(max-width:50rem){table{font-size:.8rem}}\n"
    "@media(max-width:30rem){.plane text{font-size:13px}table{font-size:.72rem}th,td{padding:.15rem .3rem}}\n"
    "@media print{body{font-size:10pt;padding:0}.table{overflow:visible}table{font-size:8pt}"
    "th,td{white-space:normal;padding:.1rem "
    ".3rem;overflow-wrap:normal}.long{overflow-wrap:anywhere}.figures{grid-template-columns:1fr "
    "1fr}.plane>svg{max-width:25rem}}\n";

void gnep_html_begin(gnep_stream *out, const char *title) {
  gnep_put(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" "
                "content=\"default-src 'none'; style-src 'unsafe-inline'\">\n");
  gnep_html_element(out, "title", "%s", title);
  gnep_print(out, "<style>\n%s</style>\n</head>\n<body>\n", style);
  gnep_html_element(out, "h1", "%s", title);
}

void gnep_html_end(gnep_stream *out) {
  gnep_html_element(out, "footer", "gnepc %s", gnep_version());
  gnep_put(out, "</body>\n</html>\n");
}

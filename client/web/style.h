#pragma once

namespace nqueens {

inline constexpr char kPageStyle[] = R"css(
:root { color-scheme: light dark; --page: #f6f5f1; --card: #fff; --ink: #1c2330; --soft: #636c7c;
  --line: #e4e2db; --accent: #2563c9; --good: #17794a; --bad: #b4312b; --warn: #8f5b00; }
@media (prefers-color-scheme: dark) { :root { --page: #11151c; --card: #1a202a; --ink: #e8ebf0;
  --soft: #98a2b3; --line: #2b3340; --accent: #6ea8ff; --good: #5fd19a; --bad: #ff8a80; --warn: #f0b955; } }
* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 68rem; padding: 1.5rem 1rem 3rem; background: var(--page);
  color: var(--ink); font: 15px/1.45 system-ui, sans-serif; font-variant-numeric: tabular-nums; }
header, .head { display: flex; flex-wrap: wrap; align-items: baseline; gap: .25rem .75rem; }
header { justify-content: space-between; margin-bottom: 1.25rem; }
h1 { margin: 0; font-size: 1.5rem; letter-spacing: -.02em; }
h2 { margin: 2rem 0 .6rem; font-size: 1.05rem; }
h3 { margin: 0; font-size: 1.25rem; }
.soft, dt, th { color: var(--soft); }
dt, th { font-size: .8rem; font-weight: 500; }
.card { margin-bottom: .75rem; padding: 1.1rem 1.25rem; border: 1px solid var(--line);
  border-radius: 12px; background: var(--card); }
.alert { margin-bottom: .5rem; padding: .55rem 1rem; border-left: 4px solid var(--warn);
  border-radius: 6px; overflow-wrap: anywhere; }
.pill { padding: 0 .6rem; border: 1px solid; border-radius: 1rem; color: var(--soft);
  font-size: .8rem; white-space: nowrap; }
.running { color: var(--accent); } .done { color: var(--good); } .paused { color: var(--warn); }
.failed, .quarantined { color: var(--bad); }
.figure { margin-left: auto; font-size: 1.5rem; font-weight: 600; overflow-wrap: anywhere; }
.bar { height: .55rem; margin: .7rem 0 1rem; border-radius: 1rem; background: var(--line); overflow: hidden; }
.bar div { height: 100%; background: currentColor; }
dl { display: grid; grid-template-columns: repeat(auto-fit, minmax(8.5rem, 1fr)); gap: .7rem 1rem; margin: .5rem 0 0; }
dd { margin: 0; font-weight: 500; overflow-wrap: anywhere; }
.wide { grid-column: span 2; }
.report { margin-top: 1rem; padding-top: .4rem; border-top: 1px solid var(--line); }
.report table { margin-top: .7rem; font-size: .85rem; } .report td { overflow-wrap: anywhere; }
a { color: var(--accent); } .card > p { margin: .8rem 0 0; }
figure { margin: 1.1rem 0 0; font-size: .8rem; color: var(--soft); }
figure div { display: flex; justify-content: space-between; }
svg { display: block; width: 100%; height: 6rem; margin: .25rem 0; border-bottom: 1px solid var(--line); color: var(--accent); }
table { width: 100%; border-collapse: collapse; }
th, td { padding: .45rem .9rem .45rem 0; text-align: left; }
td { border-top: 1px solid var(--line); }
td:first-child { font-weight: 500; overflow-wrap: anywhere; }
@media (max-width: 44rem) {
  thead { display: none; }
  tr { display: grid; grid-template-columns: repeat(3, 1fr); gap: .3rem .5rem; padding: .7rem 0; }
  tr + tr { border-top: 1px solid var(--line); }
  td { padding: 0; border: 0; }
  td:nth-child(-n+2) { grid-column: span 3; }
  td:nth-child(n+3)::before { content: attr(data-label); display: block; color: var(--soft); font-size: .75rem; }
}
)css";

}  // namespace nqueens

export default {
  "twice on one path": `function f() { using a = new File(); if (coin()) destroy(a); destroy(a); } // ~`,
  "a loop": `function f() { const a = new File(); do destroy(a); while (coin()); } // ~`,
  "a dispose method": `function f() { const h = acquire(); h[Symbol.dispose](); h[Symbol.dispose](); } // ~`,
  "an alias": `function f() { const h = acquire(), same = h; h[Symbol.dispose](); same[Symbol.dispose](); } // ~`,
  "a catch and a finally": `function f() { const h = acquire();
    try { h.size(); } catch { h[Symbol.dispose](); } finally { h[Symbol.dispose](); } } // ~`,

  "one on each path": `function f() { const a = new File(); if (coin()) destroy(a); else destroy(a); }`,
  "an early end of a using": `function f() { using a = new File(); destroy(a); }`,
  "opposite conditions": `function f(early: boolean) { const h = acquire(); if (early) h[Symbol.dispose](); if (!early) h[Symbol.dispose](); }`,
  "a cleared variable": `function f() { let h: Handle | undefined = acquire();
    if (coin()) { h[Symbol.dispose](); h = undefined; } h?.[Symbol.dispose](); }`,
  "a try and its catch": `function f() { const h = acquire(); try { h.size(); } catch (e) { h[Symbol.dispose](); throw e; } h[Symbol.dispose](); }`,
  "each element": `function f(all: Handle[]) { for (const h of all) h[Symbol.dispose](); }`,
};

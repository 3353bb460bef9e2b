// A box that scrolls sideways must take the focus, or a keyboard cannot scroll it.
addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const watcher = new ResizeObserver((boxes) => {
    for (const { target } of boxes) {
      if (target.scrollWidth > target.clientWidth) target.tabIndex = 0;
    }
  });
  const boxes = ".bd-article :is(pre, .output, .math, mjx-container, table, dt, .highlight)";
  for (const box of document.querySelectorAll(boxes)) watcher.observe(box);
});

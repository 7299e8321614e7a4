// What scrolls can be scrolled by keyboard, also in browsers that give it no focus themselves.
const FRAMES = ".sheet, .drawing, .follows, .inventory-findings, [data-refusal]";

function scrolls(frame) {
  if (getComputedStyle(frame).overflowX === "visible") return false;
  return frame.scrollWidth > frame.clientWidth || frame.scrollHeight > frame.clientHeight;
}

function setTabStop(frame) {
  if (scrolls(frame)) frame.tabIndex = 0;
  else frame.removeAttribute("tabindex");
}

// Its content is watched too: a table grows when the font arrives, while its frame keeps its size.
const sizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    if (!target.isConnected) sizes.unobserve(target);
    else [target, target.parentElement].filter((element) => element.matches(FRAMES)).forEach(setTabStop);
  }
});

function watch(frame) {
  for (const element of [frame, ...frame.children]) sizes.observe(element);
  setTabStop(frame);
}

export function giveFramesTabStops() {
  document.querySelectorAll(FRAMES).forEach(watch);
  new MutationObserver((changes) => {
    const frames = new Set();
    for (const { target, addedNodes } of changes) {
      if (target.matches(FRAMES)) frames.add(target);
      for (const node of addedNodes) {
        if (node.matches?.(FRAMES)) frames.add(node);
        node.querySelectorAll?.(FRAMES).forEach((frame) => frames.add(frame));
      }
    }
    frames.forEach(watch);
  }).observe(document.body, { childList: true, subtree: true });
}

// Zooming into a picture, and dragging it about in its frame.

const ZOOM_STEP = 1.5, MOST_ZOOM = 16;

/** Let the reader zoom `map` within the scrolling `frame`, and return the buttons for it. */
function zoomControls(frame, map) {
  let zoom = 1, fitted = 0;

  /** Multiply the size by `factor`, and keep what lies at a point of the screen in its place. */
  function zoomBy(factor, point) {
    const view = frame.getBoundingClientRect(), before = map.getBoundingClientRect();
    const [x, y] = point ?? [view.left + view.width / 2, view.top + view.height / 2];
    if (zoom === 1) [fitted, frame.style.height] = [before.width, `${Math.max(view.height, 0.6 * innerHeight)}px`];
    zoom = Math.min(Math.max(zoom * factor, 1), MOST_ZOOM);
    if (zoom < 1.01) [zoom, frame.style.height] = [1, ""];
    frame.classList.toggle("zoomed", zoom > 1);
    map.style.width = zoom > 1 ? `${zoom * fitted}px` : "";
    const after = map.getBoundingClientRect();
    frame.scrollLeft += after.left + ((x - before.left) * after.width) / before.width - x;
    frame.scrollTop += after.top + ((y - before.top) * after.height) / before.height - y;
  }

  // The wheel alone still scrolls the page. Pinching a touchpad counts as the wheel with Ctrl.
  frame.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoomBy(Math.exp(-Math.min(Math.max(event.deltaY, -30), 30) / 100), [event.clientX, event.clientY]);
  }, { passive: false });
  frame.addEventListener("dblclick", (event) => zoomBy(ZOOM_STEP, [event.clientX, event.clientY]));
  map.addEventListener("pointermove", (event) => {
    if (event.buttons === 1 && event.pointerType === "mouse") frame.scrollBy(-event.movementX, -event.movementY);
  });
  return [
    button("+", { "aria-label": "Zoom in", title: "Zoom in, as Ctrl with the wheel does" }, () => zoomBy(ZOOM_STEP)),
    button("−", { "aria-label": "Zoom out", title: "Zoom out" }, () => zoomBy(1 / ZOOM_STEP)),
    button("Fit", { title: "Show the whole picture" }, () => zoomBy(0)),
  ];
}

// The pointer, the wheel and the keyboard.

const HELP = [
  "Hover for the rule and the volumes. Drag or scroll to zoom, Shift-drag to move, double-click to reset.",
  "Keys: ← → read, Shift ← → move, + − zoom, 0 reset.",
];
const LEAST_DRAG = 6; // pixels: less is a click

function followPointer(plot) {
  const { picture } = plot;
  let drag = null;
  const place = (event) => {
    const box = picture.getBoundingClientRect();
    return [event.clientX - box.left, event.clientY - box.top];
  };
  const timeAt = (x) => plot.frame.time(Math.min(Math.max(x, plot.frame.left), plot.frame.right));

  picture.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    drag = { x: place(event)[0], frame: plot.frame, moves: event.shiftKey };
    picture.setPointerCapture(event.pointerId);
  });
  picture.addEventListener("pointermove", (event) => {
    const [x, y] = place(event);
    if (!drag) return plot.point(x, y);
    if (!drag.moves) return plot.select(timeAt(drag.x), timeAt(x));
    const shift = drag.frame.time(drag.x) - drag.frame.time(x);
    plot.show(drag.frame.start + shift, drag.frame.end + shift);
  });
  picture.addEventListener("pointerup", (event) => {
    if (!drag) return;
    const [x, y] = place(event);
    if (Math.abs(x - drag.x) < LEAST_DRAG) plot.point(x, y);
    else if (!drag.moves) plot.show(timeAt(Math.min(x, drag.x)), timeAt(Math.max(x, drag.x)));
    drag = null;
  });
  picture.addEventListener("pointercancel", () => {
    drag = null;
    plot.clear();
  });
  // A finger leaves as soon as it lifts, and its card should stay.
  picture.addEventListener("pointerleave", (event) => event.pointerType === "touch" || plot.clear());
  picture.addEventListener("dblclick", () => plot.reset());
  picture.addEventListener(
    "wheel",
    (event) => {
      if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) plot.move(event.deltaX / plot.frame.width);
      else if (event.deltaY > 0 && !plot.zoomed) return; // nothing to zoom out of, so the page scrolls
      else plot.zoom(Math.exp(event.deltaY * (event.deltaMode ? 0.08 : 0.003)), timeAt(place(event)[0]));
      event.preventDefault();
    },
    { passive: false },
  );
}

function followKeys(plot) {
  plot.picture.addEventListener("keydown", (event) => {
    const sideways = (direction) => (event.shiftKey ? plot.move(direction / 4) : plot.step(direction));
    const action = {
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      "+": () => plot.zoom(0.5),
      "=": () => plot.zoom(0.5),
      "-": () => plot.zoom(2),
      0: () => plot.reset(),
      Escape: () => plot.clear(),
    }[event.key];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
  plot.picture.addEventListener("blur", () => plot.clear());
}

function toolbar(plot) {
  const keys = plot.chart.layers.slice().reverse().map((layer) => {
    const box = html("input", { type: "checkbox" });
    box.checked = !layer.off;
    box.addEventListener("change", () => {
      layer.off = !box.checked;
      plot.redraw();
    });
    return html("label", {}, box, layerSwatch(layer), layer.label);
  });
  const button = (text, label, action) => {
    const node = html("button", { type: "button", "aria-label": label, title: label }, text);
    node.addEventListener("click", action);
    return node;
  };
  const buttons = [
    button("+", "Zoom in", () => plot.zoom(0.5)),
    button("−", "Zoom out", () => plot.zoom(2)),
    button("Reset", "Reset the zoom", () => plot.reset()),
  ];
  return html("div", { class: "toolbar" }, html("div", { class: "legend" }, keys), html("div", {}, buttons));
}

function caption(chart) {
  const kinds = new Set(chart.lanes.flatMap((lane) => lane.marks.map((mark) => mark.kind)));
  const keys = Object.keys(GLYPHS).filter((kind) => kinds.has(kind));
  const legend = keys.map((kind) => html("span", {}, markSwatch(kind), KINDS[kind]));
  return html("figcaption", {}, html("div", { class: "legend" }, legend), HELP.map((line) => html("span", {}, line)));
}

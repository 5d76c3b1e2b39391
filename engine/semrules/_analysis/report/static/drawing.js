// Turn a chart into SVG. Only what is in view is drawn, and each series is one path.
//
// A chart has `layers`, drawn in order. Each has a `label` and a `style`, which is its CSS class, and one of:
// `spans` of time to tint; `areas`, each with `strips`; or the `pieces` of a line.
// Under the plot are its `lanes`, each with a `label` and `marks` that have a `time`, a `kind` and a `name`.

const MARGIN = { left: 70, right: 22, top: 22, axis: 26 };
const LANE = 22;
const LETTER = 6.6; // the width of one in a mark's name

// Each kind of mark differs in shape, so none depends on its colour.
const GLYPHS = {
  profiled: "m-4.5,0a4.5,4.5 0 1 0 9,0a4.5,4.5 0 1 0 -9,0",
  merged: "m0,-6l6,6l-6,6l-6,-6z",
  ignored: "m-4.5,-4.5l9,9m0,-9l-9,9",
  pseudo: "m0,-4l4,7h-8z",
  cancelled: "m-3,0h6",
};

function hatching() {
  const pattern = (name, angle) =>
    svg(
      "pattern",
      { id: `${name}-hatch`, width: 7, height: 7, patternUnits: "userSpaceOnUse", patternTransform: `rotate(${angle})` },
      svg("rect", { width: 7, height: 7 }),
      svg("path", { d: "M3.5,0v7" }),
    );
  return svg("svg", { class: "hatching", "aria-hidden": true }, pattern("offer", 45), pattern("bid", -45));
}

function swatch(style, shape) {
  return svg("svg", { width: 24, height: 14, "aria-hidden": true }, svg("path", { class: style, d: shape }));
}

const layerSwatch = (layer) => swatch(layer.style, layer.pieces ? "M0,7h24" : "M1,1h22v12h-22z");
const markSwatch = (kind) => swatch(`mark ${kind}`, `M12,7${GLYPHS[kind]}`);

function shapesOf(layer, start, end) {
  if (layer.pieces) return runsOf(layer.pieces, start, end);
  return (layer.areas ?? []).flatMap((area) => outlinesOf(area.strips, start, end));
}

// Where things are in one drawing of a chart.
class Frame {
  constructor(chart, start, end, width) {
    Object.assign(this, { start, end, width, left: MARGIN.left, right: width - MARGIN.right, top: MARGIN.top });
    this.bottom = this.top + chart.height;
    this.height = this.bottom + MARGIN.axis + chart.lanes.length * LANE + 4;
    this.shapes = new Map(chart.layers.filter((one) => !one.off).map((one) => [one, shapesOf(one, start, end)]));
    const levels = [...this.shapes.values()].flat(2).map(([, level]) => level);
    this.axis = levelAxis(end - start < PAGE.length ? levels : levels.concat(0));
  }

  x(time) {
    return this.left + ((time - this.start) / (this.end - this.start)) * (this.right - this.left);
  }

  y(level) {
    return this.bottom - ((level - this.axis.low) / (this.axis.high - this.axis.low)) * (this.bottom - this.top);
  }

  time(x) {
    return this.start + ((x - this.left) / (this.right - this.left)) * (this.end - this.start);
  }

  level(y) {
    return this.axis.low + ((this.bottom - y) / (this.bottom - this.top)) * (this.axis.high - this.axis.low);
  }

  laneMiddle(index) {
    return this.bottom + MARGIN.axis + (index + 0.5) * LANE;
  }

  path(shapes, closed) {
    const point = ([time, level]) => `${this.x(time).toFixed(1)},${this.y(level).toFixed(1)}`;
    return shapes.map((corners) => `M${corners.map(point).join("L")}${closed ? "z" : ""}`).join("");
  }

  tint(spans) {
    const shown = spans.filter(([start, end]) => end > this.start && start < this.end);
    const edges = shown.map(([start, end]) => [this.x(Math.max(start, this.start)), this.x(Math.min(end, this.end))]);
    return edges.map(([left, right]) => `M${left},${this.top}H${right}V${this.bottom}H${left}z`).join("");
  }
}

function drawAxes(frame) {
  const { left, right, top, bottom } = frame;
  const levels = frame.axis.ticks.map((level) => [
    svg("path", { class: level ? "grid" : "grid zero", d: `M${left},${frame.y(level)}H${right}` }),
    svg("text", { class: "end", x: left - 8, y: frame.y(level) + 4 }, plain(level)),
  ]);
  const times = timeTicks(frame.start, frame.end, (right - left) / 70).map(({ time, label, isDate }) => [
    svg("path", { class: "grid", d: `M${frame.x(time)},${top}V${bottom + 4}` }),
    svg("text", { class: isDate ? "middle date" : "middle", x: frame.x(time), y: bottom + 17 }, label),
  ]);
  const names = [
    svg("text", { class: "end date", x: left - 8, y: top - 8 }, "MW"),
    svg("text", { class: "end", x: left - 30, y: bottom + 17 }, "UTC"),
    svg("text", { class: "end range", x: right, y: top - 8 }, `${stamp(frame.start)} to ${stamp(frame.end)} UTC`),
  ];
  return [levels, times, names];
}

function drawLane(frame, lane, index) {
  const y = frame.laneMiddle(index);
  const marks = lane.marks.filter(({ time }) => frame.start <= time && time <= frame.end);
  const places = grouped(marks, ({ time }) => Math.round(frame.x(time)));
  const xs = [...places.keys(), frame.width + 6];
  const names = [...places].map(([x, together], at) => {
    const name = [...new Set(together.map((mark) => mark.name))].join("+");
    const fits = x + 16 + name.length * LETTER < xs[at + 1];
    return fits && svg("text", { class: "name", x: x + 8, y: y + 4 }, name);
  });
  const glyphs = [...grouped(marks, (mark) => mark.kind)].map(([kind, alike]) => {
    const own = new Set(alike.map(({ time }) => Math.round(frame.x(time))));
    return svg("path", { class: `mark ${kind}`, d: [...own].map((x) => `M${x},${y}${GLYPHS[kind]}`).join("") });
  });
  return [
    svg("rect", { class: "lane", x: frame.left, y: y - LANE / 2 + 1, width: frame.right - frame.left, height: LANE - 2 }),
    svg("text", { class: "end", x: frame.left - 10, y: y + 4 }, lane.label),
    names.filter(Boolean).length * 4 >= names.length && names, // a few among many would only puzzle
    glyphs,
  ];
}

function drawChart(chart, frame) {
  const layers = [...frame.shapes].map(([layer, shapes]) =>
    svg("path", { class: layer.style, d: layer.spans ? frame.tint(layer.spans) : frame.path(shapes, layer.areas) }),
  );
  return svg("g", {}, drawAxes(frame), layers, chart.lanes.map((lane, index) => drawLane(frame, lane, index)));
}

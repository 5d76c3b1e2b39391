// A plot that zooms in time. Beside what drawing.js needs, its chart has a `title`, the `periods` that the arrow keys
// step through, `describe(time, areas)` and `describeMarks(marks)` for the hover card, and perhaps `onShow(start, end)`.

const SHORTEST_VIEW = 5; // minutes
const REACH = 9; // pixels within which the pointer finds a mark

document.body.append(hatching());

class Plot {
  constructor(holder, chart) {
    chart.layers = chart.layers.filter((layer) => (layer.pieces ?? layer.areas ?? layer.spans).length);
    chart.lanes = chart.lanes.filter((lane) => lane.marks.length);
    this.chart = chart;
    this.cursor = null;
    this.overlay = svg("g");
    this.picture = svg("svg", { class: "picture", tabindex: 0, role: "application", "aria-label": chart.title });
    this.card = html("div", { class: "card", role: "status", hidden: "" });
    this.stage = html("div", { class: "stage" }, this.picture, this.card);
    holder.replaceChildren(html("figure", { class: "plot" }, toolbar(this), this.stage, caption(chart)));
    followPointer(this);
    followKeys(this);
    this.reset();
    new ResizeObserver(() => {
      const width = this.stage.clientWidth;
      if (width && width !== this.frame.width) requestAnimationFrame(() => this.redraw());
    }).observe(this.stage);
  }

  get zoomed() {
    return this.frame.end - this.frame.start < PAGE.length;
  }

  show(from, to) {
    const length = Math.min(Math.max(Math.round(to - from), SHORTEST_VIEW), PAGE.length);
    const start = Math.min(Math.max(Math.round((from + to - length) / 2), 0), PAGE.length - length);
    const frame = new Frame(this.chart, start, start + length, Math.max(this.stage.clientWidth, 240));
    this.frame = frame;
    this.picture.setAttribute("viewBox", `0 0 ${frame.width} ${frame.height}`);
    this.picture.replaceChildren(drawChart(this.chart, frame), this.overlay);
    this.clear();
    this.chart.onShow?.(frame.start, frame.end);
  }

  redraw() {
    this.show(this.frame.start, this.frame.end);
  }

  reset() {
    this.cursor = null;
    this.show(0, PAGE.length);
  }

  // About a time, which stays where it is.
  zoom(factor, about = this.cursorInView() ?? (this.frame.start + this.frame.end) / 2) {
    const { start, end } = this.frame;
    // Views are whole minutes, so a small turn of the wheel must still change one.
    const wanted = (factor < 1 ? Math.floor : Math.ceil)((end - start) * factor);
    const scale = Math.max(wanted, SHORTEST_VIEW) / (end - start);
    this.show(about - (about - start) * scale, about + (end - about) * scale);
  }

  move(share) {
    const { start, end } = this.frame;
    this.show(start + (end - start) * share, end + (end - start) * share);
  }

  cursorInView() {
    return this.cursor !== null && this.frame.start <= this.cursor && this.cursor <= this.frame.end ? this.cursor : null;
  }

  clear() {
    this.overlay.replaceChildren();
    this.card.hidden = true;
  }

  select(one, other) {
    this.clear();
    const span = [Math.min(one, other), Math.max(one, other)];
    this.overlay.append(svg("path", { class: "selection", d: this.frame.tint([span]) }));
  }

  point(x, y) {
    const { frame } = this;
    const lane = this.chart.lanes.find((_, index) => Math.abs(frame.laneMiddle(index) - y) <= LANE / 2);
    const distance = (mark) => Math.abs(frame.x(mark.time) - x);
    const inView = (mark) => frame.start <= mark.time && mark.time <= frame.end;
    const near = (lane?.marks ?? []).filter((mark) => inView(mark) && distance(mark) <= REACH);
    const nearest = near.sort((a, b) => distance(a) - distance(b))[0];
    if (nearest) return this.readMarks(nearest.time, near.filter((mark) => mark.time === nearest.time));
    if (x < frame.left || x >= frame.right || y > frame.bottom) return this.clear();
    const grain = frame.end - frame.start > 3 * HOUR ? 1 : 60; // to the minute, or to the second
    this.read(Math.floor(frame.time(x) * grain) / grain, frame.level(y));
  }

  // To the next instruction, or the middle of the next period.
  step(direction) {
    const marks = this.chart.lanes.flatMap((lane) => lane.marks);
    const stops = [...marks.map((mark) => mark.time), ...this.chart.periods.map(([start, end]) => (start + end) / 2)];
    const from = this.cursorInView() ?? (direction > 0 ? this.frame.start - 1e-6 : this.frame.end);
    const time = stops.filter((stop) => (stop - from) * direction > 0).sort((a, b) => (a - b) * direction)[0];
    if (time === undefined) return;
    const { start, end } = this.frame;
    if (time < start || time > end) this.show(time - (end - start) / 2, time + (end - start) / 2);
    this.cursor = time;
    const here = marks.filter((mark) => mark.time === time);
    if (here.length) this.readMarks(time, here);
    else this.read(time, null);
  }

  // With no level, every area at that time is read.
  read(time, level) {
    const { frame } = this;
    const holds = (area) => {
      const strip = pieceAt(area.strips, time);
      return strip && (level === null || (along(strip, time) - level) * (along(strip, time, 4) - level) <= 0);
    };
    const layers = [...frame.shapes.keys()];
    const areas = layers.flatMap((layer) => layer.areas ?? []).filter(holds);
    const outlines = areas.flatMap((area) => outlinesOf(area.strips, frame.start, frame.end));
    const levels = layers.map((layer) => levelAt(layer.pieces ?? [], time)).filter((found) => found !== null);
    const period = pieceAt(this.chart.periods, time);
    this.tell(time, this.chart.describe(time, areas), [
      period && svg("path", { class: "period", d: frame.tint([period]) }),
      svg("path", { class: "chosen", d: frame.path(outlines, true) }),
      levels.map((found) => svg("circle", { class: "dot", cx: frame.x(time), cy: frame.y(found), r: 3.5 })),
    ]);
  }

  readMarks(time, marks) {
    this.tell(time, this.chart.describeMarks(marks), []);
  }

  tell(time, words, highlights) {
    const { frame, card } = this;
    const x = frame.x(time);
    const cursor = svg("path", { class: "cursor", d: `M${x},${frame.top}V${frame.height}` });
    this.overlay.replaceChildren(svg("g", {}, cursor, highlights));
    card.replaceChildren(html("div", {}, words));
    card.hidden = false;
    const left = x + 24 + card.offsetWidth > frame.width ? x - card.offsetWidth - 24 : x + 24;
    card.style.left = `${Math.max(Math.min(left, frame.width - card.offsetWidth), 0)}px`;
    // Within the screen, since the reader cannot scroll to it without losing it.
    const above = this.stage.getBoundingClientRect().top;
    card.style.top = `${Math.max(Math.min(frame.top, innerHeight - above - card.offsetHeight - 8), 8 - above)}px`;
  }
}

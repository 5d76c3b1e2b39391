// Round numbers and round times for the axes.

const TIME_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720, ...[1, 2, 4, 7, 14, 28, 56, 112].map((n) => n * DAY)];
const DATE = new Intl.DateTimeFormat("en-IE", { day: "numeric", month: "short", timeZone: "UTC" });

function multiples(step, low, high) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, index) => (first + index) * step);
}

function timeTicks(start, end, most) {
  const step = TIME_STEPS.find((minutes) => (end - start) / minutes <= most) ?? TIME_STEPS.at(-1);
  const origin = PAGE.origin / 60;
  return multiples(step, origin + start, origin + end).map((at) => ({
    time: at - origin,
    isDate: at % DAY === 0,
    label: at % DAY ? clock(at - origin) : DATE.format(at * 60000),
  }));
}

// A range that holds the levels with a little room, and its ticks.
function levelAxis(levels) {
  let low = levels.reduce((a, b) => Math.min(a, b), levels[0] ?? 0);
  let high = levels.reduce((a, b) => Math.max(a, b), low);
  const room = Math.max((high - low) * 0.06, 1);
  [low, high] = [low - room, high + room];
  const rough = (high - low) / 7;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((n) => n * power).find((size) => size >= rough);
  return { low, high, ticks: multiples(step, low, high) };
}

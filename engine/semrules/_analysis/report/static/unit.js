// One unit's data, as packing.py wrote it, and what a chart shows and says of it.

const KINDS = {
  profiled: "Instruction that took effect",
  merged: "Merged",
  ignored: "Ignored or deferred",
  pseudo: "Pseudo instruction",
  cancelled: "Pseudo instruction that did not take effect",
};
const MOST_ON_A_CARD = 3;

function kindOf(pseudo, outcome) {
  if (pseudo) return outcome === "profiled" ? "pseudo" : "cancelled";
  if (outcome === "starts_run") return "profiled";
  return outcome === "profiled" || outcome === "merged" ? outcome : "ignored";
}

async function unpack(element) {
  const bytes = Uint8Array.from(atob(element.textContent), (letter) => letter.charCodeAt(0));
  const days = await new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
  const all = (key) => days.flatMap((day) => day[key] ?? []);
  const instructions = all("instructions")
    .map(([time, name, target, level, pseudo, outcome, rule, reason, source, others]) => {
      return { time, name, target, level, pseudo, outcome, rule, reason, source, others, kind: kindOf(pseudo, outcome) };
    })
    .sort((a, b) => a.time - b.time);
  return {
    ...Object.fromEntries(["profile", "baseline", "availability", "meter", "periods"].map((key) => [key, all(key)])),
    steps: all("steps"),
    instructions,
    marks: instructions.filter(({ time }) => time >= 0 && time < PAGE.length),
    acceptances: all("acceptances").map(([side, name, time, rule, measuredBy, strips, volumes]) => {
      return { side, name, time, rule, measuredBy, strips, volumes };
    }),
  };
}

function volumeLayers(unit, label, earlier = false) {
  return ["bid", "offer"].map((side) => {
    const areas = unit.acceptances.filter((one) => one.side === side);
    return { label: `${label} ${side}s`, style: earlier ? `${side} earlier` : side, off: earlier, areas };
  });
}

function inputLayers(unit) {
  const defaulted = unit.baseline.some((piece) => RULES[piece[4]]?.ref !== "fpn");
  return [
    { label: "Availability", style: "line availability", pieces: unit.availability },
    { label: "Metered", style: "line meter", pieces: unit.meter },
    { label: defaulted ? "FPN, or what counts as it" : "FPN", style: "line baseline", pieces: unit.baseline },
  ];
}

function inputEntries(unit, time) {
  const source = RULES[pieceAt(unit.baseline, time)?.[4]]?.ref ?? "fpn";
  return [
    entry(source === "fpn" ? "FPN" : `FPN, taken from ${spaced(source)}`, mw(levelAt(unit.baseline, time))),
    unit.availability.length && entry("Availability", mw(levelAt(unit.availability, time))),
    unit.meter.length && entry("Metered", mw(levelAt(unit.meter, time))),
  ];
}

// A level that is simply held has no rule of its own, so the line or step that led to it speaks for it.
function profileRule(unit, time) {
  let index = firstEndingAfter(unit.profile, time);
  const piece = pieceAt(unit.profile, time);
  if (!piece) return null;
  const rule = RULES[piece[4]];
  if (rule) return ruleText(piece[4]) ?? aside(`It follows the ${rule.ref === "fpn" ? "FPN" : spaced(rule.ref)}.`);
  if (piece[2] !== piece[3]) return null;
  for (; index >= 0; index--) {
    const [start, end, , level, drawnBy] = unit.profile[index];
    if (level !== piece[2] || (unit.profile[index] !== piece && end < unit.profile[index + 1][0])) break;
    const step = unit.steps.find(([at]) => at === start);
    const cause = ruleText(drawnBy ?? step?.[1]);
    const since = stamp(drawnBy === null ? start : end);
    if (cause) return [aside(`Held since ${since}, reached by:`), cause];
  }
  return aside("The level is held until an instruction changes it.");
}

function acceptanceBlocks(unit, areas, time, version = "") {
  const period = pieceAt(unit.periods, time);
  const own = areas.filter((area) => unit.acceptances.includes(area));
  const blocks = own.slice(0, MOST_ON_A_CARD).map((area) => {
    const bands = area.volumes.filter(([start]) => start === period[0]);
    return block(
      `${version ? `${version} ${area.side}` : { offer: "Offer", bid: "Bid" }[area.side]}: ${area.name} of ${stamp(area.time)}`,
      bands.map(([, band, volume, price]) =>
        entry(`In this period, band ${band}${price === null ? "" : `, price ${plain(price)}`}`, mwh(volume)),
      ),
      ruleText(area.rule),
      own.length === 1 && ruleText(area.measuredBy),
    );
  });
  return [blocks, own.length > MOST_ON_A_CARD && aside(`And ${own.length - MOST_ON_A_CARD} more acceptances.`)];
}

function periodBlock([start, end, quantity, offered, bid, note, imbalance]) {
  return block(
    `Period ${clock(start)} to ${clock(end)}`,
    entry("Dispatch Quantity", mwh(quantity)),
    entry("Accepted offers", mwh(offered)),
    entry("Accepted bids", mwh(bid)),
    note && aside(`Note: ${note}`),
    imbalance && [entry("Check: FPN + accepted − Dispatch Quantity", mwh(imbalance[0])), aside(imbalance[1])],
  );
}

const instructionName = ({ name, target }) => (target === null ? name : `${name} ${mw(target)}`);

function outcomeText({ pseudo, outcome, level, target }) {
  return `${pseudo ? "pseudo, " : ""}${spaced(outcome)}${level === null || level === target ? "" : ` to ${mw(level)}`}`;
}

function reasons({ rule, reason }) {
  return [reason && html("p", { class: "rule" }, reason), ruleText(rule)];
}

function describeInstructions(marks) {
  const blocks = marks.slice(0, MOST_ON_A_CARD + 1).map((mark) =>
    block(
      `${mark.version ?? ""}${instructionName(mark)}: ${outcomeText(mark)}`,
      aside(`Effective ${stamp(mark.time)} UTC${mark.source ? ` · ${mark.source}` : ""}`),
      reasons(mark),
      marks.length === 1 && mark.others.map(ruleText),
    ),
  );
  return [blocks, marks.length > blocks.length && aside(`And ${marks.length - blocks.length} more at this time.`)];
}

function unitChart(name, unit) {
  const lane = (label, ...kinds) => ({ label, marks: unit.marks.filter((mark) => kinds.includes(mark.kind)) });
  return {
    title: `The instructed profile and acceptances of ${name}`,
    height: 360,
    periods: unit.periods,
    layers: [
      { label: "Profile unknown", style: "gap", spans: gapsOf(unit.profile) },
      ...volumeLayers(unit, "Accepted"),
      ...inputLayers(unit),
      { label: "Instructed profile", style: "line profile", pieces: unit.profile },
    ],
    lanes: [
      lane("Profiled", "profiled"),
      lane("Merged", "merged"),
      lane("Ignored", "ignored"),
      lane("Pseudo", "pseudo", "cancelled"),
    ],
    describeMarks: describeInstructions,
    describe(time, areas) {
      const period = pieceAt(unit.periods, time);
      const level = entry("Instructed profile", mw(levelAt(unit.profile, time)));
      return [
        block(`${stamp(time)} UTC`, level, profileRule(unit, time), inputEntries(unit, time)),
        acceptanceBlocks(unit, areas, time),
        period && periodBlock(period),
      ];
    },
  };
}

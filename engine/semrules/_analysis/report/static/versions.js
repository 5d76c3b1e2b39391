// Both versions of a unit on one plot.

const SAME_MWH = 0.0001;

// The Dispatch Quantity, offers and bids in each of the periods compared, which may hold several of a version's own.
function comparedPeriods(unit) {
  const groups = grouped(unit.periods, ([start]) => Math.floor(start / PAGE.period));
  const sum = (own, at) => (own.some((one) => one[at] === null) ? null : own.reduce((mwh, one) => mwh + one[at], 0));
  return Array.from({ length: PAGE.length / PAGE.period }, (_, index) =>
    [2, 3, 4].map((at) => (groups.has(index) ? sum(groups.get(index), at) : null)),
  );
}

function versionsChart(name, old, now) {
  const [before, after] = [old, now].map(comparedPeriods);
  const periods = before.map((_, index) => [index * PAGE.period, (index + 1) * PAGE.period]);
  // Volumes that only one version knows are no difference: it may have no acceptances at all.
  const differs = (a, b, at) => (a === null || b === null ? at === 0 && a !== b : Math.abs(a - b) >= SAME_MWH);
  const differing = periods.filter((_, index) => before[index].some((a, at) => differs(a, after[index][at], at)));
  const sides = [["Old", old], ["New", now]];
  const inputs = now.periods.length ? now : old;
  return {
    title: `The instructed profile of ${name} in both versions`,
    height: 280,
    periods,
    layers: [
      { label: "MWh differ", style: "differs", spans: differing },
      ...volumeLayers(old, "Old", true),
      ...volumeLayers(now, "New"),
      ...inputLayers(inputs),
      { label: "Old profile", style: "line old", pieces: old.profile },
      { label: "New profile", style: "line profile", pieces: now.profile },
    ],
    lanes: sides.flatMap(([side, unit]) => {
      const marks = unit.marks.map((mark) => ({ ...mark, version: `${side}: ` }));
      return [
        { label: side, marks: marks.filter((mark) => !mark.pseudo) },
        { label: "pseudo", marks: marks.filter((mark) => mark.pseudo) },
      ];
    }),
    describeMarks: describeInstructions,
    describe(time, areas) {
      const index = Math.floor(time / PAGE.period);
      const rules = sides.map(([, unit]) => html("div", {}, profileRule(unit, time)));
      if (rules[0].isEqualNode(rules[1])) rules[0] = null;
      const levels = sides.map(([side, unit], at) => [entry(`${side} profile`, mw(levelAt(unit.profile, time))), rules[at]]);
      const figures = ["Dispatch Quantity", "Accepted offers", "Accepted bids"].map((figure, at) =>
        entry(figure, mwh(before[index][at]), mwh(after[index][at])),
      );
      return [
        block(`${stamp(time)} UTC`, levels, inputEntries(inputs, time)),
        block(`Period ${periods[index].map(clock).join(" to ")}`, entry("", "Old", "New"), figures),
        sides.map(([side, unit]) => acceptanceBlocks(unit, areas, time, side)),
      ];
    },
  };
}

for (const holder of document.querySelectorAll(".versions")) {
  Promise.all([...holder.querySelectorAll("script")].map(unpack)).then(([old, now]) => {
    new Plot(holder, versionsChart(holder.dataset.unit, old, now));
  });
}

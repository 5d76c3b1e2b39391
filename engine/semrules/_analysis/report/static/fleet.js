// All units together. A period is [start, end, units, the MWh of each figure, the units that have each figure].

const FIGURES = ["Dispatch Quantity", "FPN", "Accepted offers", "Accepted bids"];

function fleetChart(periods) {
  const [dispatch, notified, offers, bids] = FIGURES.map((_, figure) =>
    periods
      .filter((period) => period[3][figure] !== null)
      .map(([start, end, , sums]) => [start, end, ...Array(2).fill((sums[figure] * HOUR) / (end - start))]),
  );
  const fromZero = (pieces) => {
    return pieces.length ? [{ strips: pieces.map(([start, end, level]) => [start, end, 0, 0, level, level]) }] : [];
  };
  // A figure that no unit has is a gap in its line, and needs no tint unless it is the Dispatch Quantity.
  const partial = periods.filter(([, , units, , known]) => known[0] < units || known.some((n) => n && n < units));
  return {
    title: "Dispatch Quantities, FPNs and accepted volumes of all units together",
    height: 240,
    periods,
    lanes: [],
    layers: [
      { label: "Some units lack a figure", style: "gap", spans: partial },
      { label: FIGURES[3], style: "bid", areas: fromZero(bids) },
      { label: FIGURES[2], style: "offer", areas: fromZero(offers) },
      { label: FIGURES[1], style: "line baseline", pieces: notified },
      { label: FIGURES[0], style: "line profile", pieces: dispatch },
    ],
    describe(time) {
      const period = pieceAt(periods, time);
      if (!period) return block(`${stamp(time)} UTC`, aside("No unit is profiled."));
      const [start, end, units, sums, known] = period;
      const name = (figure, at) => (known[at] && known[at] < units ? `${figure}, ${known[at]} of ${units} units` : figure);
      return block(
        `${stamp(start)} to ${clock(end)} UTC`,
        FIGURES.map((figure, at) => entry(name(figure, at), mwh(sums[at]))),
      );
    },
  };
}

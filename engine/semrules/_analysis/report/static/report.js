// The report: the overview, or the one unit that the address names.

const MOST_LISTED = 200;
const byId = (id) => document.getElementById(id);
const unitTable = byId("units");
const nameOf = (row) => row.cells[0].textContent;
const blobs = document.querySelectorAll(".unit-data");
const UNITS = new Map([...unitTable.tBodies[0].rows].map((row, index) => [nameOf(row), { row, blob: blobs[index] }]));
let fleetPlot = null;
let overviewScroll = 0;

const chosenName = () => new URLSearchParams(location.hash.slice(1)).get("unit");
const choose = (name) => (location.hash = `unit=${encodeURIComponent(name)}`);

function instructionRow(one, zoomTo) {
  const inWindow = one.time >= 0 && one.time < PAGE.length;
  const time = inWindow ? html("button", { type: "button", title: "Zoom to it" }, stamp(one.time)) : stamp(one.time);
  if (inWindow) time.addEventListener("click", () => zoomTo(one.time));
  const outcome = [inWindow && markSwatch(one.kind), outcomeText(one)];
  const cells = [time, instructionName(one), outcome, reasons(one), one.source];
  return html("tr", {}, cells.map((cell) => html("td", {}, cell)));
}

function listInstructions(unit, start, end, zoomTo) {
  const whole = end - start === PAGE.length;
  const inView = (one) => (start <= one.time && one.time < end) || (whole && one.outcome === "starts_run");
  const wanted = unit.instructions.filter((one) => inView(one) && (!one.pseudo || byId("with-pseudo").checked));
  const listed = wanted.slice(0, MOST_LISTED);
  byId("instructions").tBodies[0].replaceChildren(...listed.map((one) => instructionRow(one, zoomTo)));
  const more = wanted.length > listed.length ? `. These are the first ${listed.length}: zoom in for the others` : "";
  byId("listed").textContent = `${plain(wanted.length)} ${whole ? "for the window" : "in view"}${more}`;
}

// In the order of the table, as the reader has sorted and searched it.
function offerNeighbours(name) {
  const names = [...unitTable.tBodies[0].rows].filter((row) => !row.hidden || nameOf(row) === name).map(nameOf);
  byId("choice").replaceChildren(...names.map((one) => new Option(one, one, false, one === name)));
  for (const [id, step] of [["previous", -1], ["next", 1]]) {
    const neighbour = names[names.indexOf(name) + step];
    byId(id).disabled = neighbour === undefined;
    byId(id).onclick = () => choose(neighbour);
  }
}

async function showUnit(name) {
  const { row, blob } = UNITS.get(name);
  const unit = await unpack(blob);
  if (name !== chosenName()) return; // the reader has moved on
  const [, type, quantity, offers, bids] = [...row.cells].map((cell) => cell.textContent);
  const arriving = byId("unit").hidden;
  if (arriving) overviewScroll = scrollY;
  byId("overview").hidden = true;
  byId("unit").hidden = false;
  byId("unit-name").replaceChildren(name, " ", html("small", {}, type));
  const totals = { "Dispatch Quantity": quantity, "Accepted offers": offers, "Accepted bids": bids };
  byId("unit-totals").replaceChildren(
    ...Object.entries(totals)
      .filter(([, sum]) => /\d/.test(sum))
      .map(([label, sum]) => html("span", {}, `${label} `, html("b", {}, sum), " MWh")),
    unit.periods.length && !unit.baseline.length ? "There is no FPN to measure acceptances from." : "",
  );
  offerNeighbours(name);
  const zoomTo = (time) => {
    plot.show(time - HOUR, time + 2 * HOUR);
    plot.picture.focus();
    plot.cursor = time;
  };
  const onShow = (start, end) => listInstructions(unit, start, end, zoomTo);
  const plot = new Plot(byId("unit-plot"), { ...unitChart(name, unit), onShow });
  byId("with-pseudo").onchange = () => plot.redraw();
  if (arriving) {
    byId("unit-name").focus();
    scrollTo(0, 0);
  }
}

function showOverview() {
  byId("unit").hidden = true;
  byId("unit-plot").replaceChildren();
  byId("overview").hidden = false;
  fleetPlot ??= new Plot(byId("fleet-plot"), fleetChart(PAGE.fleet));
  scrollTo(0, overviewScroll);
}

const route = () => (UNITS.has(chosenName()) ? showUnit(chosenName()) : showOverview());

sortable(unitTable);
searchable(unitTable, byId("search"), byId("found"));
byId("choice").addEventListener("change", (event) => choose(event.target.value));
addEventListener("hashchange", route);
route();

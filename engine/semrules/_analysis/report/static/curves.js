// A curve is a list of pieces [start, end, level at the start, level at the end, rule], in order.
// A strip is [start, end, two levels measured from, two levels measured to]. A gap is unknown, never zero.

function firstEndingAfter(pieces, time) {
  let [low, high] = [0, pieces.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (pieces[middle][1] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

function pieceAt(pieces, time) {
  const piece = pieces[firstEndingAfter(pieces, time)];
  return piece && piece[0] <= time ? piece : null;
}

// `index` is where in the piece its pair of levels is.
function along(piece, time, index = 2) {
  const share = (time - piece[0]) / (piece[1] - piece[0] || 1);
  return piece[index] + (piece[index + 1] - piece[index]) * share;
}

function levelAt(pieces, time) {
  const piece = pieceAt(pieces, time);
  return piece && along(piece, time);
}

// The pieces between two times, as unbroken runs of corners [time, level].
function runsOf(pieces, start, end, index = 2) {
  const runs = [];
  for (let at = firstEndingAfter(pieces, start); at < pieces.length && pieces[at][0] < end; at++) {
    const piece = pieces[at];
    if (!runs.length || pieces[at - 1][1] < piece[0]) runs.push([]);
    for (const time of [Math.max(piece[0], start), Math.min(piece[1], end)]) {
      runs.at(-1).push([time, along(piece, time, index)]);
    }
  }
  return runs;
}

function outlinesOf(strips, start, end) {
  const far = runsOf(strips, start, end, 4);
  return runsOf(strips, start, end).map((near, index) => near.concat(far[index].reverse()));
}

function gapsOf(pieces) {
  const edges = [[0, 0], ...pieces, [PAGE.length]];
  return edges.slice(1).map((piece, index) => [edges[index][1], piece[0]]).filter(([start, end]) => start < end);
}

function grouped(items, keyOf) {
  const groups = new Map();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(item);
  }
  return groups;
}

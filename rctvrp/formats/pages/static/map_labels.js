// The numbers of the stops and the arrows between them, for the part of a map that is in view.

const MAX_LABELS = 150; // more would hide the lines, and slow down the zoom
const MIN_ARROW_ARC = 34; // pixels of an arc, for it to have room for an arrow
const MAX_ARROW_GAP = 60; // pixels between an arrow and its stop

/** Give a marker that is drawn by the style of its class. */
function symbol(point, className, { colour, text = "", angle = 0, ...options }) {
  const html = Object.assign(document.createElement("div"), { className, textContent: text });
  html.style.setProperty("--colour", colour);
  html.style.rotate = `${angle}rad`;
  const icon = L.divIcon({ html, className: "", iconSize: [0, 0] });
  return L.marker(point, { icon, interactive: false, keyboard: false, ...options });
}

/** Give the labels of these trips' stops, or none if too many are in view. */
function labelsInView(map, trips, colourOf) {
  const view = map.getBounds();
  const stops = trips.flatMap((trip) =>
    trip.visits
      .map((visit, order) => ({ trip, order, point: visit.point }))
      .slice(1, -1)
      .filter((stop) => view.contains(stop.point)),
  );
  if (stops.length > MAX_LABELS) return [];
  return stops.flatMap(({ trip, order, point }) => {
    const colour = colourOf(trip);
    const labels = [symbol(point, "order", { colour, text: order, zIndexOffset: 1000 })];
    labels.push(...arrow(map, point, trip.visits[order - 1].point, Math.PI, colour));
    if (order === trip.visits.length - 2) {
      labels.push(...arrow(map, point, trip.visits.at(-1).point, 0, colour));
    }
    return labels;
  });
}

/** Give an arrow near a stop, on its arc to another place. With a turn of π it points to the stop. */
function arrow(map, stop, other, turn, colour) {
  const start = map.project(stop);
  const arc = map.project(other).subtract(start);
  const length = Math.hypot(arc.x, arc.y);
  if (length < MIN_ARROW_ARC) return [];
  const place = start.add(arc.multiplyBy(Math.min(0.5, MAX_ARROW_GAP / length)));
  return [symbol(map.unproject(place), "arrow", { colour, angle: Math.atan2(arc.y, arc.x) + turn })];
}

// A map of one plan, on which one vehicle or one trip can be chosen. `map_data.py` makes the plans.

const MAX_SVG_VISITS = 1000; // SVG prints sharply, but only a canvas is quick with more
const ZOOM_LEVELS = 12; // from the whole plan to the closest view
const TRIP_COLOURS = ["#1a5fb4", "#c64600", "#1b7f3b", "#8a2fb0", "#a5124f", "#007a87", "#6b5b00"];

/** Give the value that the page holds as JSON under this id. */
function pageData(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

/** Give an element with these lines. Leaflet would take a string for HTML. */
function asElement([title, ...lines]) {
  const make = (tag, textContent) => Object.assign(document.createElement(tag), { textContent });
  const element = make("div", "");
  element.append(make("strong", title), ...lines.map((line) => make("div", line)));
  return element;
}

// Leaflet's scale knows only metres and feet, and the unit of plane coordinates is not known.
const PlaneScale = L.Control.Scale.extend({
  _updateMetric(longest) {
    const power = 10 ** Math.floor(Math.log10(longest));
    const length = power * [5, 2, 1].find((factor) => factor * power <= longest);
    this._updateScale(this._mScale, String(Number(length.toPrecision(1))), length / longest);
  },
});

/** The figure gets the event "choose" whenever the choice changes. */
class PlanMap {
  /** The first view covers all of `plans`, which are those that the page has. */
  constructor(figure, plans) {
    this.figure = figure;
    [this.vehicleList, this.tripList] = figure.querySelectorAll("select");
    const valueOf = (list) => (list.value === "" ? null : Number(list.value));
    this.vehicleList.onchange = () => this.choose(valueOf(this.vehicleList));
    this.tripList.onchange = () => this.choose(this.vehicle, valueOf(this.tripList));
    figure.querySelector("[name=all]").onclick = () => this.choose(null);

    const points = plans.flatMap((plan) => pointsOf(plan.trips));
    if (points.length && points.every(Boolean)) {
      this.makeMap(plans[0], L.latLngBounds(points), pointsOf(plans[0].trips).length);
    } else {
      for (const part of figure.querySelectorAll(".map, figcaption")) part.hidden = true;
      figure.querySelector(".no-map").hidden = false;
    }
  }

  makeMap({ geographic, unit }, bounds, size) {
    this.bounds = bounds;
    this.map = L.map(this.figure.querySelector(".map"), {
      crs: geographic ? L.CRS.EPSG3857 : L.CRS.Simple,
      preferCanvas: size > MAX_SVG_VISITS,
      attributionControl: false,
      zoomSnap: 0,
      minZoom: geographic ? 0 : -40,
      maxZoom: geographic ? 19 : 20,
    });
    this.fit(bounds);
    this.map.setMinZoom(Math.max(this.map.getZoom() - 3, this.map.getMinZoom()));
    this.map.setMaxZoom(geographic ? 19 : this.map.getZoom() + ZOOM_LEVELS);
    const inMiles = unit === "mi";
    const scale = geographic ? L.control.scale({ metric: !inMiles, imperial: inMiles }) : new PlaneScale({ imperial: false });
    scale.addTo(this.map);
    this.drawBasemap(pageData("basemap"));
    this.drawing = L.layerGroup().addTo(this.map);
    this.labels = L.layerGroup().addTo(this.map);
    this.map.on("moveend", () => this.drawLabels());
    addEventListener("beforeprint", () => this.fitPaper(true));
    addEventListener("afterprint", () => this.fitPaper(false));
  }

  drawBasemap(basemap) {
    if (!basemap) return;
    const style = { renderer: L.canvas({ pane: "tilePane" }), interactive: false, color: "#b4bcc7", weight: 1 };
    for (const rings of basemap.areas) L.polygon(rings, { ...style, fillOpacity: 0.18 }).addTo(this.map);
    L.polyline(basemap.lines, style).addTo(this.map);
  }

  show(plan) {
    this.plan = plan;
    const options = plan.vehicles.map(({ name }, index) => new Option(name, index));
    this.vehicleList.replaceChildren(new Option("All", ""), ...options);
    this.choose(null);
  }

  /** Show one vehicle by its index, and perhaps one of its trips by its number. Null is all. */
  choose(vehicle, trip = null) {
    Object.assign(this, { vehicle, trip });
    const day = this.plan.trips.filter((each) => each.vehicle === vehicle);
    this.vehicleList.value = vehicle ?? "";
    this.tripList.replaceChildren(new Option("All", ""), ...day.map(({ number }) => new Option(number, number)));
    this.tripList.value = trip ?? "";
    this.tripList.disabled = vehicle === null;
    this.trips = this.plan.trips.filter((each) => this.includes(each.vehicle, each.number));
    if (this.map) {
      this.map.closePopup();
      this.drawing.clearLayers();
      this.fit(vehicle === null ? this.bounds : pointsOf(this.trips));
      this.draw();
    }
    this.figure.dispatchEvent(new Event("choose"));
  }

  /** Say whether a vehicle, or one of its trips, is part of the choice. */
  includes(vehicle, trip = null) {
    const isTrip = trip === null || this.trip === null || trip === this.trip;
    return this.vehicle === null || (vehicle === this.vehicle && isTrip);
  }

  /** Give a trip's colour. It is its vehicle's, unless only that vehicle is shown. */
  colourOf({ vehicle, number = null }) {
    const isApart = vehicle === this.vehicle && number !== null;
    return isApart ? TRIP_COLOURS[(number - 1) % TRIP_COLOURS.length] : this.plan.vehicles[vehicle].colour;
  }

  /** Show a stop's trip, and open the stop's details. */
  pointOut(vehicle, number, order) {
    this.choose(vehicle, number);
    const { point, about } = this.trips[0].visits[order];
    this.map?.openPopup(asElement(about), point);
  }

  fit(bounds) {
    this.map.fitBounds(bounds, { paddingTopLeft: [20, 20], paddingBottomRight: [20, 40], animate: false });
  }

  fitPaper(isOnPaper) {
    this.figure.classList.toggle("on-paper", isOnPaper);
    this.map.invalidateSize({ animate: false });
    this.fit(this.vehicle === null ? this.bounds : pointsOf(this.trips));
  }

  draw() {
    const others = this.plan.trips.filter((trip) => !this.includes(trip.vehicle, trip.number));
    const faint = { radius: 2, stroke: false, color: "#8d97a5", fillOpacity: 0.6, interactive: false };
    for (const point of pointsOf(others)) L.circleMarker(point, faint).addTo(this.drawing);
    for (const trip of this.trips) this.drawArcs(trip);
    for (const trip of this.trips) this.drawStops(trip);
    const ends = this.trips.flatMap(({ visits }) => [visits[0], visits.at(-1)]);
    for (const [name, point] of new Map(ends.map(({ about, point }) => [about[0], point]))) {
      symbol(point, "depot", { interactive: true, title: name, zIndexOffset: 2000 }).addTo(this.drawing);
    }
    this.drawLabels();
  }

  drawArcs(trip) {
    const style = { color: this.colourOf(trip), opacity: 0.7, dashArray: trip.isBroken ? "2 8" : null };
    const name = `Vehicle ${this.plan.vehicles[trip.vehicle].name}, trip ${trip.number}`;
    trip.visits.slice(0, -1).forEach(({ point, width, load }, order) => {
      L.polyline([point, trip.visits[order + 1].point], { ...style, weight: width, className: "arc" })
        .bindTooltip(() => asElement([name, load]), { sticky: true })
        .on("click", () => this.choose(trip.vehicle, this.vehicle === null ? null : trip.number))
        .addTo(this.drawing);
    });
  }

  drawStops(trip) {
    // The transparent stroke makes the stop large enough for a finger.
    const style = { color: this.colourOf(trip), radius: 3.5, fillOpacity: 1, opacity: 0, weight: 11, className: "stop" };
    for (const { point, about } of trip.visits.slice(1, -1)) {
      L.circleMarker(point, style)
        .bindTooltip(() => asElement(about.slice(0, 2)))
        .bindPopup(() => asElement(about))
        .addTo(this.drawing);
    }
  }

  drawLabels() {
    this.labels.clearLayers();
    const labels = labelsInView(this.map, this.trips ?? [], (trip) => this.colourOf(trip));
    for (const label of labels) this.labels.addLayer(label);
  }
}

function pointsOf(trips) {
  return trips.flatMap((trip) => trip.visits.map((visit) => visit.point));
}

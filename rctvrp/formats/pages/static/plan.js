// The planner's page. The list of stops, the days and the risks follow the choice on the map.

const [plan] = pageData("plans");
const planMap = new PlanMap(document.querySelector(".plan-map"), [plan]);
const search = document.getElementById("search");
const listedTrips = [...document.querySelectorAll("#stops .trip")];

/** Give the vehicle's index and the trip's number that an element stands for, each perhaps null. */
function subjectOf({ dataset }) {
  return [dataset.vehicle, dataset.trip].map((text) => (text === undefined ? null : Number(text)));
}

/** Give a text without its letter case and its accents. */
function plain(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}

/** List the stops that have every word of the search, or else those of the choice. */
function listStops() {
  const words = plain(search.value).split(/\s+/).filter(Boolean);
  let found = 0;
  for (const trip of listedTrips) {
    const stops = [...trip.querySelectorAll(".stop")];
    for (const stop of stops) {
      stop.hidden = !words.every((word) => plain(stop.querySelector(".who").textContent).includes(word));
    }
    const matches = stops.filter((stop) => !stop.hidden).length;
    trip.hidden = words.length ? !matches : !planMap.includes(...subjectOf(trip));
    found += matches;
  }
  document.getElementById("found").textContent = words.length ? `Found: ${found}` : "";
}

function followChoice() {
  search.value = "";
  for (const element of document.querySelectorAll("[data-vehicle]")) {
    const [vehicle, number] = subjectOf(element);
    element.style.setProperty("--colour", planMap.colourOf({ vehicle, number }));
    if (element.matches(".row")) element.classList.toggle("other", !planMap.includes(vehicle, number));
  }
  listStops();
}

document.querySelector("main").addEventListener("click", ({ target }) => {
  const owner = target.closest("[data-vehicle]");
  if (!owner) return;
  const order = target.closest("[data-order]")?.dataset.order;
  if (order) planMap.pointOut(...subjectOf(owner), Number(order));
  else planMap.choose(...subjectOf(owner));
  planMap.figure.scrollIntoView({ block: "nearest" });
});

search.addEventListener("input", listStops);
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter") document.querySelector("#stops .trip:not([hidden]) .stop:not([hidden])")?.click();
});
// This listener comes before that of Leaflet, which would keep the key to itself.
addEventListener("keydown", ({ key }) => key === "Escape" && planMap.choose(null), { capture: true });
planMap.figure.addEventListener("choose", followChoice);
planMap.show(plan);

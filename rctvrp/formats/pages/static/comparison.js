// The page of a comparison has a map for each plan, all with the same view at first.

const plans = pageData("plans");
document.querySelectorAll(".plan-map").forEach((figure, index) => {
  new PlanMap(figure, plans).show(plans[index]);
});

// The page of a front. A plan is picked in the chart or in the table, and the map then shows it.

const plans = pageData("plans");
const planMap = plans.length ? new PlanMap(document.querySelector(".plan-map"), plans) : null;
const buttons = document.querySelectorAll("[name=plan]");

function pick(step) {
  buttons[step].checked = true;
  for (const element of document.querySelectorAll("[data-step]")) {
    element.classList.toggle("picked", element.dataset.step === step);
  }
  planMap?.show(plans[step]);
}

// The arrow keys on a radio button give a click too.
for (const element of document.querySelectorAll("circle[data-step], tr[data-step]")) {
  element.addEventListener("click", () => pick(element.dataset.step));
}
pick(document.querySelector("[name=plan]:checked").value);

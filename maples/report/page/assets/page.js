// Shows the country and the section that the address names, as in #country=italy&section=fertility.
// A country that the reader has chosen for the sections alone is `own`, which goes before `country`.
// Text enters the page only as text nodes, so no label is ever read as HTML.

const byId = (id) => document.getElementById(id);
const currentAddress = () => new URLSearchParams(location.hash.slice(1));
// The scripts of interactive sections add functions, which are given each new address.
const addressListeners = [];
const countryChoices = [...document.querySelectorAll(".which-country select")];
const countryKeys = [...countryChoices[0].options].map(({ value }) => value);
let countryShown = null;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function tableOf({ caption, header, rows, left }) {
  const row = (tag, cells) =>
    element("tr", {}, ...cells.map((cell, n) => element(tag, { className: n < left ? "left" : "" }, cell)));
  const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
  const table = element("table", {}, element("caption", {}, caption), element("thead", {}, row("th", header)), body);
  return element("div", { className: "scroll", tabIndex: 0 }, table);
}

const sections = () => [...document.querySelectorAll("section[data-name]")];

// The present address with some entries changed, so that the reader's other choices stay.
function addressWith(entries) {
  const address = currentAddress();
  for (const [key, value] of Object.entries(entries)) address.set(key, value);
  return `#${address}`;
}

function moveTo(target, block) {
  target.focus({ preventScroll: true });
  target.scrollIntoView({ block });
}

function fillContents() {
  const link = (section) => {
    const { name, title } = section.dataset;
    const node = element("a", { href: `#${new URLSearchParams({ section: name })}` }, title);
    node.addEventListener("click", (event) => {
      event.preventDefault();
      history.pushState(null, "", addressWith({ section: name }));
      moveTo(section.querySelector("h2"), "start");
    });
    return node;
  };
  byId("contents").replaceChildren(...sections().map(link));
}

// Sections above the control that is in use may change their height, which must not move it.
function showCountry(key) {
  const number = countryKeys.indexOf(key);
  if (number < 0 || key === countryShown) return;
  countryShown = key;
  const control = document.activeElement;
  const before = control.getBoundingClientRect().top;
  for (const choice of countryChoices) choice.value = key;
  for (const slot of document.querySelectorAll("[data-slot]")) {
    slot.replaceChildren(byId(`country${number}-${slot.dataset.slot}`)?.content.cloneNode(true) ?? "");
  }
  if (control.isConnected) scrollBy(0, control.getBoundingClientRect().top - before);
  fillContents();
}

// The sections follow a link or a chart, until the reader chooses a country for them.
function suggestCountry(key) {
  const own = currentAddress().get("own");
  showCountry(countryKeys.includes(own) ? own : key);
}

function chooseCountry({ target }) {
  showCountry(target.value);
  const section = target.closest("p").nextElementSibling.querySelector("section")?.dataset.name ?? "";
  history.replaceState(null, "", addressWith({ own: target.value, section }));
}

// A country's own section goes before one of the same name across the countries.
function goToSection(address) {
  const section = sections().findLast(({ dataset }) => dataset.name === address.get("section"));
  if (!section) return;
  const landing = section.querySelector("[data-landing]");
  if (landing && address.has("country")) moveTo(landing, "nearest");
  else moveTo(section.querySelector("h2"), "start");
}

function followAddress() {
  const address = currentAddress();
  suggestCountry(address.get("country"));
  for (const listener of addressListeners) listener(address);
  showCountry(countryShown ?? countryKeys[0]);
  goToSection(address);
}

addEventListener("hashchange", followAddress);
for (const choice of countryChoices) choice.addEventListener("change", chooseCountry);
addEventListener("click", ({ target }) => target.closest(".picture")?.classList.toggle("whole"));
// A link to the present address changes nothing, so the browser would not report it.
addEventListener("click", ({ target, defaultPrevented }) => {
  if (!defaultPrevented && target.closest("a")?.hash === location.hash) goToSection(currentAddress());
});

// Shows the country and the section that the address names, as in #country=italy&section=fertility.
// Text enters the page only as text nodes, so no label is ever read as HTML.

const byId = (id) => document.getElementById(id);
const currentAddress = () => new URLSearchParams(location.hash.slice(1));
// The scripts of interactive sections add functions, which are given each new address.
const addressListeners = [];
const countryChoice = byId("country-choice");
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

// The present address with one entry changed, so that the reader's other choices stay.
function addressWith(key, value) {
  const address = currentAddress();
  address.delete("section");
  address.set(key, value);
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
      history.pushState(null, "", addressWith("section", name));
      moveTo(section.querySelector("h2"), "start");
    });
    return node;
  };
  byId("contents").replaceChildren(...sections().map(link));
}

function showCountry(key) {
  const number = [...countryChoice.options].findIndex(({ value }) => value === key);
  if (number < 0 || key === countryShown) return;
  countryShown = countryChoice.value = key;
  byId("country").replaceChildren(byId(`country${number}`).content.cloneNode(true));
  fillContents();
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
  showCountry(address.get("country"));
  for (const listener of addressListeners) listener(address);
  showCountry(countryShown ?? countryChoice.options[0].value);
  goToSection(address);
}

addEventListener("hashchange", followAddress);
countryChoice.addEventListener("change", () => (location.hash = addressWith("country", countryChoice.value)));
// A link to the present address changes nothing, so the browser would not report it.
addEventListener("click", ({ target, defaultPrevented }) => {
  if (!defaultPrevented && target.closest("a")?.hash === location.hash) goToSection(currentAddress());
});

// Everything on the page is built here, from text nodes, so that nobody's words can become markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

export const span = (className, ...children) => element("span", className, ...children);

export const note = (text) => element("p", "note", text);

export function table(headings, rows) {
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  const body = element("tbody", "", ...rows.map((cells) => row("td", cells)));
  return element("table", "", element("thead", "", row("th", headings)), body);
}

export function shape(tag, className, attributes, text = "") {
  const made = document.createElementNS(byId("chart").namespaceURI, tag);
  for (const [name, value] of Object.entries({ class: className, ...attributes })) made.setAttribute(name, value);
  made.textContent = text;
  return made;
}

// Leaves alone what has not changed, so that focus, selection and a click under way survive.
export function fill(parent, ...children) {
  children.forEach((child, place) => {
    const before = parent.childNodes[place];
    if (!before) parent.append(child);
    else if (!before.isEqualNode(child)) before.replaceWith(child);
  });
  while (parent.childNodes.length > children.length) parent.lastChild.remove();
}

// A drawing on the page as a file that looks the same without the page's style sheets.

const PAINT = ["fill", "stroke", "stroke-width", "stroke-dasharray", "opacity"];
const TYPE = ["font-family", "font-size", "font-weight", "text-anchor"];

/** What XML cannot hold even when escaped. */
const NOT_XML = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export function standaloneSvg(drawing: SVGSVGElement): string {
  const copy = drawing.cloneNode(true) as SVGSVGElement;
  const originals = drawing.querySelectorAll("*");
  copy.querySelectorAll("*").forEach((element, index) => {
    const style = getComputedStyle(originals.item(index));
    for (const name of ["class", "role", "tabindex"]) element.removeAttribute(name);
    for (const name of element.matches("text, tspan") ? [...PAINT, ...TYPE] : PAINT) {
      element.setAttribute(name, style.getPropertyValue(name));
    }
  });
  const { width, height } = drawing.viewBox.baseVal;
  copy.setAttribute("width", `${width}`);
  copy.setAttribute("height", `${height}`);
  return new XMLSerializer().serializeToString(copy).replace(NOT_XML, "\ufffd");
}

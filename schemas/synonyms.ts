import { didYouMean } from "./nearest.ts";

/** The words of CSS and of other tools, listed under Placard's word for the same thing. */
const SYNONYMS: Readonly<Record<string, string>> = {
  align: "textalign alignment alignitems",
  aside: "subtitle right date",
  background: "bg fill backgroundcolor",
  bold: "weight fontweight strong",
  center: "middle centered centred",
  children: "items content contents nodes elements",
  column: "stack vertical container",
  dark: "darkgrey darkgray",
  data: "value text url",
  end: "right bottom flexend",
  font: "fontfamily family",
  gap: "spacing",
  grow: "flex flexgrow",
  header: "title heading headers columns",
  label: "title name caption",
  large: "big",
  light: "grey gray lightgrey lightgray",
  markdown: "list md",
  name: "icon",
  normal: "medium regular",
  padding: "margin",
  progress: "gauge bar",
  qr: "qrcode",
  radius: "borderradius rounded",
  size: "fontsize",
  span: "colspan",
  start: "left top flexstart",
  stat: "metric kpi number",
  text: "value content label",
  title: "text",
  values: "data points",
};

/** Like {@linkcode didYouMean}, but a known word of the same meaning comes before a near spelling. */
export function suggest(word: string, known: readonly string[]): string {
  const plain = word.toLowerCase().replace(/[\s_-]/g, "");
  const meant = Object.keys(SYNONYMS)
    .find((name) => known.includes(name) && SYNONYMS[name]!.split(" ").includes(plain));
  return meant === undefined ? didYouMean(word, known) : `; did you mean "${meant}"?`;
}

/** A PDF with a page of 200x100 points for each list of drawing operators. `/F1` is Helvetica. */
export function pdfOf(...pages: string[]): Uint8Array {
  const kids = pages.map((_, index) => `${3 + 2 * index} 0 R`).join(" ");
  const fonts = "/Resources<</Font<</F1<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>";
  const objects = [
    "<</Type/Catalog/Pages 2 0 R>>",
    `<</Type/Pages/Kids[${kids}]/Count ${pages.length}>>`,
    ...pages.flatMap((drawing, index) => [
      `<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 100]/Contents ${4 + 2 * index} 0 R${fonts}>>`,
      `<</Length ${drawing.length}>>stream\n${drawing}\nendstream`,
    ]),
  ];
  const body = objects.map((object, index) => `${index + 1} 0 obj${object} endobj\n`).join("");
  return new TextEncoder().encode(`%PDF-1.3\n${body}trailer<</Root 1 0 R>>\n%%EOF\n`);
}

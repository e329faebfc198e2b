import { crc32 } from 'node:zlib';

/** A zip archive whose files are stored as they are. */
function zipOf(files) {
  const [stored, listed] = [[], []];
  let offset = 0;
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const halves = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  for (const [name, text] of Object.entries(files)) {
    const data = Buffer.from(text);
    const facts = [halves(20, 0, 0, 0, 33), words(crc32(data), data.length, data.length), halves(name.length, 0)];
    listed.push(words(0x02014b50), halves(20), ...facts, halves(0, 0, 0), words(0, offset), Buffer.from(name));
    stored.push(words(0x04034b50), ...facts, Buffer.from(name), data);
    offset += 30 + name.length + data.length;
  }
  const [list, count] = [Buffer.concat(listed), Object.keys(files).length];
  const end = [words(0x06054b50), halves(0, 0, count, count), words(list.length, offset), halves(0)];
  return Buffer.concat([...stored, list, ...end]);
}

/** An xlsx file of one sheet, from the XML inside each of its parts. */
export function workbookOf({ rows, texts = '', styles = '', settings = '' }) {
  return zipOf({
    'xl/workbook.xml': `<workbook>${settings}<sheets><sheet name="one" r:id="a"/></sheets></workbook>`,
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/one.xml"/></Relationships>',
    'xl/sharedStrings.xml': `<sst>${texts}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
    'xl/one.xml': `<worksheet><sheetData>${rows}</sheetData></worksheet>`,
  });
}

export const EVERY_KIND_OF_CELL = {
  texts: `${['id', 'day', 'time', 'km', 'open', 'code', 'note'].map((text) => `<si><t>${text}</t></si>`).join('')}
    <si><r><t>To</t></r><r><t>kyo</t></r><rPh><t>reading</t></rPh></si>`,
  styles: `<numFmts><numFmt numFmtId="164" formatCode="[$-409]d\\.m\\.yy h:mm AM/PM;@"/>
    <numFmt numFmtId="165" formatCode="0.0 &quot;days&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs>`,
  rows: `<row r="2">${[0, 1, 2, 3, 4, 5, 6].map((text) => `<c t="s"><v>${text}</v></c>`).join('')}</row>
    <row><c t="s"><v>7</v></c><c s="1"><v>45292</v></c><c s="2"><v>45292.5</v></c><c s="3"><f>1+1.5</f><v>2.5</v></c>
    <c t="b"><v>1</v></c><c><v>12345678901234567891</v></c><c t="e"><v>#N/A</v></c></row>
    <row r="9"><c r="A9" t="inlineStr"><is><t> A &amp; B </t></is></c><c r="G9" t="str"><v>sum</v></c></row>`,
};

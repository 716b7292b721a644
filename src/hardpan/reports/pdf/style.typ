// The colours, type, values and tables that report.typ and strips.typ share.
#let ink = rgb("#1b2430")
#let blue = rgb("#17456e")
#let grey = rgb("#5d6672")
#let line-grey = rgb("#c9cfd6")
#let tint = rgb("#eef2f6")
#let colours = (pass: rgb("#1d6b3c"), fail: rgb("#b3261e"), open: rgb("#a15c00"))

#let in-type(fonts, body) = {
  set text(font: fonts, size: 8pt, fill: ink, hyphenate: false, ligatures: false)
  set par(leading: 0.5em)
  set block(spacing: 6pt)
  body
}

#let side-margin = 42pt

// A long name with no spaces may break anywhere, so that it stays in its cell. Boxes would undo
// the order and the joining of other scripts, so those get a space of no width, and seldom.
#let shaped = regex("[\\u{0590}-\\u{1CFF}\\u{FB1D}-\\u{FEFC}]")
#let broken(word) = {
  let letters = word.clusters()
  if letters.len() < 15 { word }
  else if shaped not in word { letters.map(box).join() }
  else { letters.chunks(24).map(part => part.join()).join("\u{200B}") }
}
#let words(content) = if content.len() < 15 { content } else { content.split(" ").map(broken).join(" ") }

// A value is a string, or has text (t), a style (s) and the numbers of its notes (n).
#let value(cell) = if type(cell) == str { words(cell) } else {
  let body = words(cell.t)
  if cell.s == "missing" { text(fill: grey, body) }
  else if cell.s == "strong" { strong(body) }
  else if cell.s in colours { text(fill: colours.at(cell.s), weight: "bold", body) }
  else { body }
  if cell.n != "" {
    let mark = super(typographic: false, size: 0.75em, text(weight: "bold", fill: colours.open, cell.n))
    // One figure hangs in the margin, so that the digits above and below stay in line.
    if cell.n.len() == 1 { box(width: 0pt, align(left, move(dx: 1pt, mark))) } else { h(1pt) + mark }
  }
}

#let is-long(cell) = (if type(cell) == str { cell } else { cell.t }).len() > 200

// A row may instead be a strip: some rows that are already set, as a page of another file.
#let rows(block, has-header: true) = {
  set text(size: block.size * 1pt)
  let cells(row, remark) = if type(row) == dictionary {
    table.cell(colspan: block.widths.len(), inset: 0pt, breakable: false, image(row.file, page: row.page, width: 100%))
  } else {
    row.map(cell => table.cell(breakable: is-long(cell), value(cell)))
    if remark != "" {
      let said = text(fill: blue, words(remark))
      (table.cell(colspan: row.len(), align: left, breakable: is-long(remark), stroke: (top: 0.3pt + white), inset: (left: 14pt, top: 0pt), said),)
    }
  }
  let is-header(y) = has-header and y == 0
  let headers = block.headers.map(name => text(size: 0.92em, weight: "bold", fill: blue, name.replace("/", "\u{2060}/\u{2060}")))
  table(
    columns: block.widths.map(width => width * 1fr),
    align: (x, y) => (if block.right.at(x) { right } else { left }) + if is-header(y) { bottom } else { top },
    inset: (x, y) => (
      // Text that follows a column of numbers stands off from it.
      left: if x > 0 and block.right.at(x - 1) and not block.right.at(x) { 9pt } else { 3pt },
      right: 3pt,
      y: if block.blank and y > 0 { block.at("room", default: 8) * 1pt } else { 2.9pt },
    ),
    stroke: if block.blank { 0.4pt + line-grey } else { (x: none, y: 0.3pt + line-grey) },
    fill: (x, y) => if is-header(y) { tint },
    if has-header { table.header(..headers) } else { table.hline(stroke: none) },
    ..block.rows.zip(block.remarks).map(((row, remark)) => cells(row, remark)).flatten(),
    // The table that a strip is placed in draws the lines above and below it.
    ..if not has-header { (table.hline(stroke: none),) },
  )
}

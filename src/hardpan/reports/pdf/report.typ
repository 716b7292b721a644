// The layout of every report. All text arrives as JSON strings, and none is read as markup.
#let data = json(bytes(sys.inputs.data))
#let ink = rgb("#1b2430")
#let blue = rgb("#17456e")
#let grey = rgb("#5d6672")
#let line-grey = rgb("#c9cfd6")
#let tint = rgb("#eef2f6")
#let colours = (pass: rgb("#1d6b3c"), fail: rgb("#b3261e"), open: rgb("#a15c00"))

#set document(title: data.title, author: data.laboratory.name)
#set text(font: data.fonts, size: 8pt, fill: ink, hyphenate: false, ligatures: false)
#set par(leading: 0.5em)
#set block(spacing: 8pt)

// A long name with no spaces may break anywhere, so that it stays in its cell.
#let words(content) = if content.len() < 15 { content } else {
  content.split(" ").map(word => if word.clusters().len() < 15 { word } else {
    word.clusters().map(box).join()
  }).join(" ")
}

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

#let caption(content) = text(size: 6.3pt, fill: grey, content)

#let facts(block) = grid(
  columns: (1fr,) * block.across,
  stroke: 0.4pt + line-grey,
  inset: (x: 5pt, y: 3.6pt),
  ..block.items.map(((name, cell, span)) => grid.cell(
    colspan: span,
    breakable: false,
    stack(spacing: 3pt, caption(name), if cell == "" { v(block.at("room", default: 11) * 1pt) } else { value(cell) }),
  )),
)

#let tiles(block) = grid(
  columns: (1fr,) * block.items.len(),
  column-gutter: 5pt,
  fill: tint,
  inset: (x: 7pt, y: 6pt),
  ..block.items.map(((name, cell)) => stack(
    spacing: 6.5pt,
    caption(name),
    text(size: 13pt, weight: "bold", fill: blue, value(cell)),
  )),
)

#let rows(block) = {
  set text(size: block.size * 1pt)
  set table.cell(breakable: false)
  table(
    columns: block.widths.map(width => width * 1fr),
    align: (x, y) => (if block.right.at(x) { right } else { left }) + if y == 0 { bottom } else { top },
    inset: (x, y) => (
      // Text that follows a column of numbers stands off from it.
      left: if x > 0 and block.right.at(x - 1) and not block.right.at(x) { 9pt } else { 3pt },
      right: 3pt,
      y: if block.blank and y > 0 { block.at("room", default: 8) * 1pt } else { 3.2pt },
    ),
    stroke: if block.blank { 0.4pt + line-grey } else { (x: none, y: 0.3pt + line-grey) },
    fill: (x, y) => if y == 0 { tint },
    table.header(..block.headers.map(name => text(size: 0.92em, weight: "bold", fill: blue, name.replace("/", "\u{2060}/\u{2060}")))),
    ..block.rows.flatten().map(value),
  )
}

#let draw(item) = {
  if item.kind == "facts" { facts(item) }
  else if item.kind == "tiles" { tiles(item) }
  else if item.kind == "table" { rows(item) }
  else if item.kind == "finding" {
    let colour = if item.closing == "" { colours.open } else { grey }
    block(breakable: false, inset: (left: 7pt, y: 1pt), stroke: (left: 1.6pt + colour), {
      text(weight: "bold", fill: colour, item.code) + linebreak() + words(item.text)
      if item.closing != "" { linebreak() + strong(words(item.closing)) }
    })
  } else if item.kind == "charts" {
    block(breakable: false, grid(columns: (1fr,) * item.across, ..item.files.map(file => image(file, width: 100%))))
  } else if item.kind == "heading" {
    block(sticky: true, above: 11pt, below: 5pt, text(size: 8.5pt, weight: "bold", fill: blue, item.text))
  } else {
    set text(size: 7pt) if type(item.text) != str and item.text.s == "missing"
    block(value(item.text))
  }
}

#let notes(sheet) = if sheet.notes.len() > 0 {
  draw((kind: "heading", text: "Notes"))
  set text(size: 6.8pt)
  grid(
    columns: (auto, 1fr),
    column-gutter: 5pt,
    row-gutter: 4pt,
    ..sheet.notes.enumerate().map(((at, note)) => (
      text(weight: "bold", fill: colours.open, str(at + 1)),
      words(note),
    )).flatten(),
  )
}

#let letterhead(sheet) = {
  let lab = data.laboratory
  grid(
    columns: (auto, 1fr, 0.9fr),
    align: (horizon, horizon, right + horizon),
    if lab.logo != "" { pad(right: 9pt, context {
      let wide = measure(image(lab.logo, height: 32pt)).width > 110pt
      if wide { image(lab.logo, width: 110pt) } else { image(lab.logo, height: 32pt) }
    }) },
    stack(
      spacing: 4pt,
      text(size: if lab.name.len() > 40 { 8pt } else { 11pt }, weight: "bold", fill: blue, words(lab.name)),
      text(size: 6.5pt, fill: grey, words(lab.address)),
    ),
    stack(spacing: 4pt, text(size: 11pt, weight: "bold", sheet.title), text(size: 7pt, fill: grey, sheet.standard)),
  )
  v(5pt, weak: true)
  line(length: 100%, stroke: 1.2pt + blue)
}

#let signatures(sheet) = grid(
  columns: (1fr, 1fr),
  column-gutter: 24pt,
  ..sheet.signatures.map(((role, name)) => stack(
    spacing: 3pt,
    block(height: 20pt, align(bottom, words(name))),
    line(length: 100%, stroke: 0.5pt + ink),
    grid(columns: (1fr, 25%), caption(role + ": name and signature"), caption("Date")),
  )),
)

#for sheet in data.sheets {
  set page(
    paper: data.paper,
    flipped: sheet.landscape,
    margin: (x: 42pt, top: 78pt, bottom: 42pt),
    foreground: if data.watermark != "" {
      rotate(-30deg, text(size: 96pt, weight: "bold", fill: colours.fail.transparentize(88%), data.watermark))
    },
    header-ascent: 9pt,
    header: letterhead(sheet),
    footer-descent: 12pt,
    footer: context grid(
      columns: (1fr, auto),
      column-gutter: 12pt,
      caption(data.footer),
      caption("Page " + str(counter(page).get().first()) + " of " + str(counter(page).final().first())),
    ),
  )
  for item in sheet.blocks { if item.kind == "notes" { notes(sheet) } else { draw(item) } }
  v(1fr)
  block(breakable: false, {
    caption(words(sheet.rule))
    signatures(sheet)
  })
  pagebreak(weak: true)
}

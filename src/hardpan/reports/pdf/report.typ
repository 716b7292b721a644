// The layout of every report. All text arrives as JSON strings, and none is read as markup.
#import "style.typ": *
#let data = json(bytes(sys.inputs.data))

#set document(title: data.title, author: data.laboratory.name)
#show: in-type.with(data.fonts)

#let caption(content) = text(size: 6.3pt, fill: grey, content)

#let facts(block) = grid(
  columns: (1fr,) * block.across,
  stroke: 0.4pt + line-grey,
  inset: (x: 5pt, y: 3pt),
  ..block.items.map(((name, cell, span)) => grid.cell(
    colspan: span,
    breakable: is-long(cell),
    stack(spacing: 3pt, caption(name), if cell == "" { v(block.at("room", default: 5) * 1pt) } else { value(cell) }),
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

#let draw(item) = {
  if item.kind == "facts" { facts(item) }
  else if item.kind == "tiles" { tiles(item) }
  else if item.kind == "table" { rows(item) }
  else if item.kind == "finding" {
    let colour = if item.closing == "" { colours.open } else { grey }
    block(breakable: false, inset: (left: 7pt, y: 1pt), stroke: (left: 1.6pt + colour), {
      text(weight: "bold", fill: colour, item.title) + linebreak() + words(item.text)
      if item.closing != "" { linebreak() + strong(words(item.closing)) }
    })
  } else if item.kind == "charts" {
    block(breakable: false, grid(columns: (1fr,) * item.across, ..item.files.map(file => image(file, width: 100%))))
  } else if item.kind == "heading" {
    block(sticky: true, above: 9pt, below: 4pt, text(size: 8.5pt, weight: "bold", fill: blue, item.text))
  } else {
    let style = if type(item.text) == str { "" } else { item.text.s }
    set text(size: (missing: 6.5pt, small: 7pt, letter: 9.5pt).at(style, default: 8pt))
    block(spacing: if style == "letter" { 11pt } else { 6pt }, value(item.text))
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

#let picture(file, height, most) = context {
  let wide = measure(image(file, height: height)).width > most
  if wide { image(file, width: most) } else { image(file, height: height) }
}

#let letterhead(sheet) = {
  let (lab, pictures) = (data.laboratory, data.pictures)
  if data.internal != "" { align(center, text(weight: "bold", fill: colours.fail, data.internal)) }
  grid(
    columns: (auto, 1fr, auto, 0.9fr),
    align: (horizon, horizon, horizon, right + horizon),
    if pictures.logo != "" { pad(right: 9pt, picture(pictures.logo, 32pt, 110pt)) },
    stack(
      spacing: 4pt,
      text(size: if lab.name.len() > 40 { 8pt } else { 11pt }, weight: "bold", fill: blue, words(lab.name)),
      ..(lab.address, lab.accreditation).filter(said => said != "").map(said => caption(words(said))),
    ),
    if pictures.accreditation_mark != "" { pad(x: 6pt, picture(pictures.accreditation_mark, 32pt, 60pt)) },
    stack(spacing: 4pt, text(size: 11pt, weight: "bold", sheet.title), text(size: 7.5pt, words(sheet.standard))),
  )
  v(5pt, weak: true)
  line(length: 100%, stroke: 1.2pt + blue)
}

#let closing(sheet) = {
  block(caption(words(sheet.rule)))
  grid(
    columns: (1fr, 1fr),
    column-gutter: 24pt,
    align: bottom,
    ..sheet.signatures.map(signer => stack(
      spacing: 3pt,
      grid(
        columns: (1fr, auto, 22%),
        align: bottom,
        words(signer.name),
        if signer.signed { pad(x: 4pt, picture(data.pictures.signature, 34pt, 90pt)) } else { v(18pt) },
        if signer.signed { data.date },
      ),
      line(length: 100%, stroke: 0.5pt + ink),
      grid(columns: (1fr, 22%), caption(signer.role + ": name and signature"), caption("Date")),
    )),
  )
}

#let numbering = context {
  let (number, last) = (counter(page).get().first(), counter(page).final().first())
  let end = if number == last and data.end != "" { "  ·  " + data.end }
  grid(
    columns: (1fr, auto),
    column-gutter: 12pt,
    caption(words(data.footer)),
    caption("Page " + str(number) + " of " + str(last) + end),
  )
}

// The signatures stand in the bottom margin of a sheet's last page, so they never have one alone.
#for (at, sheet) in data.sheets.enumerate() {
  let (short, long) = if data.paper == "a4" { (595pt, 842pt) } else { (612pt, 792pt) }
  let width = (if sheet.landscape { long } else { short }) - 2 * side-margin
  let end = label("end-" + str(at))
  context {
    let height(content) = measure(block(width: width, content)).height
    let (top, bottom) = (height(letterhead(sheet)) + 34pt, height(closing(sheet)) + height(numbering) + 38pt)
    let body = for item in sheet.blocks { if item.kind == "notes" { notes(sheet) } else { draw(item) } }
    let fits(size) = measure(block(width: width / float(size), body)).height * size < long - top - bottom
    let size = if sheet.is_one_page { (100%, 94%, 88%, 82%, 76%).find(fits) }
    set page(
      paper: data.paper,
      flipped: sheet.landscape,
      margin: (x: side-margin, top: top, bottom: bottom),
      foreground: if data.watermark != "" {
        rotate(-30deg, text(size: 96pt, weight: "bold", fill: colours.fail.transparentize(88%), data.watermark))
      },
      header-ascent: 8pt,
      header: letterhead(sheet),
      footer-descent: 8pt,
      footer: context {
        if here().page() == locate(end).page() { closing(sheet) } else { v(height(closing(sheet))) }
        block(numbering)
      },
    )
    if size in (none, 100%) { body } else { scale(size, reflow: true, block(width: width / float(size), body)) }
    place([#metadata(at)#end])
  }
}

// Part of a long table, a few rows to a page. report.typ places each page as one of its rows.
#import "style.typ": *
#let data = json(bytes(sys.inputs.data))
#show: in-type.with(data.fonts)
#set page(paper: data.paper)

#context {
  let width = (if data.landscape { page.height } else { page.width }) - 2 * side-margin
  set page(width: width, height: auto, margin: 0pt, fill: none)
  for strip in data.strips { page(rows(data.table + strip, has-header: false)) }
}

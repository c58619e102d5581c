#let report = json("document.json")
#let sans = "DejaVu Sans"

#set document(title: report.title)
#set page(paper: "a4", margin: (x: 0.88in, y: 0.9in), numbering: "1")
#set text(font: ("Libertinus Serif", sans), size: 10.5pt, lang: "en", region: "gb", ligatures: false, hyphenate: false)
#set list(spacing: 0.9em)
#show heading: set text(font: sans)
#show heading.where(level: 1): set text(size: 12.5pt)
#show heading.where(level: 2): set text(size: 10.5pt)
#show heading: set block(above: 1.6em, below: 0.9em)
#show figure: set block(above: 1.4em, below: 1.4em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(width: 100%, sticky: it.kind == table, align(left, text(size: 9.5pt)[
  *#it.supplement #context it.counter.display(it.numbering).* #it.body
]))

// A word that is wider than its column or its line may be broken anywhere.
#let breakable(word) = word.text.clusters().map(box).join()
#show regex("\\S{80,}"): breakable

#let tabulate(part) = {
  let count = part.header.len()
  let cells(row) = if row.len() == 1 {
    // As a subheader it is never left alone at the foot of a page, and is repeated on the next.
    (table.header(level: 2, table.cell(colspan: count, fill: luma(243), align: left, strong(row.first()))),)
  } else { row }
  set text(size: 9pt, number-width: "tabular")
  show regex("\\S{20,}"): breakable
  set par(leading: 0.45em)
  table(
    columns: part.shares.map(share => share * 1fr),
    align: (x, y) => (if x < part.words { left } else { right }) + (if y == 0 { bottom } else { top }),
    stroke: none,
    inset: (x: 4pt, y: 3.5pt),
    table.hline(stroke: 0.8pt),
    table.header(..part.header.map(strong)),
    table.hline(stroke: 0.4pt),
    ..part.rows.map(cells).flatten(),
    table.hline(stroke: 0.8pt),
  )
}

#block(text(font: sans, size: 17pt, weight: "bold", report.title))
#block(text(font: sans, size: 9.5pt, fill: luma(80), report.byline))

#for part in report.blocks {
  if part.kind == "Heading" {
    heading(level: part.level, part.text)
  } else if part.kind == "Paragraph" and part.warning {
    block(width: 100%, fill: rgb("#fff6e0"), stroke: (left: 2.5pt + rgb("#e69f00")), inset: 8pt, part.text)
  } else if part.kind == "Paragraph" and part.small {
    par(text(size: 9pt, part.text))
  } else if part.kind == "PageBreak" {
    pagebreak(weak: true)
  } else if part.kind == "Paragraph" {
    block(sticky: part.keep_with_next, par(part.text))
  } else if part.kind == "Bullets" {
    list(tight: false, ..part.items)
  } else if part.kind == "ReportTable" {
    show figure: set block(breakable: part.rows.len() > 18)
    figure(tabulate(part), kind: table, caption: part.caption)
  } else {
    figure(image(part.file, width: part.width * 1in, alt: part.alternative), caption: part.caption)
  }
}

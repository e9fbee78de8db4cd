// Sets the JSON that pdf.py passes in. Strings stay strings: only equations are evaluated.
#let report = json(bytes(sys.inputs.content))
#let accent = rgb(report.accent)
#let fit-pictures = sys.inputs.fit_pictures == "yes"
#let (page-height, margin, text-width) = (29.7cm, 2.2cm, 16.6cm)
#let smallest-scale = 0.74 // of a figure, whose labels then have about 6 points

#set document(title: report.title, date: none)
#set page(paper: "a4", margin: margin, numbering: "1 / 1")
#set text(font: ("Libertinus Serif", "DejaVu Serif", "DejaVu Sans"), size: 10.5pt, lang: report.lang)
// A hyphenated word would make some PDF readers copy every hyphen, as in DNr-1, as an invisible one.
#set text(hyphenate: false)
#set par(justify: true, leading: 0.6em, spacing: 0.95em)
#set list(spacing: 0.8em)
#set enum(spacing: 0.8em)
#set heading(numbering: "1.1")
#show heading: set text(fill: accent)
#show heading: set block(above: 1.5em, below: 0.8em)
#show math.equation: set text(font: ("New Computer Modern Math", "Libertinus Serif", "DejaVu Serif"))
#set figure.caption(separator: [. ])
#show figure: set block(above: 1.3em, below: 1.3em)
#show figure.where(kind: table): set figure.caption(position: top)
#show figure.caption: it => block(width: 100%, sticky: it.kind == table, align(left, text(size: 9.5pt)[
  *#it.supplement #context it.counter.display(it.numbering).* #it.body
]))
// Names such as DNr-1, NO₃-N and --unit stay on one line.
#show regex("DNr-\\d|N[HO][₂₃₄]-N|--[a-z]+"): box
// A hash or a long file name may break anywhere, or it would run off the page.
#show regex("[^\\s]{36,}"): it => it.text.clusters().map(box).join()

// An equation that is too wide for its place is scaled down to fit.
#let formula(source) = layout(room => {
  let body = box(eval("display(" + source + ")", mode: "math"), inset: (y: 2pt))
  let width = measure(body).width
  if width > room.width { scale(room.width / width * 100%, reflow: true, body) } else { body }
})

// Neither a unit such as mg N/L nor a footnote's sign and its first word is split between two lines.
#let prose(words) = {
  show regex("m?g N/\\((g VSS|L)·[hd]\\)|(N|COD|[mµμk]?g)/[L(g]|[*†‡§]+ \\w+"): box
  words
}

// The table's cells, after a column of no width. Its cells span the first and the last rows and cannot be
// split, so that neither a row nor the note stands alone on a page.
#let cells(rows, notes) = for (index, row) in rows.enumerate() {
  let end = 3
  if rows.len() < 2 * end or (index >= end and index < rows.len() - end) {
    ([],)
  } else if index in (0, rows.len() - end) {
    (table.cell(rowspan: if index == 0 { end } else { end + notes.len() }, breakable: false)[],)
  }
  row.map(cell => if type(cell) == str { prose(cell) } else { formula(cell.math) })
}

#let data-table(part) = {
  let numeric = (false, ..part.numeric)
  let note = table.cell(
    x: 1, y: part.rows.len() + 1, colspan: part.header.len(), align: left, fill: none, inset: (x: 0pt, top: 7pt, bottom: 0pt),
    text(size: 8.5pt, fill: luma(70), prose(part.note)),
  )
  let notes = if part.note == "" { () } else { (note,) }
  show figure: set block(breakable: part.breakable)
  let body = {
    set text(size: part.font_size_pt * 1pt)
    set table.cell(breakable: false)
    set par(justify: false, leading: 0.5em)
    table(
      columns: (0pt, ..part.shares.map(share => share * 1fr)),
      stroke: none,
      // Words that follow figures need more room between them.
      inset: (x, _) => (left: if x > 0 and numeric.at(x - 1) and not numeric.at(x) { 9pt } else { 4pt }, right: 4pt, y: 3.6pt),
      fill: (_, y) => if y > 0 and calc.even(y) { luma(245) },
      align: (x, y) => (if numeric.at(x) { right } else { left }) + (if y == 0 { bottom } else { horizon }),
      table.header(table.hline(stroke: 0.8pt), [], ..part.header.map(strong), table.hline(stroke: 0.4pt)),
      ..cells(part.rows, notes),
      table.hline(stroke: 0.8pt),
      ..notes,
    )
  }
  figure(body, kind: table, supplement: part.label, caption: part.caption)
}

// A figure stands where the text has it. One that nearly fits the rest of the page is made smaller. One
// that does not goes to the top of the next page, and if it `may-wait`, what follows it fills this one.
#let picture(part, index, may-wait) = {
  let place-in-text = label("picture-" + str(index))
  let drawing(scale) = image(bytes(part.svg), format: "svg", width: scale * text-width, alt: part.caption)
  let whole(scale, placement: none) = figure(
    drawing(scale), placement: placement, kind: image, supplement: part.label, caption: part.caption,
  )
  show figure: set block(above: 0.3em) // the empty block keeps the space below what precedes it
  block(height: 0pt, spacing: 0pt)[#metadata(none)#place-in-text]
  context {
    let found = query(place-in-text)
    let scale = 1
    if fit-pictures and found.len() > 0 {
      let room = page-height - margin - found.first().location().position().y - 0.6em.to-absolute()
      let caption = measure(whole(1), width: text-width).height - measure(drawing(1)).height
      scale = calc.min(1, calc.floor(50 * (room - caption) / measure(drawing(1)).height) / 50)
    }
    if scale >= smallest-scale { whole(scale) } else { whole(1, placement: if may-wait { top }) }
  }
}

#let item(words, lines) = if lines == 0 { words } else {
  block(breakable: false, {
    words
    for _ in range(lines) {
      block(above: 1.7em, below: 0pt, line(length: 100%, stroke: (paint: luma(150), thickness: 0.5pt, dash: "dotted")))
    }
    v(0.4em)
  })
}

#block(below: 0.9em, par(justify: false, text(size: 17pt, weight: "bold", fill: accent, report.title)))
#line(length: 100%, stroke: 1pt + accent)
#grid(
  columns: (auto, 1fr),
  column-gutter: 1.2em,
  row-gutter: 0.6em,
  ..report.details.map(((label, value)) => (strong(label), value)).flatten(),
)

#for (index, part) in report.blocks.enumerate() {
  let next = report.blocks.at(index + 1, default: (kind: "Heading")).kind
  if part.kind == "Heading" {
    place.flush() // no figure comes under a later heading
    heading(level: part.level, part.text)
  } else if part.kind == "Paragraph" and part.warning {
    block(width: 100%, inset: 7pt, fill: rgb("#fdf6e7"), stroke: (left: 2.5pt + rgb("#e69f00")), prose(part.text))
  } else if part.kind == "Paragraph" {
    // A sentence that leads into an equation or a list stays on its page.
    block(width: 100%, sticky: part.text.ends-with(":") or next == "Equation", par(prose(part.text)))
  } else if part.kind == "Items" {
    (if part.numbered { enum } else { list })(..part.items.map(words => item(prose(words), part.answer_lines)))
  } else if part.kind == "Equation" {
    block(width: 100%, align(center, formula(part.math)))
  } else if part.kind == "Table" {
    data-table(part)
  } else if part.kind == "Picture" {
    picture(part, index, next in ("Table", "Paragraph"))
  }
}

// Lays out the blocks of blocks.py. Every string arrives as data, and is never evaluated.
#let doc = json("data.json")
#let page-words = doc.page_words
#let chinese = doc.language == "zh"

#let navy = rgb("#17365d")
#let red = rgb("#b3261e")
#let grey = luma(85)
#let tint = rgb("#eef2f7")
#let rule = 0.4pt + luma(130)

// The bundled font has no bold, so size and colour give the emphasis.
#let symbols(body) = {
  show regex("\b[Uuk]\b"): set text(font: "Libertinus Serif", style: "italic", size: 1.15em)
  body
}
// A long word, such as a serial number, stays whole; if it is wider than its place, it may break
// anywhere. Boxes add no character to the text.
#let long-word = regex("[!-~]{9,}")
#let fitted(words) = if not words.contains(long-word) { words } else {
  layout(size => {
    let between = words.split(long-word)
    for (before, word) in between.zip(words.matches(long-word).map(found => found.text)) {
      before
      if measure(word).width > size.width { word.clusters().map(box).join() } else { box(word) }
    }
    between.last()
  })
}
#let printed(cell) = if cell == none { "" } else if type(cell) == str { cell } else { cell.text }
#let shortened(words, most) = {
  let letters = words.clusters()
  if letters.len() > most { letters.slice(0, most).join() + "…" } else { words }
}

#let page-count = context {
  let (this, last) = (counter(page).get().first(), counter(page).final().first())
  page-words.replace("{this}", str(this)).replace("{last}", str(last))
}
#let stamp(words) = box(stroke: 0.8pt + red, inset: (x: 5pt, y: 3.5pt), text(fill: red, words))
#let has-cover = doc.blocks.len() > 0 and doc.blocks.first().kind == "Cover"
#let on-cover() = has-cover and counter(page).get().first() == 1

#set document(title: doc.title, author: doc.issuer)
#set text(
  font: "Noto Sans CJK JP", size: 9.5pt, lang: doc.language,
  hyphenate: false, ligatures: false, cjk-latin-spacing: none, overhang: false,
)
// The font's own forms are Japanese. Punctuation takes the Chinese ones only within their script.
#show regex("[\p{Han}\u{3000}-\u{303F}\u{FF00}-\u{FFEF}]+"): set text(lang: "zh", script: "hani")
#show regex("[\"']"): set text(lang: "en") // the Chinese forms are curly
#set par(leading: 0.7em, spacing: 0.95em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 27mm, bottom: 28mm),
  footer-descent: 9mm,
  header: context if not on-cover() {
    set text(size: 8.5pt, fill: navy)
    block(width: 100%, stroke: (bottom: 0.8pt + navy), inset: (bottom: 5pt), grid(
      columns: (1fr, calc.min(measure(doc.identity).width + 1pt, 105mm)),
      align: (left + bottom, right + bottom), column-gutter: 6mm,
      fitted(shortened(doc.issuer, 60)), fitted(doc.identity),
    ))
  },
  footer: {
    set text(size: 8.5pt)
    grid(
      columns: (1fr, auto), align: (left + horizon, right + horizon),
      doc.stamps.map(stamp).join(h(6pt)), page-count,
    )
  },
  background: context {
    if doc.stamps.len() > 0 {
      place(center + horizon, rotate(-40deg, image("watermark.svg", width: 150mm, height: 70mm, fit: "contain")))
    }
    if on-cover() {
      place(center + horizon, rect(width: 100% - 18mm, height: 100% - 18mm, stroke: 1.4pt + navy))
      place(center + horizon, rect(width: 100% - 21mm, height: 100% - 21mm, stroke: 0.4pt + navy))
    }
  },
)
#show heading: it => block(
  above: if it.level == 1 { 1.7em } else { 1.3em }, below: 0.85em, sticky: true,
  text(size: (18pt, 12.5pt, 10.5pt).at(if it.outlined { it.level } else { 0 }), fill: navy, weight: "regular", it.body),
)

#let title-block(b) = {
  if b.new_page { pagebreak(weak: true) }
  if b.level == 0 { align(center, heading(outlined: false, b.text)) } else { heading(level: b.level, b.text) }
}

#let prose(words) = if words.starts-with("U ") { symbols(words) } else { fitted(words) }
#let paragraph(b) = if b.style == "note" {
  block(above: 1em, text(size: 8.5pt, fill: grey, fitted(b.text)))
} else if b.style == "alert" {
  block(width: 100%, stroke: 0.8pt + red, inset: 7pt, text(fill: red, fitted(b.text)))
} else if b.style == "end" {
  // It takes no room, so it never stands alone on a page.
  block(width: 100%, height: 0pt, above: 0pt, place(center, dy: 4mm, text(fill: grey)[— #b.text —]))
} else { block(prose(b.text)) }

#let KEPT-WHOLE = 12 // a table of no more rows is not split between pages
#let is-brief(rows) = rows.len() <= KEPT-WHOLE and rows.flatten().all(cell => printed(cell).len() < 200)

#let fields(b) = block(breakable: not is-brief(b.pairs), table(
  columns: (b.label_width_mm * 1mm, 1fr),
  stroke: rule, inset: (x: 6pt, y: 5.5pt), align: left + horizon,
  fill: (x, _) => if x == 0 { tint },
  ..b.pairs.map(((label, value)) => (text(fill: navy, fitted(label)), fitted(printed(value)))).flatten(),
))

// Widths in the bundled font, to line numbers up on their decimal point.
#let figures-width(figures) = (
  figures.clusters().map(c => (".": 0.278em, " ": 0.224em, "*": 0.467em).at(c, default: 0.555em)).sum(default: 0em)
)
#let halves(number) = {
  let whole = figures-width(number.text.find(regex("^[^. ]*")))
  (whole, figures-width(number.text) - whole)
}

#let data-table(b) = {
  let widest = range(b.columns.len()).map(x => {
    let numbers = b.rows.map(row => row.at(x)).filter(cell => type(cell) == dictionary).map(halves)
    (0, 1).map(side => calc.max(0em, ..numbers.map(pair => pair.at(side))))
  })
  let body(cell, x) = if type(cell) == dictionary {
    let (whole, fraction) = halves(cell)
    box(inset: (left: widest.at(x).first() - whole, right: widest.at(x).last() - fraction), cell.text)
  } else { fitted(printed(cell)) }
  // The caption is part of the header, so it repeats on each page.
  let caption = if b.caption == "" { () } else {
    let words = text(size: 10pt, fill: navy, fitted(b.caption))
    (table.cell(colspan: b.columns.len(), stroke: none, inset: (top: 6pt, bottom: 7pt), words),)
  }
  set text(size: if b.small { 7.5pt } else { 9pt })
  block(breakable: not is-brief(b.rows), table(
    columns: b.columns.map(column => column.width * 1fr),
    stroke: rule,
    inset: if b.small { (x: 3pt, y: 3.5pt) } else { (x: 5pt, y: 4.5pt) },
    align: (x, y) => horizon + if y > caption.len() and b.columns.at(x).left { left } else { center },
    fill: (_, y) => if y == caption.len() or y - caption.len() - 1 in b.strong { tint },
    table.header(..caption, ..b.columns.map(column => table.cell(
      stroke: rule, text(fill: navy, symbols(column.title)),
    ))),
    ..b.rows.map(row => row.enumerate().map(((x, cell)) => table.cell(
      breakable: printed(cell).len() > 1000,
      body(cell, x),
    ))).flatten(),
  ))
}

#let drawing(b) = block(breakable: false, width: 100%, above: 1.3em, below: 1.3em, {
  let unit = 170mm / b.width
  box(width: b.width * unit, height: b.height * unit, {
    place(image(bytes(b.shapes), format: "svg", width: 100%))
    for label in b.labels {
      let words = text(size: 8pt, label.text)
      let side = (start: left, middle: center, end: right).at(label.anchor)
      let shift = (start: 0mm, middle: -60mm, end: -120mm).at(label.anchor)
      place(dx: label.x * unit + shift, dy: label.y * unit - 30mm, box(width: 120mm, height: 60mm, align(
        side + horizon, if label.upright { rotate(-90deg, words) } else { words },
      )))
    }
  })
  align(center, text(size: 10pt, fill: navy, b.caption))
})

#let gallery(b) = context {
  let gap = 2.5mm
  let side = (170mm - (b.across - 1) * gap) / b.across
  let tile(picture) = grid.cell(breakable: false, {
    set text(size: if b.across > 3 { 6.5pt } else { 8pt })
    set par(leading: 0.5em)
    if picture.file == none {
      rect(width: 100%, stroke: (paint: red, thickness: 0.6pt, dash: "dashed"), text(fill: red, fitted(picture.caption)))
    } else {
      let natural = measure(image(picture.file, width: side))
      stack(spacing: 3pt, image(picture.file, width: side, height: calc.min(natural.height, side, 110mm), fit: "contain"), fitted(picture.caption))
    }
  })
  grid(columns: (side,) * b.across, column-gutter: gap, row-gutter: 3.5mm, align: center, ..b.pictures.map(tile))
}

#let signatures(b) = block(breakable: false, above: 2em, grid(
  columns: (1fr,) * b.places.len(), column-gutter: 10mm,
  ..b.places.map(((role, name)) => stack(
    spacing: 5pt, text(fill: navy, role), v(9mm), line(length: 100%, stroke: 0.5pt), fitted(name),
  )),
))

#let cover-page(b, tight) = {
  let label(words, translation) = {
    text(fill: navy, words)
    if translation != "" { linebreak(); text(size: 0.72em, fill: grey, translation) }
  }
  let lined(body) = grid.cell(stroke: (bottom: 0.5pt), inset: (bottom: 4pt, x: 3pt), body)
  let room(least) = { v(least * tight); v(1fr) }
  set text(size: 11pt * tight)
  set par(leading: 0.5em, spacing: 0.7em)
  align(center, {
    if b.logo != none { image(b.logo.file, width: 70mm, height: 19mm * tight, fit: "contain") }
    block(above: 1.2em, below: 1.1em, text(size: 1.65em, fill: navy, fitted(b.issuer.first())))
    for line in b.issuer.slice(1) { block(text(size: 0.95em, fill: navy, fitted(line))) }
    room(5mm)
    block(text(size: if chinese { 3.2em } else { 2.7em }, fill: navy, b.title.first()))
    for line in b.title.slice(1) { block(above: 1.3em, text(size: 1.3em, fill: navy, line)) }
    v(4mm * tight)
    for line in b.identity { block(fitted(line)) }
  })
  room(5mm)
  pad(x: 6mm, grid(
    columns: (40mm, 1fr), row-gutter: if chinese { 2.6mm } else { 5mm } * tight, align: left + bottom,
    ..b.fields.map(((words, translation, value)) => (pad(bottom: 3pt, label(words, translation)), lined(fitted(value)))).flatten(),
  ))
  room(6mm)
  pad(x: 6mm, grid(
    columns: (40mm, 1fr), align: (left + horizon, left),
    circle(radius: 15mm, stroke: (paint: luma(160), thickness: 0.5pt, dash: "dashed"), inset: 0pt,
      align(center + horizon, text(size: 8pt, fill: grey, b.seal))),
    grid(
      columns: (28mm, 38mm, 1fr), row-gutter: 3mm * tight, align: left + bottom,
      ..b.signatures.map(((role, translation, name)) => (
        label(role, translation), lined(v(8mm)), pad(left: 3mm, text(size: 0.9em, fitted(name))),
      )).flatten(),
    ),
  ))
  room(4mm)
  block(width: 100%, stroke: (top: 0.5pt + navy), inset: (top: 7pt), text(size: 0.8em, {
    for line in b.foot { block(fitted(line)) }
  }))
}

// Long names make the cover's type smaller, rather than push the signatures off it.
#let cover(b) = {
  layout(size => {
    let fits(tight) = measure(width: size.width, cover-page(b, tight)).height <= size.height
    let tight = (1, 0.92, 0.84, 0.76, 0.68, 0.6).find(fits)
    if tight == none { cover-page(b, 0.6) } else { block(height: size.height, cover-page(b, tight)) }
  })
  pagebreak(weak: true)
}

#let layouts = (
  Heading: title-block,
  Paragraph: paragraph,
  Points: b => enum(spacing: 0.85em, ..b.points.map(prose)),
  Fields: fields,
  Table: data-table,
  Drawing: drawing,
  Gallery: gallery,
  Signatures: signatures,
  Cover: cover,
)

// Each part ends with this much kept together, so that no page holds a few stray lines.
#let CLOSING = 55mm
#let HALF-PAGE = 120mm
#let starts-page(b) = b.kind == "Heading" and b.new_page
#let parts = doc.blocks.fold(((),), (parts, b) => {
  if starts-page(b) or b.kind == "Cover" { parts + ((b,), ()) } else {
    parts.slice(0, -1) + (parts.last() + (b,),)
  }
})
#let laid-out(blocks) = for b in blocks { layouts.at(b.kind)(b) }
#let height(blocks) = measure(width: 170mm, laid-out(blocks)).height
#for part in parts {
  if part.len() < 2 { laid-out(part) } else {
    context {
      let (first, kept) = (part.len(), 0mm)
      while first > 0 and kept < CLOSING {
        let more = height(part.slice(first - 1))
        if more > HALF-PAGE { break }
        (first, kept) = (first - 1, more)
      }
      if kept < CLOSING and first > 0 {
        // What stands before it is long, and gives its last page's worth.
        laid-out(part.slice(0, first - 1))
        block(sticky: true, width: 100%, laid-out(part.slice(first - 1, first)))
      } else { laid-out(part.slice(0, first)) }
      block(breakable: false, width: 100%, above: 1.7em, laid-out(part.slice(first)))
    }
  }
}

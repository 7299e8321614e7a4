// Writes out a core.layout.paper.Paper. All content arrives as strings, which typst never reads as markup.
#let doc = json(bytes(sys.inputs.document))
#let report = doc.cover.len() > 0
#let ink = rgb("#1f2933")
#let grey = rgb("#5f6b76")
#let red = rgb("#b42318")
#let rule = 0.4pt + rgb("#9aa5b1")
#let shade = rgb("#e9eef3")

#set document(title: doc.name)
#let fonts(from-noto) = ((name: "Noto Sans KR", covers: regex(from-noto)), "NanumGothic", "Noto Sans KR", "DejaVu Sans Mono")
// NanumGothic's ² and ³ are too small to tell apart, and its bold decimal point hangs like a comma.
#set text(font: fonts("[²³]"), size: 10pt, lang: doc.language, fill: ink)
#show strong: set text(font: fonts("[²³.]"))
#set par(leading: 0.7em)
#set page(
  paper: "a4",
  margin: (x: 20mm, top: 22mm, bottom: 24mm),
  header: if doc.mark != "" { align(right, text(size: 9pt, weight: "bold", fill: red, doc.mark)) },
  foreground: if doc.mark != "" {
    rotate(-35deg, text(size: 60pt, weight: "bold", fill: red.transparentize(92%), doc.mark))
  },
  footer: context if not report or here().page() > 1 {
    set text(size: 6.5pt, fill: grey)
    let number = text(size: 8.5pt, counter(page).display("1 / 1", both: true))
    grid(columns: (1fr, auto), column-gutter: 8pt, doc.footer, number)
  },
)
#show heading: set block(above: 17pt, below: 10pt, sticky: true)
#set super(typographic: false, size: 0.72em)
#set sub(typographic: false, size: 0.72em)

#let rich(words) = if type(words) == str { words } else {
  for (run, shift) in words { if shift == "up" { super(run) } else if shift == "down" { sub(run) } else { run } }
}
#let caption(words) = text(size: 9pt, weight: "bold", rich(words))
#let aside(words) = text(size: 8pt, fill: grey, rich(words))
#let toned(tone, cell) = if tone == "" { cell } else if tone == "total" { strong(cell) } else {
  text(fill: (good: rgb("#1e6b3c"), bad: red, muted: grey).at(tone), cell)
}

#let show-grid(part) = block(breakable: not part.short, above: 13pt, below: 13pt, {
  if part.caption != "" { block(sticky: true, below: 6pt, caption(part.caption)) }
  let named = part.header.len() == 0
  set text(size: part.size * 1pt)
  set par(leading: 0.5em)
  set table.cell(breakable: false)
  table(
    columns: part.widths.map(width => width * 1pt),
    stroke: rule,
    inset: (x: 3.5pt, y: if named { 5.5pt } else { 4.2pt }),
    align: part.numeric.map(numeric => horizon + if numeric { right } else { left }),
    fill: if named { (shade, none) },
    ..if not named {
      (table.header(..part.header.join().map(((words, across, down)) => {
        table.cell(colspan: across, rowspan: down, align: center + horizon, fill: shade, strong(rich(words)))
      })),)
    },
    ..for (row, tone, tall) in part.rows {
      let cells = row.map(cell => toned(tone, rich(cell)))
      if named { cells.at(0) = strong(cells.at(0)) }
      if tall { cells.map(cell => table.cell(breakable: true, cell)) } else { cells }
    },
  )
  if part.note != "" { block(above: 6pt, aside(part.note)) }
})

#let sized((words, size)) = text(size: size * 1pt, words)

#if report {
  align(center, {
    v(2fr)
    sized(doc.subtitle)
    v(4mm)
    line(length: 70%, stroke: 1pt + ink)
    v(4mm)
    text(size: 28pt, weight: "bold", doc.title)
    v(4fr)
    for entry in doc.cover { block(above: 14pt, sized(entry)) }
    v(1fr)
  })
  pagebreak()
} else {
  align(center, {
    block(below: 12pt, text(size: 20pt, weight: "bold", doc.title))
    sized(doc.subtitle)
  })
  v(3mm)
}

#if doc.contents != "" {
  show outline.entry.where(level: 1): set block(above: 1.3em)
  show outline.entry.where(level: 1): strong
  outline(title: doc.contents, depth: 2, indent: 1.2em)
}

#for part in doc.parts {
  if part.kind == "title" {
    if part.new { pagebreak(weak: true) }
    show heading: set text(size: part.size * 1pt)
    heading(level: part.level, part.text)
  } else if part.kind == "passage" {
    block(if part.small { aside(part.text) } else { rich(part.text) })
  } else if part.kind == "grid" {
    show-grid(part)
  } else {
    block(breakable: false, width: 100%, above: 13pt, below: 13pt, align(center, {
      block(below: 7pt, image(part.file, width: part.size.at(0) * 1pt, height: part.size.at(1) * 1pt))
      caption(part.caption)
    }))
  }
}

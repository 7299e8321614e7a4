// Writes out a core.layout.paper.Paper. All content arrives as strings, which typst never reads as markup.
#let doc = json(bytes(sys.inputs.document))
#let (grey, rule-colour, shade, red) = doc.colours.map(rgb)
#let (side, head-room, foot-room) = doc.margins.map(margin => margin * 1mm)
#let rule = 0.4pt + rule-colour
#let gap = doc.gap * 1pt
#let sides = (left: left, center: center, right: right)

#set document(title: doc.name)
// A line is 1 em high, as in Hangul. The font has no bold face, so its outlines are thickened.
#set text(font: ("Noto Sans KR", "DejaVu Sans Mono"), size: 10pt, lang: doc.language, top-edge: 0.85em, bottom-edge: -0.15em)
#show strong: it => context text(stroke: 0.03 * text.size + text.fill, it.body)
#set super(typographic: false, size: 0.72em)
#set sub(typographic: false, size: 0.72em)
#set block(spacing: 0pt)
#set par(spacing: 0pt)

#let rich(words) = if type(words) == str { words } else {
  let runs = for (run, shift) in words.runs {
    if shift == "up" { super(run) } else if shift == "down" { sub(run) } else { run }
  }
  if words.wraps {
    // typst would break Korean between any two syllables. A box breaks only if it is wider than the line.
    show regex("\(?[^ \n(·]*[가-힣][^ \n(·]*·?"): box
    runs
  } else { runs }
}

#set page(
  paper: "a4",
  margin: (x: side, top: head-room, bottom: foot-room),
  header: if doc.mark != "" { align(right, text(size: 9pt, weight: "bold", fill: red, doc.mark)) },
  foreground: if doc.mark != "" {
    rotate(-35deg, text(size: 60pt, weight: "bold", fill: red.transparentize(92%), doc.mark))
  },
  footer-descent: 4mm,
  footer: context if not doc.cover or here().page() > 1 {
    set par(leading: 0.3em)
    block(below: 4pt, text(size: 6.5pt, fill: grey, rich(doc.footer)))
    if counter(page).final().first() > 1 { align(center, text(size: 9pt, counter(page).display("- 1 -"))) }
  },
)

// The spaces before and after paragraphs add up, as in Hangul and Word.
#let styled(style, body, sticky: false) = {
  let leading = (style.line_em - 1) * style.size_pt * 1pt
  set text(size: style.size_pt * 1pt)
  set par(leading: leading)
  block(
    width: 100%,
    sticky: sticky,
    inset: (top: style.before_pt * 1pt),
    below: leading + style.after_pt * 1pt,
    if style.bold { strong(body) } else { body },
  )
}
#let line-of(line, ..options) = styled(line, rich(line.text), ..options)

#let show-cell(cell) = if type(cell) != array { rich(cell) } else {
  let (words, options, side, head, bold, colour) = cell
  let body = text(fill: rgb(colour), rich(words))
  table.cell(..options, align: horizon + sides.at(side), fill: if head { shade }, if bold { strong(body) } else { body })
}

#let show-sheet(part) = {
  if part.caption.text != "" or part.unit != "" {
    let unit = text(size: 8pt, part.unit)
    let caption = strong(rich(part.caption.text))
    styled(part.caption + (bold: false), sticky: true, grid(columns: (1fr, auto), align: bottom, caption, unit))
  }
  // Each row starts with an unseen cell. Merged downwards, it keeps rows on one page.
  let tie(rows) = table.cell(rowspan: rows, stroke: none, inset: 0pt, none)
  let noted = part.note.text != ""
  let ties = (1,) * (part.rows.len() + int(noted))
  for (first, count) in part.together {
    if noted and first + count == part.rows.len() { count += 1 }
    for at in range(first, first + count) { ties.at(at) = if at == first { count } else { 0 } }
  }
  let tied(at) = if ties.at(at) > 0 { (tie(ties.at(at)),) } else { () }
  set text(size: part.size * 1pt)
  set par(leading: (part.line - 1) * 1em)
  set table.cell(breakable: false)
  block(breakable: not part.short, below: gap, table(
    columns: (0pt, ..part.widths.map(width => width * 1pt)),
    stroke: rule,
    inset: (x: part.padding.at(0) * 1pt, y: part.padding.at(1) * 1pt),
    align: (left, ..part.aligns.map(side => horizon + sides.at(side))),
    table.vline(x: 1, end: part.header.len() + part.rows.len(), stroke: rule),
    ..if part.header.len() > 0 { (table.header(..part.header.map(row => (tie(1), ..row.map(show-cell))).join()),) },
    ..for (at, row) in part.rows.enumerate() { tied(at) + row.map(show-cell) },
    ..if noted {
      let bare = (left: none, right: none, bottom: none)
      let options = (colspan: part.widths.len(), align: left, stroke: bare, inset: (x: 0pt, top: 3pt, bottom: 0pt))
      tied(part.rows.len()) + (table.cell(..options, line-of(part.note)),)
    },
  ))
}

#let captioned(body, caption) = block(breakable: false, width: 100%, below: gap, align(center, {
  block(body)
  if caption.text != "" { line-of(caption) }
}))

#align(center, for line in doc.opening { line-of(line) })
#if doc.cover { pagebreak() }

#if doc.contents.text != "" {
  align(center, line-of(doc.contents))
  show outline.entry: entry => styled(doc.entries.at(entry.level - 1), pad(
    left: (entry.level - 1) * 12pt,
    link(entry.element.location(), entry.inner()),
  ))
  outline(title: none, depth: doc.entries.len())
  context {
    let listed = query(heading).filter(title => title.level <= doc.entries.len())
    [#metadata(listed.map(title => title.location().page())) <pages>]
  }
  pagebreak()
}

#for part in doc.parts {
  if part.kind == "Title" {
    if part.new { pagebreak(weak: true) }
    show heading: it => styled(part, it.body, sticky: true)
    show heading: set text(weight: "regular")
    heading(level: part.level, rich(part.text))
  } else if part.kind == "Passage" {
    let number = if part.number != "" { place(dx: -doc.hang * 1pt, part.number) }
    styled(part, sticky: part.sticky, align(sides.at(part.align), pad(left: part.indent * 1pt, number + rich(part.text))))
  } else if part.kind == "Box" {
    let inset = (x: 2pt * doc.box-padding, y: 1pt * doc.box-padding)
    block(width: 100%, stroke: rule, inset: inset, breakable: false, below: gap, part.lines.map(line-of).join())
  } else if part.kind == "Sheet" {
    show-sheet(part)
  } else if part.kind == "Plate" {
    captioned(image(part.file, width: part.size.at(0) * 1pt, height: part.size.at(1) * 1pt), part.caption)
  } else {
    captioned(rect(width: 100%, height: part.height * 1pt, stroke: rule), part.caption)
  }
}

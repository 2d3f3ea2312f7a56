
// What comes before the chapters. This file follows template.typ.
#let cover = json(bytes(given.cover))

// The title page
#let title-block(sizes) = layout(room => {
  let words = given.title.split(regex("[ \u{200b}]"))
  let fits(size) = size == sizes.last() or (
    words.all(word => measure(text(size, word)).width <= room.width)
      and measure(text(size, given.title), width: room.width).height < 4.2 * size
  )
  text(sizes.find(fits), fill: accent, given.title)
  v(0.2em)
  line(length: 100%, stroke: 0.8pt + accent)
  v(0.6em)
  text(16pt, style: "italic", given.subtitle)
})
#page({
  set par(justify: false)
  set text(hyphenate: false)
  if cover == none {
    v(24%)
    title-block((34pt, 22pt, 14pt))
    v(1fr)
    text(13pt, given.author)
    parbreak()
    text(10pt, fill: muted)[demography #given.version]
  } else {
    let part(height, side, body) = block(height: height, width: 100%, spacing: 0pt,
      align(side, fitted(100, align(center, body))))
    part(38%, top, {
      let heads = cover.heads.enumerate().map(((place, head)) => block(
        if place == 0 { text(15pt, weight: "semibold", head) } else { text(13pt, head) },
      ))
      heads.join(block(line(length: 1.5cm, stroke: 0.5pt + muted)))
      if cover.logo != none {
        let logo = image.with(bytes(cover.logo), alt: given.Logo)
        block(above: 1cm, context logo(width: measure(logo()).width / 600pt * 3.2cm))
      }
    })
    part(46%, top, pad(top: 0.8cm, title-block((30pt, 24pt, 19pt, 14pt))))
    part(16%, bottom, for words in (given.author, cover.date) { block(text(13pt, words)) })
  }
})

// How to cite, the contents and the lists
#set page(numbering: "i")
#if cover == none { block(below: 1.6em, inset: (top: 1.4cm), text(23pt, fill: accent, given.Contents)) } else {
  block(width: 100%, inset: 10pt, stroke: 0.4pt + luma(160), {
    set par(justify: false)
    set text(10pt, hyphenate: false)
    [#strong(given.at("How to cite this report:")) #cover.citation]
  })
  block(below: 1.2em, inset: (top: 0.6cm), text(18pt, fill: accent, given.Contents))
}
#let leaders = [ ] + box(width: 1fr, repeat(gap: 0.35em)[.])
#{
  show link: set text(fill: black)
  show outline.entry: it => {
    let kind = it.element.supplement
    let (indent, room, above) = if kind == [section] { (2.4em, if cover == none { 2.8em } else { 3.3em }, 0.5em) } else if kind == [part] {
      (0em, 2.4em, 1.7em)
    } else { (0em, 2.4em, if lists-sections { 0.9em } else { 0.7em }) }
    set par(justify: false)
    set text(10pt) if kind == [section]
    let row = grid(
      columns: (room, 1fr, 2.2em), align: (left, left, right + bottom),
      it.prefix(), it.body() + if kind == [section] or (kind == [chapter] and not lists-sections) { leaders },
      if kind != [part] { it.page() },
    )
    block(above: above, inset: (left: indent), sticky: kind == [part], link(
      it.element.location(),
      if kind == [part] { text(12.5pt, weight: "semibold", fill: accent, row) } else { row },
    ))
  }
  outline(title: none)
}
#let list-of(title, entries, held) = {
  title-of(1, "", room: 4cm, title)
  show link: set text(fill: black)
  set par(justify: false, leading: 0.5em)
  set text(10pt, hyphenate: false)
  context {
    let room = calc.max(..entries.map(entry => measure(entry.first()).width)) + 0.8em
    for (index, (number, caption)) in entries.enumerate() {
      block(above: 0.65em, below: 0pt, breakable: false, sticky: index >= entries.len() - held, context {
        let place = query(label(number)).map(it => it.location()).at(0, default: here())
        link(place, grid(
          columns: (room, 1fr, 2.4em), align: (left, left, right + bottom),
          number, caption + leaders, str(counter(page).at(place).first()),
        ))
      })
    }
  }
}

// The numbered pages. Their heads have the part (or the title) at the left, the chapter at the right.
#let running-head = context {
  let sheet = here().page()
  let upto(kind) = query(heading.where(supplement: kind)).filter(it => {
    let (page, y) = it.location().position()
    page < sheet or (page == sheet and y < 3.5cm)
  })
  let (parts, chapters) = (upto([part]), upto([chapter]))
  if chapters.len() > 0 and chapters.last().location().page() < sheet {
    let chapter = chapters.last()
    let letters = given.title.clusters().filter(it => it != "\u{200b}")
    let title = if letters.len() <= 90 { given.title } else {
      given.title.clusters().slice(0, 85).join().trim() + "…"
    }
    set text(9pt, fill: muted, hyphenate: false)
    set par(justify: false, leading: 0.4em)
    let name = { if chapter.numbering != none { (chapter.numbering)(0) + h(0.6em) }; emph(chapter.body) }
    let whole = smallcaps(if parts.len() > 0 { parts.last().body } else { title })
    block(stroke: (bottom: 0.3pt + luma(160)), inset: (bottom: 5pt), grid(
      columns: (calc.min(measure(whole).width + 1pt, 9cm), 1fr), column-gutter: 2em,
      align: (left + bottom, right + bottom), whole, name,
    ))
  }
}
#let main-matter(body) = {
  set page(numbering: "1", header: running-head)
  counter(page).update(1)
  body
}


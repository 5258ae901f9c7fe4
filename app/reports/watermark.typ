#set page(width: auto, height: auto, margin: 8pt, fill: none)
#set text(font: "Noto Sans CJK JP", lang: "zh", size: 60pt, fill: rgb("#f7e9e7"), tracking: 4pt)
#align(center, stack(spacing: 36pt, ..json("data.json").map(stamp => text(stamp))))

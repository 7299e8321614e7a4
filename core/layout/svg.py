"""Just enough SVG for charts and sections that look the same on a page and in a PDF."""

from html import escape  # xml.sax.saxutils would bring in urllib and ssl, a tenth of a command's start

FONTS = "Noto Sans KR, sans-serif"


def element(tag: str, content: str = "", **attributes: str | float) -> str:
    """Return an SVG element. `content` is markup, and underscores in attribute names become hyphens."""
    written = "".join(
        ' {}="{}"'.format(name.replace("_", "-"), escape(value) if isinstance(value, str) else f"{value:.6g}")
        for name, value in attributes.items()
    )
    return f"<{tag}{written}>{content}</{tag}>" if content else f"<{tag}{written}/>"


def label(x: float, y: float, text: str, *, size: float = 12, anchor: str = "start", fill: str = "#1f2933") -> str:
    return element("text", escape(text), x=x, y=y, font_size=size, text_anchor=anchor, fill=fill)


def picture(width: float, height: float, title: str, parts: list[str]) -> str:
    return element(
        "svg",
        "".join(parts),
        xmlns="http://www.w3.org/2000/svg",
        viewBox=f"0 0 {width:g} {height:g}",
        width=width,
        height=height,
        role="img",
        aria_label=title,
        font_family=FONTS,
    )

"""Reads a report."""

from html.parser import HTMLParser
from pathlib import Path

NASTY = '<script>document.title="run"</script><img/src=x>&amp;$\\frac$'


class Page(HTMLParser):
    """The elements, the text, the pictures, and the rows under each heading."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.images, self.rows, self.heading = [], "", [], {}, None
        self.feed(html if isinstance(html, str) else html.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.images += [dict(attributes)["src"]] if tag == "img" else []
        if tag == "tr":
            self.rows.setdefault(self.heading, []).append([])
        elif tag in ("td", "th"):
            self.rows[self.heading][-1].append("")

    def handle_data(self, text):
        self.text += text
        if text.strip() and self.tags[-1] in ("h2", "h3"):
            self.heading = text.split(":")[0]
        elif text.strip() and self.tags[-1] in ("td", "th"):
            self.rows[self.heading][-1][-1] += text

    def table(self, heading):
        titles, *rows = self.rows[heading]
        return [dict(zip(titles, row)) for row in rows if len(row) == len(titles)]


def page_of(done, name="OUTPUT"):
    return Page(Path(done.paths[name]))

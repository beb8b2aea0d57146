"""steklov report, on a real experiment and on doctored copies of its results."""

import html.parser
import unittest

from support import AWKWARD, CommandTest


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.text, self.tags, self.links = "", [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.links += [value for name, value in attrs if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


class Report(CommandTest):
    def report(self, folder, **options):
        self.steklov("report", folder, "--only", "derivative_jump", **options)
        return Page(self.folder / folder / "report.html")

    def test_the_page_is_whole_and_keeps_names_as_text(self):
        self.call("derivative_jump", "--out", AWKWARD)
        page = self.report(AWKWARD, says="PASS")
        for part in "PASS: 4 of 4", AWKWARD, "u_t = u_xx", "The sign of the jump penalty", "Compiler", "derivative_jump --out":
            self.assertIn(part, page.text)
        self.assertEqual(page.tags.count("img"), 1)
        self.assertFalse({"b", "script", "link"} & set(page.tags))
        self.assertTrue(all(link.startswith(("#", "data:image/png")) for link in page.links))

    def test_doctored_results_fail_at_the_top(self):
        self.call("derivative_jump")
        table = self.folder / "results/derivative_jump.csv"
        table.write_text(table.read_text().replace("0.0779", "0.0879"))
        page = self.report("results", code=1)
        self.assertIn("FAIL: 3 of 4", page.text)
        self.assertIn("expected 0.07796, measured 0.0879", page.text)
        table.write_text(table.read_text().replace("0.0879", "0.0779") + "on,4,7,nan,nan,nan\n")
        self.assertIn("'nan', not a finite number", self.report("results", code=1).text)
        table.unlink()
        page = self.report("results", code=1)
        self.assertIn("cannot read", page.text)
        self.assertNotIn("img", page.tags)


if __name__ == "__main__":
    unittest.main()

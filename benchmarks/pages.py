"""Fill the measured parts of a docs page, which stand between two comments with a name."""

import argparse
import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[1] / "docs"


def parser_for(page, description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--page", type=Path, default=DOCS / page, help="the page to fill")
    parser.add_argument("--quick", action="store_true", help="tiny inputs; print, and fill nothing")
    return parser


def publish(options, parts):
    text = options.page.read_text(encoding="utf-8")
    for name, part in parts.items():
        print(part, end="\n\n")
        pattern = rf"(?s)(<!-- {name} -->\n).*?(<!-- end -->)"
        text, count = re.subn(pattern, lambda m, part=part: f"{m[1]}\n{part}\n\n{m[2]}", text)
        if count != 1:
            raise SystemExit(f"{options.page} needs one part named {name}, and has {count}")
    if not options.quick:
        options.page.write_text(text, encoding="utf-8")


def table(headings, rows):
    """Markdown, with the first column to the left and the others to the right."""
    lines = [headings, ["---"] + ["--:"] * (len(headings) - 1), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)

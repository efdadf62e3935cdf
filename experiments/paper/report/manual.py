"""Puts the figures of a run into docs/paper.md, and its opening plot into docs/spans.svg."""
import re
import shutil
import textwrap
from pathlib import Path

from ..tables import Row, grouped, rows
from . import summary
from .claims import FORMS, Claim, judge_all

HISTORY_ROUTERS = {"gcpa_bg-fast-letter": "To the letter", "gcpa_bg-fast-pruned": "Pruned"}


def markdown(heading: list[str], body: list[list[str]]) -> str:
    first, *others = ["| " + " | ".join(row) + " |" for row in [heading, *body]]
    return "\n".join([first, "|---" * len(heading) + "|", *others])


def span_and_time(row: Row) -> list[str]:
    return [f"{float(row['span']):.2f}", f"{float(row['ns_per_query']):,.0f}"]


def routers() -> str:
    return markdown(["Router", "Synthetic: span", "ns", "Search: span", "ns"],
                    [[label, *span_and_time(synthetic), *span_and_time(search)] for
                     label, (synthetic, search) in grouped(rows("tradeoff.tsv"), "label").items()])


def history() -> str:
    body = [[f"{int(size):,}", f"{float(some[0]['seen']):.1%}",
             *(text for row in some if row["name"] in HISTORY_ROUTERS
               for text in span_and_time(row))]
            for size, some in grouped(rows("history.tsv"), "history").items()]
    return markdown(["History", "Seen before", *(text for form in HISTORY_ROUTERS.values()
                                                 for text in (f"{form}: span", "ns"))], body)


def other_claims(claims: list[Claim]) -> str:
    """Those that fail. The headlines have the figures of the smallest covers too."""
    told = [headline.claim for headline in summary.headlines(claims)]
    others = [claim for claim in claims if claim not in told and " optimal " not in claim.measure]
    failed = [claim for claim in others if not all(verdict.holds for verdict in claim.verdicts)]
    body = [[claim.text, claim.paper,
             ", ".join(verdict.shown if verdict.holds else f"**{verdict.shown}**"
                       for verdict in claim.verdicts)] for claim in failed]
    return (f"Of the {len(others)} other claims, {len(others) - len(failed)} hold. These fail "
            "where the figure is bold.\n\n"
            + markdown(["Claim", "Paper", f"Ours ({', '.join(FORMS.values())})"], body))


def refresh(docs: Path) -> None:
    """Each part replaces what stands between <!-- NAME --> and <!-- end -->."""
    claims = judge_all()
    headlines = "\n".join(
        textwrap.fill(f"{number}. **{one.statement}** {one.outcome}. {one.finding}", 100,
                      subsequent_indent="   ")
        for number, one in enumerate(summary.headlines(claims), start=1))
    parts = {"headlines": headlines, "sizes": textwrap.fill(summary.sizes(), 100),
             "routers": routers(), "history": history(), "claims": other_claims(claims)}
    page = docs / "paper.md"
    page.write_text(re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                           lambda found: f"{found[1]}\n{parts[found[2]]}\n\n{found[3]}",
                           page.read_text(encoding="utf-8"), flags=re.DOTALL), encoding="utf-8")
    shutil.copyfile("tradeoff.svg", docs / "spans.svg")

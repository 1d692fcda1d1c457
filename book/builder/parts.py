"""The figures, tables and verdicts that the chapters include, by name."""

import json

from builder.folders import BOOK
from builder.markup import badge, checks, duration, figure, slug, table
from builder.running import Summary
from builder.scorecard import conclusions, scorecard, second_run, tally
from pdlib.paper.claims.catalogue import Headline, headlines
from pdlib.paper.claims.verdicts import Claim
from pdlib.paper.record import outcome


def of_notebooks(summaries: dict[str, Summary]) -> dict[str, str]:
    found = {name: checks(summary) for name, summary in summaries.items()}
    cards = {check: _card(check, name) for name in found for check in found[name]}
    claims = headlines(cards)
    costs = {
        "notebook": [f"{{doc}}`{name} </book/generated/{name}>`" for name in summaries],
        "from shipped results": [duration(each["elapsed"]) for each in summaries.values()],
        "processor time of its runs": [duration(each["seconds"]) for each in summaries.values()],
    }
    versions = (
        f"{name} {number}" for name, number in next(iter(summaries.values()))["versions"].items()
    )
    pieces = {
        "conclusions": conclusions(claims),
        "tally": tally(claims),
        "scorecard": scorecard(claims, cards),
        "second-run": second_run(found),
        "questions": "\n\n".join(text for check, text in cards.items() if not check.headline),
        "costs": table(costs),
        "versions": ", ".join(versions) + ".",
    }
    pieces |= {slug(check.statement): text for check, text in cards.items()}
    for name, summary in summaries.items():
        pieces |= {f"{name}.{key}": table(columns) for key, columns in summary["tables"].items()}
        caption = f"{summary['caption']} {summary['provenance']}"
        pieces[f"{name}.page-figure"] = figure(name, summary["alt"], caption)
        pieces[f"{name}.page-checks"] = _checks_of_a_page(name, found[name], claims)
        pieces[f"{name}.page-run"] = _how_to_run(name, summary)
    return pieces


def of_benchmarks() -> dict[str, str]:
    measured = json.loads((BOOK.parent / "benchmarks" / "results.json").read_bytes())
    tables = {f"bench.{key}": table(columns) for key, columns in measured["tables"].items()}
    return tables | {"bench.machine": measured["machine"]}


def _label(check: Claim, name: str) -> str:
    return f"check-{name}-{slug(check.statement)}"


def _stated(check: Claim) -> str:
    return f"**{check.statement}** {{bdg-muted}}`{outcome(check)}`"


def _card(check: Claim, name: str) -> str:
    """Show a check in full, with a link to its numbers."""
    lines = {"The paper": check.paper, "We find": check.ours, "Criterion": check.criterion}
    body = "\n\n".join(f"*{label}:* {text}" for label, text in lines.items() if text)
    source = f"{{ref}}`See these numbers in their chapter <{_label(check, name)}>`"
    return f":::{{div}} claim\n{_stated(check)}\n\n{body}\n\n{source}\n:::"


def _checks_of_a_page(name: str, own: list[Claim], claims: list[Headline]) -> str:
    """Show what a page finds. A claim has the verdict that the checks of all pages give it."""

    def found(check: Claim) -> str:
        text = f"{_stated(check)} *We find:* {check.ours}"
        return f"({_label(check, name)})=\n:::{{div}} finding\n{text}\n:::"

    blocks = []
    for claim in claims:
        here = [check for check in claim.checks if check in own]
        if not here:
            continue
        link = f"{{ref}}`{claim.statement} <claim-{slug(claim.key)}>`"
        title = f"{badge(claim.verdict)} {link}"
        if len(here) < len(claim.checks):
            title += " Other pages check it too."
        body = "\n\n".join([title, *map(found, here)])
        blocks.append(f"::::{{div}} verdicts\n{body}\n::::")
    return "\n\n".join(blocks + [found(check) for check in own if not check.headline])


def _how_to_run(name: str, summary: Summary) -> str:
    cost = f"That took {duration(summary['elapsed'])} for this book"
    if summary["seconds"]:
        cost += f", and `--fresh` adds {duration(summary['seconds'])} of processor time"
    notebook, numbers, picture = (
        f"{{download}}`{file.removeprefix('files/')} </book/generated/{file}>`"
        for file in (f"{name}.ipynb", f"files/{name}.csv", f"files/{name}.pdf")
    )
    links = f"Download the notebook {notebook}, the numbers {numbers} or the figure {picture}."
    command = f"```bash\npdlib reproduce {name} --profile paper\n```"
    more = "You can also {doc}`change its parameters </book/manual/rerun>`."
    return "\n\n".join(["## Run this page", command, f"{cost}. {more}", links])

"""Which pages of the service's replies are missing."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from attrs import frozen

from semrules._formatting import counted, some
from semrules._input.sheet import Paging
from semrules._warnings import Incomplete


@frozen
class Page:
    """A file that is one page of a reply."""

    file: str
    table: str
    paging: Paging
    digest: str  # which shows a page that was saved twice


def missing_pages(pages: Iterable[Page]) -> Iterator[str]:
    """Pages are taken to be of one reply if they are of one table and give the same totals."""
    replies = defaultdict[object, dict[str, Page]](dict)
    for page in pages:
        replies[page.table, page.paging.pages, page.paging.rows_in_all].setdefault(page.digest, page)
    for distinct in replies.values():
        own = list(distinct.values())
        if lack := _lack(own):
            files = some([page.file for page in own], 3)
            yield Incomplete(f"Pages are missing from the reply in {files}: {lack}. Download the rest beside them.")


def _lack(pages: Sequence[Page]) -> str | None:
    """Several days' replies may have the same totals, so each page must be there as often as any other."""
    total, rows_in_all = pages[0].paging.pages or 1, pages[0].paging.rows_in_all
    rows = sum(page.paging.rows for page in pages)
    if rows_in_all is not None and all(page.paging.rows >= rows_in_all for page in pages):
        return None  # the pages were joined, and the first one's paging was kept
    numbers = Counter(page.paging.number for page in pages)
    if None in numbers:
        replies = -(-len(pages) // total)
        if len(pages) % total:
            return f"it has {counted(total, 'page')}, and the input holds {len(pages) % total:,} of them"
    else:
        replies = max(numbers.values())
        whole = {number for number, count in numbers.items() if count == replies}
        if absent := next((number for number in range(1, total + 1) if number not in whole), None):
            return f"the input lacks {total - len(whole):,} of its {counted(total, 'page')}, from page {absent:,}"
    if rows_in_all is not None and rows < replies * rows_in_all:
        return f"the input holds {rows:,} of {counted(replies * rows_in_all, 'row')}"
    return None

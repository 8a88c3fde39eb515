from random import Random

from ptgl.diagnostics import Source
from ptgl.readers.listing import Listing
from ptgl.readers.options import ReadOptions


def test_columns_with_and_without_gaps_hold_what_a_dict_for_each_edge_would():
    random = Random(5)
    for _ in range(300):
        listing, rows = Listing(Source("file", ""), "edges", ReadOptions()), []
        texts = ["1", "2", "3"] + [""] * random.randint(0, 1)
        for _ in range(random.randint(1, 6)):
            step, key = random.choice(["extend"] * 3 + ["describe", "select"]), random.choice("xxy")
            if step == "extend":
                column = random.choices(texts, k=random.randint(1, 3))
                listing.extend(column, column, {key: column}, range(len(column)))
                rows += [{key: text} if text else {} for text in column]
            elif rows and step == "describe":
                edge = random.randrange(len(rows))
                listing.describe(edge, {key: "9"})
                rows[edge][key] = "9"
            elif rows:
                kept = random.choices(range(len(rows)), k=len(rows))
                listing.select(kept)
                rows = [dict(rows[edge]) for edge in kept]
        for key in "xy":
            assert listing.column(key) == [row.get(key, "") for row in rows]
            assert listing.values(key) == {n: row[key] for n, row in enumerate(rows) if key in row}

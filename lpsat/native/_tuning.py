"""The tuned numbers of the native search, and where each came from.

They steer speed and memory only: no value loses a pair, and no plan's identity depends on any.
Times are those of one Zen 5 core with 1 MB of level 2 cache, mostly at length 55.
"""

# The sieve. Compiled code holds these, so tests cannot change them.

RADIUS = 19 << 9
"""The PSD bound's square root in fixed point: 19 squares of the finer grid. A larger radius lets
fewer false survivors through, but spreads the queries over more cache. Measured."""

COARSE_GRID, FINE_GRID = 24, 48
"""The lines of a plane, and of a folded one. Both span 2.5 radii, and so nearly all queries."""

BATCH = 128
"""Queries that go through each loop together. Their arrays fit the level 1 cache. Measured."""

LEAD = 2
"""A query's squares are stored so many queries before they are read back. Measured."""

PREFETCH_QUERIES = 12
"""Between asking for the rows of a query and using them."""

CACHED_BYTES = 256 << 10
"""A larger array does not stay in the level 2 cache beside the table, and is prefetched."""

WIDTHS = (16, 24, 32, 48)
"""The sieve is compiled once for each. More frequencies than the last would gain nothing."""

PREFETCH_KEYS = 48
"""Between asking for a word of the filter and using it: about the latency of main memory."""

PREFETCH_MEMBERS = 4
"""Likewise for the rows that make a member, which fill up to twelve cache lines."""

# Pieces and tasks.

TABLE_COST = 3000
"""Filling a table takes as long as this many queries. Estimated from a profile at 59."""

TILE_QUERIES = 1 << 19
"""About 15 ms of work, so that a stop is heard soon. Places then fit in 32 bits."""

LEAST_TASK_QUERIES = 1 << 15
"""However little memory there is; with fewer, filling the task's table would dominate."""

PART_ROWS = 1 << 16
"""The rows of a part, unless one slot has more. A listed pair of rows takes 16 bits each."""

LEAST_PART_ROWS = 1 << 12
"""However little memory there is; with fewer, loading the pieces would dominate."""

PART_BYTES = 32 << 20
"""A part at most, which is the usual size of a level 3 cache."""

SPLIT_SLOT = 15
"""A slot that must be split is split to this many atoms: one of them then fills ten tables."""

LEADER_SURPLUS = 40
"""Fillings for each symmetry, after which few are fixed by any and so visited twice."""

LARGEST_BLOCK = 1 << 15
"""Members from several slots, where there is no signature; its last table then wastes under 2%."""

FEW_SIGNATURES = 4096
"""With no more, the outer part has few classes to walk through, however long it is."""

FOLDED_CANDIDATES = 10_000_000
"""In a box. Below this the finer table does not repay its compilation."""

# The join.

FILTER_BYTES, LEAST_FILTER_BYTES = 2, 1.5
"""For each key. They let about 0.5% and 1.2% of the absent keys through."""

KEYS_PER_SUSPECT = 150
"""Between those two rates; for estimates only."""

STORE_SHARE = 0.75
"""Of the join's memory, for the filter and the kept records."""

KEYS_MARGIN = 1.25
"""Outlines get room for so many times the expected keys, as a sample may be poor in them."""

OUTLINE_GAIN = 6
"""Sieving a task takes so many times as long as making its keys from an outline. Measured."""

PENDING_SHARE = 0.06
"""For records that got through the filter. Comparing them takes twice as much again."""

THREAD_BYTES = 8 << 20
"""A thread's table, queries and survivors. Counted from ``Scratch``, with room for its stack."""

AMPLE_BYTES = 512 << 20
"""Beyond a family's records. With so much to spare, what the allocator hoards does no harm."""

QUERY_BYTES = 1000
"""Memory for each query of a task. About a tenth goes to the records of the tasks under way."""

SAMPLE_KEYS = 1 << 22
"""Enough to tell how many keys a half will have."""

EARLY_CANDIDATES = 20_000_000_000
"""A second or two of sieving: the least between the comparisons that bring a first pair soon."""

COMPARISON_COST = 25
"""A comparison takes as long for each kept key as the sieve for so many candidates. Measured."""

EARLY_MATCHES = 32
"""After so many, pairs are no longer rare, and further early comparisons would only cost time."""

JOURNAL_PARTITIONS = 16
"""Each is joined in about 1% of the family's time; with more, their sections get too short."""

JOURNAL_SIEVING_SHARE = 0.85
"""Of a journalled family's time, for its progress. Measured at 53."""

JOURNAL_DISK_SHARE = 0.7
"""Of the free space. The estimate of the keys is rough, and the run folder needs room too."""

# What a search costs.

CANDIDATES_PER_SECOND = 10_000_000_000
"""On one core. ``lpsat plan`` measures the machine at hand."""

SECONDS_PER_KEY = 1e-8
"""In the join, which is too short to time on a sample."""

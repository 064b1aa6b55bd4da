"""Counts a simulated request's instructions under each policy, in a small and a large cache.

Long reads first fill the cache. The count is callgrind's, as the difference between two numbers
of random 4 KiB requests after them, on the model engine.
"""

import random
import sys

import callgrind

POLICIES = ["fifo", "lru", "lru-seq", "lfu", "arc", "s3fifo", "sieve", "atca", "fac"]
SMALL, LARGE = 512, 65536
LENGTHS = 2_000, 8_000
PAGE_SECTORS, FILL_PAGES = 32, 64
SPAN_PAGES = 1 << 24  # so wide that neither cache hits


def make_trace(pages: int, requests: int) -> str:
    rng = random.Random(1)
    fills = [(FILL_PAGES * PAGE_SECTORS, 1)] * (pages // FILL_PAGES * 9 // 8)
    small = [(8, int(number % 3 > 0)) for number in range(requests)]
    return "".join(
        f"{20.0 * number} 0 {PAGE_SECTORS * rng.randrange(SPAN_PAGES)} {sectors} {is_read}\n"
        for number, (sectors, is_read) in enumerate(fills + small)
    )


def cost(platter: str, policy: str, pages: int) -> int:
    command = [platter, "run", "--engine=model", "--replay=paced"]
    command += [f"--set=cache.policy={policy}", f"--set=cache.pages={pages}"]
    return callgrind.per_request(command, lambda requests: make_trace(pages, requests), LENGTHS)


def main(platter: str, policies: list[str]) -> None:
    print(f"Instructions a request\n{'policy':8} {SMALL:6} pages {LARGE:6} pages  growth")
    for policy in policies:
        small, large = (cost(platter, policy, pages) for pages in (SMALL, LARGE))
        print(f"{policy:8} {small:12} {large:12} {large / small:7.2f}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:] or POLICIES)

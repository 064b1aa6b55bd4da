"""Kills `platter serve` in the middle of its work, and checks what the image then holds.

Each server starts from the image, and over the socket, that the last one left behind.
"""

import os
import random

from serving import MIB, ORGANIZATIONS, SECTOR, SMALL_CACHE, Server, make_image, nbd

POINTS = int(os.environ.get("POWER_LOSS_POINTS", 18))
SECTORS = MIB // SECTOR
QUEUE_DEPTH = 12


def sectors_of(data):
    return [data[start : start + SECTOR] for start in range(0, len(data), SECTOR)]


class Host:
    """Keeps every version of each sector, and which were acknowledged and which made safe."""

    def __init__(self, client, contents, choose):
        self.client, self.choose = client, choose
        self.versions = [[sector] for sector in sectors_of(contents)]
        self.acknowledged, self.safe = [0] * SECTORS, [0] * SECTORS
        self.changing = set()  # changes never overlap in flight, so versions have an order
        self.answers, self.failures = 0, 0

    def on_success(self, action):
        def answer(error):
            self.answers += 1
            self.failures += bool(error.value)
            if not error.value:
                action()
            return 1

        return answer

    def flush(self):
        promised = list(self.acknowledged)

        def flushed():
            self.safe = list(map(max, self.safe, promised))

        self.client.aio_flush(self.on_success(flushed))

    def change(self, lbas, trim):
        fua = self.choose.random() < 0.1
        data = (bytes if trim else self.choose.randbytes)(len(lbas) * SECTOR)
        for lba, sector in zip(lbas, sectors_of(data), strict=True):
            self.versions[lba].append(sector)
        self.changing.update(lbas)

        def changed():
            self.changing.difference_update(lbas)
            for lba in lbas:
                self.acknowledged[lba] = len(self.versions[lba]) - 1
                self.safe[lba] = self.acknowledged[lba] if fua else self.safe[lba]

        send, what = (self.client.aio_trim, len(data)) if trim else (self.client.aio_pwrite, data)
        send(what, lbas[0] * SECTOR, self.on_success(changed), fua * nbd.CMD_FLAG_FUA)

    def send(self):
        first, kind = self.choose.randrange(SECTORS), self.choose.random()
        lbas = range(first, min(SECTORS, first + self.choose.choice([1, 3, 8, 8, 21, 64])))
        if kind < 0.03:
            self.flush()
        elif kind < 0.2 or self.changing.intersection(lbas):
            buffer = nbd.Buffer(len(lbas) * SECTOR)
            self.client.aio_pread(buffer, first * SECTOR, self.on_success(lambda: None))
        else:
            self.change(lbas, trim=kind < 0.25)

    def run(self, answers):
        while self.answers < answers:
            while self.client.aio_in_flight() < QUEUE_DEPTH:
                self.send()
            assert self.client.poll(300_000) and not self.failures

    def check(self, contents):
        """Returns how many sectors were safe, and how many acknowledged ones were lost."""
        lost = 0
        for lba, sector in enumerate(sectors_of(contents)):
            assert sector in self.versions[lba], f"sector {lba} holds what was never written to it"
            assert sector in self.versions[lba][self.safe[lba] :], f"safe sector {lba} was lost"
            lost += sector not in self.versions[lba][self.acknowledged[lba] :]
        return sum(map(bool, self.safe)), lost


def test_what_was_flushed_survives_kill_9(platter, tmp_path):
    image = make_image(tmp_path, SECTORS * SECTOR)
    counts = []
    for point in range(POINTS):
        choose = random.Random(point)
        organization = f"cache.organization={ORGANIZATIONS[point % 3]}"
        cache = SMALL_CACHE if point % 2 else ()
        with Server(platter, image, *cache, "-s", organization) as server:
            host = Host(server.connect(), image.read_bytes(), choose)
            host.run(answers=choose.randint(1, 400))
        counts.append(host.check(image.read_bytes()))
    safe, lost = map(sum, zip(*counts, strict=True))
    print(f"{POINTS} points: {safe} safe sectors kept, {lost} unflushed ones lost")
    assert safe and lost  # or the kills did not catch the cache with anything at stake

"""NetLogo's random numbers: MT19937, drawn exactly as Fur's `ask patches` draws them."""

import numpy as np
from numpy.typing import NDArray

from fur_mesa.support.compiled import compiled

WORDS = 624
Words = NDArray[np.uint32]


class Generator:
    """The generator of a world of `patches` patches."""

    def __init__(self, patches: int, words: Words, position: int) -> None:
        self._patches = patches
        self._words = words
        self._position = position
        self._owed = 0

    @classmethod
    def seeded(cls, patches: int, seed: int) -> "Generator":
        """The generator after NetLogo's `random-seed`."""
        return cls(patches, _initial_words(seed % 2**32), WORDS)

    @classmethod
    def restored(cls, patches: int, state: list[int]) -> "Generator":
        """The generator whose `state()` this is."""
        return cls(patches, np.array(state[1:], np.int32).view(np.uint32), state[0])

    def shuffle(self, times: int) -> None:
        """Account for asking all patches `times` times, when their order does not matter.

        These draws cost more than a fast tick, so they wait until the generator is next needed.
        """
        self._owed += times

    def catch_up(self) -> None:
        """Make the draws that `shuffle` put off."""
        while self._owed:
            times = min(self._owed, 1 + 2**26 // self._patches)  # in pieces, so Ctrl-C gets through
            self._position = _skip_shuffles(self._words, self._position, self._patches, times)
            self._owed -= times

    def scatter(self, percent: float) -> NDArray[np.bool_]:
        """Visit the patches in random order, making each white with the given chance."""
        self.catch_up()
        order = np.arange(self._patches, dtype=np.int32)
        white = np.empty(self._patches, np.bool_)
        self._position = _scatter(self._words, self._position, float(percent), order, white)
        return white

    def state(self) -> list[int]:
        """The position, then the 624 words with signs, as NetLogo's files hold them."""
        self.catch_up()
        return [self._position, *self._words.view(np.int32).tolist()]


@compiled
def _initial_words(seed: int) -> Words:
    words = np.empty(WORDS, np.uint32)
    for i in range(WORDS):
        words[i] = seed
        seed = (1812433253 * (seed ^ (seed >> 30)) + i + 1) & 0xFFFFFFFF
    return words


@compiled
def _mix(word: int, following: int, distant: int) -> int:
    joined = (word & 0x80000000) | (following & 0x7FFFFFFF)
    return distant ^ (joined >> 1) ^ (0x9908B0DF * (following & 1))


@compiled
def _twist(words: Words) -> None:
    for i in range(227):  # three pieces and no modulo, so that the loops vectorise
        words[i] = _mix(words[i], words[i + 1], words[i + 397])
    for i in range(396):
        words[i + 227] = _mix(words[i + 227], words[i + 228], words[i])
    words[623] = _mix(words[623], words[0], words[396])


@compiled
def _temper(word: int) -> int:
    word ^= word >> 11
    word ^= (word << 7) & 0x9D2C5680
    word ^= (word << 15) & 0xEFC60000
    return word ^ (word >> 18)


@compiled
def _is_fair(bits: int, n: int) -> bool:
    """Whether NetLogo's `next_int(n)` keeps these 31 bits, or draws again."""
    return bits + n <= 2**31 or bits - bits % n + n <= 2**31


@compiled
def _skip_shuffles(words: Words, position: int, patches: int, times: int) -> int:
    for _ in range(times):
        left = patches
        while left > 1:  # the last pick draws nothing
            if position == WORDS:
                _twist(words)
                position = 0
            block = words[position : position + left - 1]
            position += len(block)
            largest = np.uint32(0)
            for i in range(len(block)):
                largest = max(largest, np.uint32(_temper(block[i])))
            if (largest >> 1) + left <= 2**31:
                left -= len(block)
            else:
                for word in block:
                    left -= _is_fair(_temper(word) >> 1, left)
    return position


@compiled
def _scatter(
    words: Words, position: int, percent: float, order: NDArray[np.int32], white: NDArray[np.bool_]
) -> int:
    cursor = np.array([position])  # an array, as Numba's closures can't rebind a name

    def next_word() -> int:
        if cursor[0] == WORDS:
            _twist(words)
            cursor[0] = 0
        cursor[0] += 1
        return _temper(words[cursor[0] - 1])

    def pick(i: int) -> int:
        n, chosen = len(order) - i, i
        if n > 1:
            bits = next_word() >> 1
            while not _is_fair(bits, n):
                bits = next_word() >> 1
            chosen += (n * bits) >> 31 if n & (n - 1) == 0 else bits % n
        patch = order[chosen]
        order[chosen] = order[i]
        return patch

    upcoming = pick(0)
    for i in range(len(order)):
        patch = upcoming
        if i + 1 < len(order):
            upcoming = pick(i + 1)  # NetLogo picks one ahead of the patch that acts
        high = next_word() >> 6
        low = next_word() >> 5
        white[patch] = 100 * ((high * 2**27 + low) / 2**53) < percent
    return cursor[0]

"""Runs the chains of the native engine: warm-up, then the kept draws."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from lifemart.arrays import FloatArray
from lifemart.progress import Progress, note
from lifemart.settings import Settings
from lifemart.usmdb.model import Observations, Posterior, chain_seeds
from lifemart.usmdb.native.chain import Chain

WARMUP, DRAWS = 300, 1000

_SEARCH_SWEEPS, _SEARCH_WINDOW = 30, 3
#: Shares of the rest of the warm-up after which the stand-in and the proposals are refitted.
_REFITS = (0.06, 0.18, 0.42, 0.94)
# Draws are gathered in batches, because writing one at a time across the store thrashes the cache.
_BATCH = 32
_SECONDS_TO_LOAD = 8


def sample(data: Observations, pool: str, settings: Settings) -> Posterior:
    warmup, draws = settings.warmup or WARMUP, settings.draws or DRAWS
    seeds = chain_seeds(settings.seed, pool, settings.chains)
    area_years, sexes, ages = data.deaths.shape
    log_rates = np.empty((area_years, ages, sexes, len(seeds), draws), np.float32)
    abandoned = threading.Event()
    _compile(data)

    def run(c: int) -> dict[str, FloatArray]:
        chain = Chain(data, np.random.Generator(np.random.SFC64(seeds[c])))
        kept: list[dict[str, FloatArray]] = []
        for _ in _sweeps(chain, warmup, log_rates[..., c, :], kept):
            if abandoned.is_set():
                return {}
            progress.advance()
        return {name: np.stack([draw[name] for draw in kept], axis=-1) for name in kept[0]}

    with (
        Progress(f"usmdb {pool}, sampling", len(seeds) * (warmup + draws)) as progress,
        ThreadPoolExecutor(settings.cores) as threads,
    ):
        try:
            chains = list(threads.map(run, range(len(seeds))))
        finally:
            # After Ctrl-C or a failure, the other chains stop at their next sweep.
            abandoned.set()
    hyperparameters = {name: np.stack([c[name] for c in chains], axis=-2) for name in chains[0]}
    return Posterior(log_rates, hyperparameters, "numba", warmup)


def _compile(data: Observations) -> None:
    """One throwaway sweep loads or compiles the kernels, which would skew the time remaining."""
    notice = threading.Timer(
        _SECONDS_TO_LOAD, note, ["Compiling the sampler. Later builds reuse it."]
    )
    notice.start()
    try:
        Chain(data, np.random.default_rng(0)).sweep()
    finally:
        notice.cancel()


def _sweeps(
    chain: Chain, warmup: int, log_rates: FloatArray, kept: list[dict[str, FloatArray]]
) -> Iterator[None]:
    """Yields after every sweep, while it fills `log_rates` and `kept`."""
    yield from _warm_up(chain, warmup)
    batch = np.empty((_BATCH, *chain.log_rates.shape), np.float32)
    for first in range(0, log_rates.shape[-1], _BATCH):
        store = log_rates[..., first : first + _BATCH]
        for draw in range(store.shape[-1]):
            chain.sweep()
            batch[draw] = chain.log_rates
            kept.append(chain.hyperparameters())
            yield
        for x in range(store.shape[1]):
            store[:, x] = batch[: store.shape[-1], x].T


def _warm_up(chain: Chain, sweeps: int) -> Iterator[None]:
    search = min(_SEARCH_SWEEPS, sweeps // 2)
    for done in range(1, search + 1):
        chain.sweep()
        if done % _SEARCH_WINDOW == 0:
            chain.refit_stand_in()
        if done in (search // 2, search):
            chain.refit_proposals()
        yield
    chain.phase = "learning"
    refits = {round(share * (sweeps - search)) for share in _REFITS}
    for done in range(1, sweeps - search + 1):
        chain.sweep()
        if done in refits:
            chain.refit_stand_in()
            chain.refit_proposals()
        yield
    chain.phase = "sampling"

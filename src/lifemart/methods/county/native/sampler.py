"""Runs the chains of the native engine: warm-up, then the kept draws."""

import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from lifemart.inference.draws import chain_seeds
from lifemart.methods.county.model import Observations, Posterior
from lifemart.methods.county.native.chain import Chain
from lifemart.methods.county.native.coefficients import Coefficients
from lifemart.methods.county.native.persistent_chain import PersistentChain
from lifemart.methods.county.native.spatial.chain import SpatialChain
from lifemart.methods.county.native.store import Store
from lifemart.methods.county.native.warm_up import warm_up
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray
from lifemart.support.progress import Advance, note

#: Sweeps of each chain. The chains pool what they learn, so with fewer than four each needs more.
WARMUP = {"usmdb": 60, "persistent": 100, "spatial": 100}
#: With no number of draws in the settings, each chain may go on to each of these in turn.
DRAWS = (400, 450, 500, 600, 750, 1000, 1500, 2500)

_CHAINS = {"usmdb": Chain, "persistent": PersistentChain, "spatial": SpatialChain}
_BATCH = 50
_SECONDS_TO_LOAD = 8


def sample(
    method: str, data: Observations, pool: str, settings: Settings, advance: Advance
) -> Generator[Posterior, None, None]:
    """Yields ever more draws, for as long as they are asked for. Each outdates the one before."""
    warmup = settings.warmup or WARMUP[method] * 4 // min(settings.chains, 4)
    lengths = (settings.draws,) if settings.draws else DRAWS
    seeds = chain_seeds(settings.seed, pool, settings.chains)
    load_kernels(method, data)
    chains = [_CHAINS[method](data, np.random.Generator(np.random.SFC64(seed))) for seed in seeds]
    kept: list[list[list[FloatArray]]] = [[] for _ in chains]
    betas = [Coefficients(data, len(chains)) for _ in chains]
    share = 1 / len(chains) / (warmup + lengths[0])

    def sweeps(c: int) -> Iterator[None]:
        chain, is_first = chains[c], not kept[c]
        betas[c].make_room(length)
        while batch := min(_BATCH, length - len(kept[c])):
            for _ in store.collect(c, chain.likelihood, batch):
                chain.sweep()
                betas[c].observe(chain, len(kept[c]))
                kept[c].append(chain.position())
                advance(share * is_first)
                yield

    def adapt(count: int, c: int) -> Iterator[None]:
        for _ in range(count):
            chains[c].sweep()
            advance(share)
            yield

    for count in warm_up(chains, warmup):
        _run(partial(adapt, count), len(chains), settings.cores)
    with Store(data, len(chains), Path(settings.out)) as store:
        for length in lengths:
            _run(sweeps, len(chains), settings.cores)
            stacked = chains[0].hyperparameters(
                [np.array([[d[i] for d in c] for c in kept]) for i in range(len(kept[0][0]))]
            )
            yield Posterior(
                store.log_rates,
                lambda year: np.stack([beta.of_year(year) for beta in betas], axis=-2),
                {name: np.moveaxis(values, (0, 1), (-2, -1)) for name, values in stacked.items()},
                {"backend": "numba", "warmup": warmup},
                is_last=length == lengths[-1],
            )


def load_kernels(method: str, data: Observations) -> None:
    """One throwaway sweep loads or compiles the kernels, before any threads compete to."""
    notice = threading.Timer(
        _SECONDS_TO_LOAD, note, ["Compiling the sampler. Later builds reuse it."]
    )
    notice.start()
    try:
        chain = _CHAINS[method](data, np.random.default_rng(0))
        chain.sweep()
        chain.coefficients()
    finally:
        notice.cancel()


def _run(sweeps: Callable[[int], Iterator[None]], chains: int, cores: int) -> None:
    abandoned = threading.Event()

    def run(c: int) -> None:
        for _ in sweeps(c):
            if abandoned.is_set():
                return

    with ThreadPoolExecutor(cores) as threads:
        try:
            list(threads.map(run, range(chains)))
        finally:
            # After Ctrl-C or a failure, the other chains stop at their next sweep.
            abandoned.set()

"""The Stan engine: the data and starting values of stan/county.stan, and its draws."""

from typing import Any

import numpy as np

from lifemart import stan_runner
from lifemart.arrays import FloatArray
from lifemart.settings import Settings
from lifemart.usmdb.model import AXES, Observations, Posterior, chain_seeds

WARMUP, DRAWS = 500, 1000

# Typical scales. They shape the sampler's coordinates and its start, never the posterior.
_TYPICAL_SIGMA_U = 0.1
_TYPICAL_SIGMA_BETA = 0.3
_TYPICAL_SIGMA_MU = 0.2


def sample(data: Observations, pool: str, settings: Settings) -> Posterior:
    seeds = chain_seeds(settings.seed, pool, settings.chains)
    names = [name for name in AXES if name != "rho" or data.sexes == 2]
    warmup = settings.warmup or WARMUP
    run = stan_runner.sample(
        settings.project / "stan" / "county.stan",
        stan_runner.Job(
            label=f"usmdb {pool}, sampling",
            data=stan_data(data),
            starts=[_start(data, np.random.default_rng(seed)) for seed in seeds],
            variables=["log_rate", *names],
            seed=int(seeds[0].generate_state(1)[0] >> 1),
            warmup=warmup,
            draws=settings.draws or DRAWS,
        ),
        settings,
    )
    draws = run.draws
    area_years, sexes, ages = data.deaths.shape
    kept = draws["log_rate"].shape[-2:]
    log_rates = draws.pop("log_rate").reshape(sexes, ages, area_years, *kept)
    draws["mu"] = draws["mu"].transpose(2, 0, 1, 3, 4)
    draws["sigma_beta"] = draws["sigma_beta"].reshape(-1, data.years, *kept).swapaxes(0, 1)
    if "rho" in draws:
        draws["rho"] = draws["rho"].reshape(ages, data.years, *kept).swapaxes(0, 1)
    return Posterior(
        np.ascontiguousarray(log_rates.swapaxes(0, 2), np.float32),
        draws,
        run.backend,
        warmup,
        divergences=run.divergences,
        treedepth_hits=run.treedepth_hits,
        min_bfmi=run.min_bfmi,
    )


def stan_data(data: Observations) -> dict[str, Any]:
    """The program's data block. In each flat vector, the area-year varies fastest."""
    area_years, sexes, ages = data.deaths.shape
    guess = data.rough_log_rates()
    weight = data.population * np.exp(guess)
    beta_guess, beta_weight = _rough_coefficients(data, guess, weight)

    def flat(values: FloatArray) -> FloatArray:
        return values.transpose(1, 2, 0).reshape(sexes, -1)

    return {
        "N": area_years,
        "T": data.years,
        "S": sexes,
        "X": ages,
        "K": len(data.components),
        "year": data.year + 1,
        "Y": data.components,
        "deaths": flat(data.deaths),
        "population": flat(data.population),
        "mu_start": data.mu_start,
        "rate_guess": flat(guess + (data.deaths - weight) / np.maximum(weight, 1)),
        "rate_weight": flat(weight),
        "beta_guess": flat(beta_guess),
        "beta_weight": flat(beta_weight),
    }


def _rough_coefficients(
    data: Observations, log_rates: FloatArray, weight: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Each curve's weighted least-squares coefficients, and the precision that its data add."""
    basis = data.components
    weight = weight / (1 + _TYPICAL_SIGMA_U**2 * weight)
    covariance = np.linalg.inv((weight[..., None, :] * basis) @ basis.T + np.eye(len(basis)))
    residuals = (weight * (log_rates - data.mu_start @ basis)) @ basis.T
    guess = data.mu_start + (covariance @ residuals[..., None])[..., 0]
    return guess, np.maximum(1 / np.diagonal(covariance, axis1=-2, axis2=-1) - 1, 0)


def _start(data: Observations, rng: np.random.Generator) -> dict[str, FloatArray]:
    area_years, sexes, ages = data.deaths.shape
    count = len(data.components)

    def around(scale: float, size: int) -> FloatArray:
        return scale * rng.lognormal(0, 0.3, size)

    return {
        "mu": np.repeat(data.mu_start[..., None], data.years, axis=-1),
        "sigma_mu": around(_TYPICAL_SIGMA_MU, count),
        "sigma_beta": around(_TYPICAL_SIGMA_BETA, count * data.years),
        "sigma_u": around(_TYPICAL_SIGMA_U, ages),
        "rho": rng.uniform(-0.3, 0.3, (sexes - 1) * ages * data.years),
        "z_beta": rng.normal(0, 0.5, (sexes, count * area_years)),
        "z_u": rng.normal(0, 0.5, (sexes, ages * area_years)),
    }

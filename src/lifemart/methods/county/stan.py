"""The Stan engine: the data and starting values of the county programs, and their draws."""

from collections.abc import Generator
from typing import Any

import numpy as np
from scipy.special import gammaln

from lifemart.inference import stan_runner
from lifemart.inference.draws import chain_seeds
from lifemart.methods.county.model import AXES, Observations, Posterior
from lifemart.settings import Settings
from lifemart.support.arrays import FloatArray
from lifemart.support.progress import Advance

WARMUP, DRAWS = 500, 1000

# Typical scales. They shape the sampler's coordinates and its start, never the posterior.
_TYPICAL_SIGMA_U = 0.1
_TYPICAL_SIGMA_BETA = 0.3
_TYPICAL_SIGMA_MU = 0.2
_TYPICAL_SHOCK = 0.05


def sample(
    method: str, data: Observations, pool: str, settings: Settings, advance: Advance
) -> Generator[Posterior, None, None]:
    """Yields once."""
    seeds = chain_seeds(settings.seed, pool, settings.chains)
    starts = [_start(method, data, np.random.default_rng(seed)) for seed in seeds]
    names = [name for name in AXES if np.size(starts[0].get(name, ()))]
    names += ["covariate_effect"] * ("sigma_covariate" in names)
    job = stan_runner.Job(
        data=stan_data(data),
        starts=starts,
        variables=["log_rate", "beta", *names],
        seed=int(seeds[0].generate_state(1)[0] >> 1),
        warmup=settings.warmup or WARMUP,
        draws=settings.draws or DRAWS,
    )
    run = stan_runner.sample(settings.project / "stan" / f"{method}.stan", job, settings, advance)
    draws = run.draws
    area_years, sexes, ages = data.deaths.shape
    kept = draws["log_rate"].shape[-2:]
    log_rates = draws.pop("log_rate").reshape(sexes, ages, area_years, *kept).swapaxes(0, 2)
    beta = draws.pop("beta").reshape(sexes, -1, area_years, *kept).transpose(2, 0, 1, 3, 4)
    draws["mu"] = draws["mu"].transpose(2, 0, 1, 3, 4)
    lengths = {"component": len(data.components), "age": ages}
    for name in draws.keys() - {"mu"}:
        if len(AXES[name]) == 2:
            draws[name] = draws[name].reshape(lengths[AXES[name][1]], -1, *kept).swapaxes(0, 1)
        elif not AXES[name]:
            draws[name] = draws[name].reshape(kept)
    yield Posterior(
        lambda year: np.ascontiguousarray(log_rates[data.year == year], np.float32),
        lambda year: beta[data.year == year],
        draws,
        run.diagnostics | {"warmup": job.warmup},
    )


def stan_data(data: Observations) -> dict[str, Any]:
    """The program's data block. In each flat vector, the area-year varies fastest."""
    area_years, sexes, ages = data.deaths.shape
    guess = data.rough_log_rates()
    weight = data.exposure * np.exp(guess)
    # A suppressed count says little, unless the guess has come up against a bound.
    counts = data.suppressed
    extra, uncertainty = counts.moments(weight)
    slope, weight = data.deaths + extra - weight, np.maximum(weight - uncertainty, 0)
    beta_guess, beta_weight = _rough_coefficients(data, guess, weight)

    def flat(values: FloatArray) -> FloatArray:
        return values.transpose(1, 2, 0).reshape(sexes, -1)

    area_year, sex, age = counts.cell
    least, hidden = counts.least[:, None], counts.hidden[:, None]
    exposure = np.maximum(counts.share * data.exposure[area_year, sex, age], 1e-30)[:, None]
    more = np.arange(hidden.max(initial=0) + 1)
    log_chances = np.where(more <= hidden, gammaln(least + 1) - gammaln(least + more + 1), -1e6)
    return {
        "N": area_years,
        "A": data.areas,
        "area": data.area + 1,
        "H": len(counts),
        "J": len(more),
        "hidden_sex": sex + 1,
        "hidden_cell": age * area_years + area_year + 1,
        "log_chances": (log_chances + more * np.log(exposure)).ravel(),
        "T": data.years,
        "S": sexes,
        "X": ages,
        "K": len(data.components),
        "year": data.year + 1,
        "Y": data.components,
        "deaths": flat(data.deaths),
        "population": flat(data.exposure),
        "mu_start": data.mu_start,
        "rate_guess": flat(guess + slope / np.maximum(weight, 1)),
        "rate_weight": flat(weight),
        "beta_guess": flat(beta_guess),
        "beta_weight": flat(beta_weight),
    } | _surroundings(data)


def _surroundings(data: Observations) -> dict[str, Any]:
    if not (around := data.surroundings):
        return {}
    return {
        "has_neighbors": int(around.has_neighbors),
        "eigenvalues": around.eigenvalues,
        "eigenvectors": around.eigenvectors,
        "C": len(around.names),
        "covariates": around.covariates[data.year, data.area].T.ravel(),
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


def _start(method: str, data: Observations, rng: np.random.Generator) -> dict[str, FloatArray]:
    area_years, sexes, ages = data.deaths.shape
    count = len(data.components)

    def around(scale: float, size: int) -> FloatArray:
        return scale * rng.lognormal(0, 0.3, size)

    start = {
        "mu": np.repeat(data.mu_start[..., None], data.years, axis=-1),
        "sigma_mu": around(_TYPICAL_SIGMA_MU, count),
        "sigma_beta": around(_TYPICAL_SIGMA_BETA, count * data.years),
        "sigma_u": around(_TYPICAL_SIGMA_U, ages),
        "rho": rng.uniform(-0.3, 0.3, (sexes - 1) * ages * data.years),
        "z_beta": rng.normal(0, 0.5, (sexes, count * area_years)),
        "z_u": rng.normal(0, 0.5, (sexes, ages * area_years)),
    }
    if method == "usmdb":
        return start
    start |= {
        "sigma_beta": around(_TYPICAL_SHOCK, count * data.years),
        "sigma_area": around(_TYPICAL_SIGMA_BETA, count),
        "sigma_drift": around(_TYPICAL_SHOCK, count),
        "rho_area": rng.uniform(0.3, 0.8, (sexes - 1) * count),
        "z_area": rng.normal(0, 0.5, (sexes, data.years, count * data.areas)),
    }
    if not data.surroundings:
        return start
    covariates, linked = len(data.surroundings.names), data.surroundings.has_neighbors
    start |= {"rho_drift": start.pop("rho_area"), "z_area": start["z_area"].swapaxes(1, 2)}
    return start | {
        "sigma_level": around(_TYPICAL_SIGMA_BETA, count),
        "lambda_level": rng.uniform(0.3, 0.8, int(linked)),
        "z_level": rng.normal(0, 0.5, (data.areas, count)),
        "sigma_shock": around(_TYPICAL_SHOCK, count * data.years),
        "lambda_shock": rng.uniform(0.3, 0.8, linked * data.years),
        "z_shock": rng.normal(0, 0.5, (data.years, data.areas, count)),
        "sigma_covariate": around(_TYPICAL_SIGMA_BETA, covariates),
        "z_covariate": rng.normal(0, 0.5, covariates * count),
    }

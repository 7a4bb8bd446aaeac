"""The county programs against the model written out again, centred, with SciPy's densities."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats
from simulated_pools import awkward_pool, on_a_map, simulated_pool, suppressed_pool

from lifemart.inference.stan_runner import stanli_model
from lifemart.methods.county.model import Observations
from lifemart.methods.county.stan import stan_data
from lifemart.methods.county.surroundings import Surroundings
from lifemart.support.project import packaged_project

POOLS = {
    "awkward": on_a_map(
        awkward_pool(sizes=(2000, 30_000, 200_000, 9000), years=5), covariates=2, yearly=True
    ),
    "one sex, one year": on_a_map(simulated_pool(years=1, sexes=("b",))),
    "one area, one component": simulated_pool(sizes=(50_000,), years=2, components=1),
    "suppressed": suppressed_pool(sizes=(2000, 30_000), years=3),
}


def shapes_of_rates(d):
    n, t, s, x, k = (d[size] for size in "NTSXK")
    return {
        "mu": (s, k, t),
        "sigma_mu": (k,),
        "sigma_beta": (k * t,),
        "sigma_u": (x,),
        "rho": ((s - 1) * x * t,),
        "z_beta": (s, k * n),
        "z_u": (s, x * n),
    }


def unpack(q, d):
    shapes, (t, s, k) = shapes_of_rates(d), (d[size] for size in "TSK")
    if d["method"] != "usmdb":
        shapes |= {"sigma_area": (k,), "sigma_drift": (k,)}
    if d["method"] == "persistent":
        shapes |= {"rho_area": ((s - 1) * k,), "z_area": (s, t, k * d["A"])}
    if d["method"] == "spatial":
        a, c, linked = d["A"], d["C"], d["has_neighbors"]
        shapes |= {"rho_drift": ((s - 1) * k,), "z_area": (s, k * a, t)}
        shapes |= {"sigma_level": (k,), "lambda_level": (linked,), "z_level": (a, k)}
        shapes |= {"sigma_shock": (k * t,), "lambda_shock": (linked * t,), "z_shock": (t, a, k)}
        shapes |= {"sigma_covariate": (c,), "z_covariate": (k * c,)}
    return free_parameters(q, d, shapes)


def free_parameters(q, d, shapes):
    """Parameters from a free vector in this file's own order, and the log Jacobian."""
    pieces = np.split(q, np.cumsum([np.prod(shape) for shape in shapes.values()])[:-1])
    p = {name: piece.reshape(shapes[name]) for name, piece in zip(shapes, pieces, strict=True)}
    p["mu"] = p["mu"] + d["mu_start"][..., None]
    jacobian = 0.0
    for name in p:
        if name.startswith("sigma"):
            p[name] = np.exp(p[name] - 1.5)
            jacobian += np.log(p[name]).sum()
        elif name.startswith("rho"):
            p[name] = np.tanh(p[name] / 2)
            jacobian += np.log1p(-(p[name] ** 2)).sum()
        elif name.startswith("lambda"):
            p[name] = special.expit(p[name])
            jacobian += np.log(p[name] * (1 - p[name])).sum()
    return p, jacobian


def area_effects(p, d):
    """The effects of each area-year as (sex, component, area-year), and their log prior."""
    total = stats.halfcauchy.logpdf(p["sigma_beta"], scale=0.01).sum()
    first = int(d["method"] == "spatial")
    total += stats.halfnorm.logpdf(
        p["sigma_area"], scale=[0.01, 0.25][d["S"] - 1] if first else 1
    ).sum()
    total += stats.halfnorm.logpdf(p["sigma_drift"], scale=0.04 if first else 0.1).sum()
    total += stats.norm.logpdf(p["z_area"]).sum()
    rho, z = (p["rho_drift"], p["z_area"].mT) if first else (p["rho_area"], p["z_area"])
    total += stats.beta.logpdf((1 + rho) / 2, 4, 1).sum()
    steps, rho = z.reshape(d["S"], d["T"], d["K"], d["A"]).copy(), rho[:, None]
    if d["S"] == 2:
        steps[1, first:] = rho * steps[0, first:] + np.sqrt(1 - rho**2) * steps[1, first:]
    steps[:, 0] *= p["sigma_area"][:, None]
    steps[:, 1:] *= p["sigma_drift"][:, None]
    return steps.cumsum(axis=1).swapaxes(1, 2)[:, :, d["year"] - 1, d["area"] - 1], total


def leroux_field(z, sigma, strength, d):
    """The field that z stands for, as (component, area), and its log prior in terms of z."""
    strength = strength.sum()
    sds = (1 - strength + strength * d["eigenvalues"]) ** -0.5
    field = (d["eigenvectors"] @ (sds[:, None] * z) * sigma).T
    covariance = np.linalg.inv((1 - strength) * np.eye(d["A"]) + strength * d["around"].structure)
    prior = sum(
        stats.multivariate_normal.logpdf(own, cov=scale**2 * covariance) + np.log(scale * sds).sum()
        for own, scale in zip(field, sigma, strict=True)
    )
    return field, prior


def shared_effects(p, d):
    """What both sexes share, as (sex, component, area-year), and its log prior."""
    level, total = leroux_field(p["z_level"], p["sigma_level"], p["lambda_level"], d)
    fields, sigmas = [], p["sigma_shock"].reshape(d["K"], -1).T
    for t, strength in enumerate(p["lambda_shock"].reshape(d["T"], d["has_neighbors"])):
        shock, prior = leroux_field(p["z_shock"][t], sigmas[t], strength, d)
        fields.append(level + shock)
        total += prior
    for name, scale in {"level": 0.5, "shock": 0.02, "covariate": 0.05}.items():
        total += stats.halfcauchy.logpdf(p[f"sigma_{name}"], scale=scale).sum()
    total += stats.beta.logpdf([*p["lambda_level"], *p["lambda_shock"]], 2, 1).sum()
    fields = np.array(fields)
    if d["C"]:
        effects = p["sigma_covariate"] * p["z_covariate"].reshape(d["K"], -1)
        fields += effects @ d["around"].covariates.mT
        total += stats.norm.logpdf(p["z_covariate"]).sum()
    loadings = [0.93, 1.07] if d["S"] == 2 else [1]
    return np.multiply.outer(loadings, fields[d["year"] - 1, :, d["area"] - 1].T), total


def from_standard(z, mean, sd, guess, weight):
    """The value that z stands for, and the log Jacobian."""
    z, guess, weight = (v.reshape(mean.shape) for v in (z, guess, weight))
    precision = sd**-2 + weight
    value = (mean / sd**2 + guess * weight) / precision + z / np.sqrt(precision)
    return value, -np.log(precision).sum() / 2


#: What lies between mu and beta, and the prior sd of sigma_u.
METHODS = {
    "usmdb": ([], 0.25),
    "persistent": ([area_effects], 0.1),
    "spatial": ([area_effects, shared_effects], 0.04),
}


def log_density(q, d):
    p, total = unpack(q, d)
    mu, year, sigma_u = p["mu"], d["year"] - 1, p["sigma_u"][:, None]
    total += stats.lognorm.logpdf(p["sigma_mu"], 0.5, scale=np.exp(-1.5)).sum()
    means, (layers, sigma_u_sd) = mu[..., year], METHODS[d["method"]]
    for effects, prior in (layer(p, d) for layer in layers):
        means, total = means + effects, total + prior
    if not layers:
        total += stats.halfnorm.logpdf(p["sigma_beta"]).sum()
    total += stats.halfnorm.logpdf(sigma_u, scale=sigma_u_sd).sum()
    total += stats.norm.logpdf(mu[..., :2], d["mu_start"][..., None], 10).sum()
    total += stats.norm.logpdf(np.diff(mu, 2), 0, p["sigma_mu"][:, None]).sum()
    return total + of_rates(p, d, means, sigma_u)


def of_rates(p, d, means, sigma_u):
    """The log density of beta, the errors and the deaths."""
    total, year = 0.0, d["year"] - 1
    sigma_beta = p["sigma_beta"].reshape(d["K"], -1)[:, year]
    errors, shift, sd = [], 0, sigma_u
    for s in range(d["S"]):
        guide = d["beta_guess"][s], d["beta_weight"][s]
        beta, jacobian = from_standard(p["z_beta"][s], means[s], sigma_beta, *guide)
        total += jacobian + stats.norm.logpdf(beta, means[s], sigma_beta).sum()
        curve = d["Y"].T @ beta
        if s == 1:
            rho = p["rho"].reshape(d["X"], -1)[:, year]
            shift, sd = rho * errors[0], sigma_u * np.sqrt(1 - rho**2)
        guide = d["rate_guess"][s], d["rate_weight"][s]
        log_rate, jacobian = from_standard(p["z_u"][s], curve + shift, sd, *guide)
        errors.append(log_rate - curve)
        expected = d["population"][s] * np.exp(log_rate.ravel())
        total += jacobian + (special.xlogy(d["deaths"][s], expected) - expected).sum()
        hidden = d["hidden"]
        own = hidden.cell[1] == s
        area_year, _, age = hidden.cell[:, own]
        counts = stats.poisson(hidden.share[own] * expected.reshape(d["X"], -1)[age, area_year])
        total += np.sum(
            np.logaddexp.reduce(counts.logpmf(np.arange(1, 10)[:, None])) - counts.logpmf(1)
        )

    if d["S"] == 1:
        return total + stats.norm.logpdf(errors[0], 0, sigma_u).sum()
    covariance = sigma_u[..., None, None] ** 2 * np.where(np.eye(2), 1, rho[..., None, None])
    u = np.stack(errors, axis=-1)
    square = (u * np.linalg.solve(covariance, u[..., None])[..., 0]).sum()
    return total - (square + np.linalg.slogdet(covariance)[1].sum()) / 2


@pytest.mark.parametrize("name", POOLS)
@pytest.mark.parametrize("method", METHODS)
def test_log_density_and_gradient_match_numpy(method, name):
    data = Observations.from_cells(POOLS[name].cells, POOLS[name].components)
    if method == "spatial":
        data = replace(data, surroundings=Surroundings.from_cells(POOLS[name].cells))
    d = stan_data(data)
    model = stanli_model(packaged_project() / "stan" / f"{method}.stan", d)
    d |= {"method": method, "hidden": data.suppressed, "around": data.surroundings}
    assert_same_density(model, d, unpack, log_density)


def assert_same_density(model, d, unpack, log_density):
    rng = np.random.default_rng(1)

    def free(q):
        return model.unconstrain(unpack(q, d)[0])

    points = rng.normal(0, 0.6, (4, model.n_unconstrained))
    gaps = [model.log_prob_grad(free(q))[0] - log_density(q, d) for q in points]
    assert np.ptp(gaps) < 1e-6, "the two differ by more than a constant"

    q = points[0]
    gradient = model.log_prob_grad(free(q))[1]
    for direction in 1e-5 * rng.standard_normal((6, len(q))):
        expected = log_density(q + direction, d) - log_density(q - direction, d)
        change = gradient @ (free(q + direction) - free(q - direction))
        assert change == pytest.approx(expected, rel=1e-5, abs=1e-9)

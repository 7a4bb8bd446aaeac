// The data, and the priors that are the same in every model.
sigma_mu ~ lognormal(-1.5, 0.5);
target += log_prior_z;
for (s in 1:S) {
  if (anchor > 0) {
    target += -anchor / 2 * dot_self(to_vector(mu[s] - rep_matrix(mu_start[s], T)));
  }
  // The Poisson kernel, which takes fractional deaths and empty cells as they are.
  target += dot_product(deaths[s], log_rate[s]) - dot_product(population[s], exp(log_rate[s]));
}
for (h in 1:H) {
  target += log_sum_exp(log_chances[(h - 1) * J + 1:h * J]
                        + more_deaths * log_rate[hidden_sex[h], hidden_cell[h]]);
}

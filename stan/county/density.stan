// All but the priors of sigma_beta, sigma_u, and of what lies between mu and beta.
sigma_mu ~ lognormal(-1.5, 0.5);
target += log_prior_z;
for (s in 1:S) {
  for (t in 1:min(T, 2)) {
    col(mu[s], t) ~ normal(mu_start[s], 10);
  }
  for (t in 3:T) {
    col(mu[s], t) ~ normal(2 * col(mu[s], t - 1) - col(mu[s], t - 2), sigma_mu);
  }
  // The Poisson kernel, which takes fractional deaths and empty cells as they are.
  target += dot_product(deaths[s], log_rate[s]) - dot_product(population[s], exp(log_rate[s]));
}
for (h in 1:H) {
  target += log_sum_exp(log_chances[(h - 1) * J + 1:h * J]
                        + more_deaths * log_rate[hidden_sex[h], hidden_cell[h]]);
}

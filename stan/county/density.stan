// All but the priors of sigma_beta, sigma_u, and of what lies between mu and beta.
#include county/likelihood.stan
for (s in 1:S) {
  for (t in 1:min(T, 2)) {
    col(mu[s], t) ~ normal(mu_start[s], 10);
  }
  for (t in 3:T) {
    col(mu[s], t) ~ normal(2 * col(mu[s], t - 1) - col(mu[s], t - 2), sigma_mu);
  }
}

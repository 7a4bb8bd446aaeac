// From the prior means of beta to the log rates.
array[S] vector[N * K] beta;
array[S] vector[N * X] log_rate;
real log_prior_z = 0;
{
  vector[N * K] spread = sigma_beta[beta_component_year];
  vector[N * X] error_sd = sigma_u[cell_age];
  vector[N * X] u = rep_vector(0, N * X);
  for (s in 1:S) {
    vector[N * K] e_beta = guided_normal(z_beta[s], means[s], spread, beta_guess[s], beta_weight[s]);
    beta[s] = means[s] + spread .* e_beta;
    vector[N * X] curve = to_vector(to_matrix(beta[s], N, K) * Y);
    if (s == 2) {
      // The men's errors, given the women's.
      u = u .* rho[cell_age_year];
      error_sd = error_sd .* sqrt(1 - square(rho))[cell_age_year];
    }
    vector[N * X] e_u = guided_normal(z_u[s], curve + u, error_sd, rate_guess[s], rate_weight[s]);
    u = u + error_sd .* e_u;
    log_rate[s] = curve + u;
    log_prior_z += guided_log_prior(e_beta, spread, beta_weight[s])
                   + guided_log_prior(e_u, error_sd, rate_weight[s]);
  }
}

// The county model of the US Mortality DataBase protocol. docs/county-model.md has the maths.
// Flat vectors run through area-years (or years) first, then through ages or components.
functions {
  #include functions/guided_normal.stan
}
data {
  int<lower=1> N;                               // observed area-years
  int<lower=1> T;                               // years, gaps included
  int<lower=1, upper=2> S;                      // sexes
  int<lower=1> X;                               // age groups
  int<lower=1> K;                               // components
  array[N] int<lower=1, upper=T> year;
  matrix[K, X] Y;
  array[S] vector<lower=0>[N * X] deaths;       // may be fractional
  array[S] vector<lower=0>[N * X] population;   // zero where a cell says nothing
  array[S] vector[K] mu_start;

  // Rough estimates and their precisions, which choose the coordinates: see guided_normal.
  array[S] vector[N * X] rate_guess;
  array[S] vector<lower=0>[N * X] rate_weight;
  array[S] vector[N * K] beta_guess;
  array[S] vector<lower=0>[N * K] beta_weight;
}
transformed data {
  array[N * X] int cell_age;
  array[N * X] int cell_age_year;
  array[N * K] int beta_component_year;
  for (n in 1:N) {
    for (x in 1:X) {
      cell_age[(x - 1) * N + n] = x;
      cell_age_year[(x - 1) * N + n] = (x - 1) * T + year[n];
    }
    for (k in 1:K) {
      beta_component_year[(k - 1) * N + n] = (k - 1) * T + year[n];
    }
  }
}
parameters {
  array[S] matrix[K, T] mu;
  vector<lower=0>[K] sigma_mu;
  vector<lower=0>[T * K] sigma_beta;
  vector<lower=0>[X] sigma_u;
  vector<lower=-1, upper=1>[(S - 1) * T * X] rho;   // uniform, which is LKJ(1)
  array[S] vector[N * K] z_beta;
  array[S] vector[N * X] z_u;
}
transformed parameters {
  array[S] vector[N * X] log_rate;
  real log_prior_z = 0;
  {
    vector[N * K] spread = sigma_beta[beta_component_year];
    vector[N * X] error_sd = sigma_u[cell_age];
    vector[N * X] u = rep_vector(0, N * X);
    for (s in 1:S) {
      vector[N * K] state = to_vector(mu[s]')[beta_component_year];
      vector[N * K] e_beta = guided_normal(z_beta[s], state, spread, beta_guess[s], beta_weight[s]);
      vector[N * X] curve = to_vector(to_matrix(state + spread .* e_beta, N, K) * Y);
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
}
model {
  sigma_mu ~ lognormal(-1.5, 0.5);
  sigma_beta ~ normal(0, 1);
  sigma_u ~ normal(0, 0.25);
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
}

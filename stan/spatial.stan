// The persistent model with neighbours and covariates. docs/spatial.md has the maths.
functions {
  #include functions/guided_normal.stan
}
data {
  #include county/data.stan
  int<lower=0, upper=1> has_neighbors;
  vector<lower=0>[A] eigenvalues;   // of R, in the Leroux precision (1 - lambda) I + lambda R
  matrix[A, A] eigenvectors;
  int<lower=0> C;                   // covariates
  vector[N * C] covariates;         // standardised
}
transformed data {
  #include county/indices.stan
  vector[2] loadings = 1 + (S - 1) * [-0.07, 0.07]';   // of women and men, on what they share
  // Each year of each area is an element of a matrix of A x K rows and T columns.
  matrix[T, T] running_sum = rep_matrix(0, T, T);
  array[A * K] int row_component;
  array[N * K] int beta_element;
  for (k in 1:K) {
    row_component[(k - 1) * A + 1:k * A] = rep_array(k, A);
    for (n in 1:N) {
      beta_element[(k - 1) * N + n] = ((year[n] - 1) * K + k - 1) * A + area[n];
    }
  }
  for (t in 1:T) {
    running_sum[1:t, t] = rep_vector(1, t);
  }
}
parameters {
  #include county/parameters.stan
  vector<lower=0>[K] sigma_area;
  vector<lower=0>[K] sigma_drift;
  vector<lower=-1, upper=1>[(S - 1) * K] rho_drift;
  array[S] matrix[A * K, T] z_area;
  vector<lower=0>[K] sigma_level;
  vector<lower=0, upper=1>[has_neighbors] lambda_level;
  matrix[A, K] z_level;
  vector<lower=0>[T * K] sigma_shock;
  vector<lower=0, upper=1>[has_neighbors * T] lambda_shock;
  array[T] matrix[A, K] z_shock;
  vector<lower=0>[C] sigma_covariate;
  vector[C * K] z_covariate;
}
transformed parameters {
  vector[C * K] covariate_effect;
  array[S] vector[N * K] means;
  {
    // What both sexes share: the level, each year's shock, and the covariates' effects.
    vector[A] sds = rep_vector(1, A);
    if (has_neighbors) {
      sds = inv_sqrt(1 + lambda_level[1] * (eigenvalues - 1));
    }
    matrix[A, K] level = diag_post_multiply(diag_pre_multiply(sds, z_level), sigma_level);
    matrix[A * K, T] fields;
    for (t in 1:T) {
      if (has_neighbors) {
        sds = inv_sqrt(1 + lambda_shock[t] * (eigenvalues - 1));
      }
      matrix[A, K] shock = diag_post_multiply(diag_pre_multiply(sds, z_shock[t]), to_matrix(sigma_shock, T, K)[t]);
      fields[:, t] = to_vector(eigenvectors * (level + shock));
    }
    vector[N * K] shared = to_vector(fields)[beta_element];
    if (C > 0) {
      matrix[C, K] effects = diag_pre_multiply(sigma_covariate, to_matrix(z_covariate, C, K));
      covariate_effect = to_vector(effects);
      shared += to_vector(to_matrix(covariates, N, C) * effects);
    }

    for (s in 1:S) {
      matrix[A * K, T] steps = z_area[s];
      if (s == 2) {
        steps = diag_pre_multiply(rho_drift[row_component], z_area[1])
                + diag_pre_multiply(sqrt(1 - square(rho_drift))[row_component], steps);
      }
      steps = diag_pre_multiply(sigma_drift[row_component], steps);
      steps[:, 1] = sigma_area[row_component] .* z_area[s][:, 1];
      means[s] = to_vector(mu[s]')[beta_component_year] + loadings[s] * shared + to_vector(steps * running_sum)[beta_element];
    }
  }
  #include county/rates.stan
}
model {
  #include county/density.stan
  sigma_beta ~ cauchy(0, 0.01);
  sigma_u ~ normal(0, 0.04);
  sigma_area ~ normal(0, S == 2 ? 0.25 : 0.01);   // with one sex, the level holds all that lasts
  sigma_drift ~ normal(0, 0.04);
  sigma_level ~ cauchy(0, 0.5);
  sigma_shock ~ cauchy(0, 0.02);
  to_vector(z_level) ~ std_normal();
  for (s in 1:S) {
    to_vector(z_area[s]) ~ std_normal();
  }
  for (t in 1:T) {
    to_vector(z_shock[t]) ~ std_normal();
  }
  if (S == 2) {
    target += 3 * sum(log1p(rho_drift));
  }
  if (has_neighbors) {
    target += sum(log(lambda_level)) + sum(log(lambda_shock));
  }
  if (C > 0) {
    sigma_covariate ~ cauchy(0, 0.05);
    z_covariate ~ std_normal();
  }
}

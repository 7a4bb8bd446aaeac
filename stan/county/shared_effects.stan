// What both sexes share: the level, a shock in each of P years, and the covariates' effects.
vector[C * K] covariate_effect;
vector[N * K] shared;
{
  vector[A] sds = rep_vector(1, A);
  if (has_neighbors) {
    sds = inv_sqrt(1 + lambda_level[1] * (eigenvalues - 1));
  }
  matrix[A, K] level = diag_post_multiply(diag_pre_multiply(sds, z_level), sigma_level);
  matrix[A * K, P] fields;
  for (t in 1:P) {
    matrix[A, K] in_year = level;
    if (has_neighbors) {
      sds = inv_sqrt(1 + lambda_shock[t] * (eigenvalues - 1));
    }
    if (is_spatial) {
      in_year += diag_post_multiply(diag_pre_multiply(sds, z_shock[t]), to_matrix(sigma_shock, P, K)[t]);
    }
    fields[:, t] = to_vector(eigenvectors * in_year);
  }
  shared = to_vector(fields)[shared_element];
  if (C > 0) {
    matrix[C, K] effects = diag_pre_multiply(sigma_covariate, to_matrix(z_covariate, C, K));
    covariate_effect = to_vector(effects);
    shared += to_vector(to_matrix(covariates, N, C) * effects);
  }
}
